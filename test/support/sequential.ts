import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { WITH_SYNCHRONOUS_PORTS } from "../../bench/retiming/unit-delay.js";
import { checkFinal } from "../../coordinator/check/check-final.js";
import { Circuit } from "../../coordinator/physical/circuit.js";
import { heldAtoms } from "../../coordinator/physical/holds/rules.js";
import { Placement } from "../../shared/device/placement.js";
import { compareBehaviour } from "../../shared/logic/simulation/compare-behaviour.js";
import { atomsOf } from "../../shared/netlist/atoms/from-design.js";
import { designOf } from "../../shared/netlist/atoms/to-design.js";
import { LutNetwork } from "../../shared/netlist/lut-network.js";
import { lutsToAig } from "../../shared/netlist/to-aig.js";
import { Random } from "../../shared/util/random.js";
import { scratchFolder } from "./cli.js";

export const NOT = (a) => 1 - a;
export const AND = (...bits) => Number(bits.every(Boolean));
export const XOR = (...bits) => bits.reduce((a, b) => a ^ b);

/**
 * A design from names. `luts` is `{ name: [function, ...fanins] }`, in order. `registers` is `{ name: { data, … } }`,
 * where a control is a net's name, or `{ net, … }` to say more. The clock is `clk` unless given.
 */
export function designFrom({ inputs, outputs, registers = {}, luts = {} }) {
  const names = [...inputs, ...Object.keys(registers)];
  const logic = new LutNetwork(names.length);
  const innerNames = new Map();
  const netOf = (name) => {
    if (!names.includes(name)) throw new Error(`no net ${name}`);
    return names.indexOf(name);
  };
  for (const [name, [value, ...fanins]] of Object.entries(luts)) {
    const words = [0, 0];
    for (let row = 0; row < 1 << fanins.length; row++) {
      words[row >> 5] |= value(...fanins.map((_, pin) => (row >> pin) & 1)) << (row & 31);
    }
    innerNames.set(logic.addLut(fanins.map(netOf), fanins.length, ...words), name);
    names.push(name);
  }
  const sinkOf = (name) => logic.outputs.push(netOf(name)) - 1;
  const control = (given) => {
    const { net, ...rest } = typeof given === "string" ? { net: given } : given;
    return { activeHigh: true, ...rest, sink: sinkOf(net) };
  };
  return {
    name: "test",
    inputs: inputs.map((name) => ({ name, source: netOf(name) })),
    outputs: outputs.map((name) => ({ name, sink: sinkOf(name) })),
    registers: Object.entries(registers).map(
      ([name, { data, clock = "clk", trigger = "rising", initial = 0, ...controls }]) => ({
        ...{ name, source: netOf(name), data: sinkOf(data), clock: sinkOf(clock), trigger, initial },
        ...Object.fromEntries(Object.entries(controls).map(([pin, given]) => [pin, control(given)])),
      }),
    ),
    boxes: [],
    logic,
    innerNames,
  };
}

/** LUTs `name1` … `nameN` in a row, each the XOR of the one before and `side`, or else an inverter. */
export function chain(name, from, length, side) {
  const links = Array.from({ length }, (_, at) => {
    const previous = at === 0 ? from : `${name}${at}`;
    return [`${name}${at + 1}`, side ? [XOR, previous, side] : [NOT, previous]];
  });
  return Object.fromEntries(links);
}

/** A random function that is seldom constant, and passes a change often enough for simulation to see faults. */
function randomFunction(random) {
  const table = [random.bits(), random.bits()];
  const gates = Array.from({ length: 6 }, () => random.below(4));
  if (random.below(3) === 0) {
    return (...bits) => {
      const row = bits.reduce((sum, bit, pin) => sum | (bit << pin), 0);
      return (table[row >> 5] >>> (row & 31)) & 1;
    };
  }
  return (...bits) => bits.reduce((a, b, pin) => [a & (1 - b), a | b, a ^ b, 1 ^ a ^ b][gates[pin]]);
}

/**
 * Stages of deep and shallow logic with registers between them, so that retiming has something to gain.
 * `kindOf(stage, random)` gives each register's clock and controls. With `feedback`, later stages feed earlier ones.
 */
export function randomPipeline(
  seed,
  { stages = 4, width = 5, lutSize = 4, feedback = true, kindOf = () => ({}) } = {},
) {
  const random = new Random(seed);
  const pick = (names) => names[random.below(names.length)];
  const row = (name) => Array.from({ length: width }, (_, bit) => `${name}_${bit}`);
  const [luts, registers] = [{}, {}];
  let nets = row("in");
  for (let stage = 0; stage <= stages; stage++) {
    const first = nets;
    for (let level = 0, depth = random.below(2) === 0 ? 1 : 3 + random.below(6); level < depth; level++) {
      const previous = nets;
      nets = row(`n${stage}_${level}`);
      for (const name of nets) {
        const fanins = Array.from({ length: 1 + random.below(lutSize - 1) }, () =>
          pick(random.below(3) ? previous : first),
        );
        const loop = feedback && random.below(24) === 0 ? `r${random.below(stages)}_0` : pick(previous);
        luts[name] = [randomFunction(random), ...fanins, loop];
      }
    }
    if (stage === stages) break;
    const data = nets;
    nets = row(`r${stage}`);
    for (const [bit, name] of nets.entries()) {
      registers[name] = { data: data[bit], initial: pick([0, 1, "unknown"]), ...kindOf(stage, random) };
    }
  }
  return designFrom({ inputs: [...row("in"), "clk", "clk2", "rst", "en", "en2"], outputs: nets, registers, luts });
}

export function asGates(design) {
  return { ...design, logic: lutsToAig(design.logic) };
}

export function differenceOf(first, second) {
  return compareBehaviour(asGates(first), asGates(second), { steps: 60, seed: 1 });
}

/** A design as a circuit to edit, with its atoms on tile (1, 1) unless `sites` says otherwise by name. */
export function circuitOf(design, sites = {}, side = 12) {
  const netlist = atomsOf(design);
  const before = designOf(netlist);
  const placement = new Placement({ width: side, height: side }, netlist.size);
  for (let atom = 0; atom < netlist.size; atom++) placement.place(atom, ...(sites[netlist.names[atom]] ?? [1, 1]));
  const circuit = new Circuit(netlist, placement, {
    netOf: before.netOf,
    frozen: heldAtoms(netlist, undefined, WITH_SYNCHRONOUS_PORTS),
  });
  return { circuit, before: before.design, atom: (name) => netlist.names.indexOf(name) };
}

/** Proves and simulates an edited circuit against what it was, and returns it as a design. */
export function expectSame(before, circuit) {
  const after = designOf(circuit.netlist);
  checkFinal(before, after.design, circuit.derivation(after));
  expect(differenceOf(before, after.design)).toBeUndefined();
  return after.design;
}

export function fileWith(name, text) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, text);
  return path;
}
