/** The state cycles that a design can settle into while its inputs stay still. */

import { InputError, ParlutError } from "../../shared/errors.js";
import { Aig } from "../../shared/logic/aig/aig.js";
import { FALSE, type Literal } from "../../shared/logic/aig/literal.js";
import { appendLogic } from "../../shared/logic/aig/traverse.js";
import type { AigDesign } from "../../shared/netlist/design.js";
import { prepareDesign } from "../../shared/netlist/prepare.js";
import { type Cycle, cyclesOf } from "./cycles.js";
import { componentsOf } from "./reduce.js";

export interface Attractors {
  registers: number;
  /** Of the registers that are left once the redundant ones are gone. */
  components: { registers: string[]; cycles: Cycle[] }[];
  /** Of the whole design, shortest first. Both numbers can outgrow a double. */
  lengths: { length: bigint; count: bigint }[];
}

/** Composition takes time by the number of different lengths, which can double with each component. */
const MAX_LENGTHS = 10_000;

/** The next-state functions, with each input at its value in `held`, or else at 0. */
function networkOf(design: AigDesign, held: ReadonlyMap<string, 0 | 1>): Aig {
  const { inputs, registers, logic } = design;
  const network = new Aig(registers.length, logic.andCount);
  const sources = new Array<Literal>(logic.inputCount).fill(FALSE);
  const ports = new Map(inputs.map(({ name, source }) => [name, source]));
  for (const [name, value] of held) {
    const source = ports.get(name);
    if (source === undefined) throw new InputError(`${design.name} has no input ${name} to hold`);
    sources[source] = value;
  }
  for (const [index, { source }] of registers.entries()) sources[source] = network.input(index);
  const sinks = appendLogic(network, logic, sources);
  const clocks = new Set(registers.map(({ clock, trigger }) => `${logic.outputs[clock ?? 0]} ${trigger}`));
  const isPlain = registers.every(({ trigger, clock }) => {
    const driver = (logic.outputs[clock ?? 0] >> 1) - 1;
    return (trigger === "rising" || trigger === "falling") && inputs.some(({ source }) => source === driver);
  });
  if (clocks.size > 1 || !isPlain)
    throw new InputError("attractors need flip-flops that all take one edge of one clock input");
  network.outputs = registers.map(({ name, data, clear, preset, load }) => {
    let next = sinks[data];
    for (const [control, forced] of [
      [load, load && sinks[load.data]],
      [preset, 1],
      [clear, 0],
    ] as const) {
      if (!control) continue;
      if (sinks[control.sink] > 1)
        throw new InputError(`attractors need synchronous logic, and the state sets or resets ${name} asynchronously`);
      if (sinks[control.sink] === Number(control.activeHigh)) next = forced as Literal;
    }
    return next;
  });
  return network;
}

function gcd(first: bigint, second: bigint): bigint {
  let [a, b] = [first, second];
  while (b > 0n) [a, b] = [b, a % b];
  return a;
}

/** Cycles of lengths a and b, side by side, make gcd(a, b) cycles of length lcm(a, b). */
function compose(counts: Map<bigint, bigint>, cycles: Cycle[]): Map<bigint, bigint> {
  const own = new Map<bigint, bigint>();
  for (const { length } of cycles) own.set(BigInt(length), (own.get(BigInt(length)) ?? 0n) + 1n);
  const composed = new Map<bigint, bigint>();
  for (const [a, manyOfA] of counts) {
    for (const [b, manyOfB] of own) {
      const shared = gcd(a, b);
      composed.set((a * b) / shared, (composed.get((a * b) / shared) ?? 0n) + manyOfA * manyOfB * shared);
    }
  }
  if (composed.size > MAX_LENGTHS)
    throw new ParlutError(`stopped: the attractors have over ${MAX_LENGTHS} different lengths`);
  return composed;
}

export function findAttractors(design: AigDesign, held: ReadonlyMap<string, 0 | 1>, nodeLimit: number): Attractors {
  const components = componentsOf(networkOf(prepareDesign(design), held)).map(({ vertices, network }) => {
    const registers = vertices.map((vertex) => design.registers[vertex].name);
    const cycles = cyclesOf(network, nodeLimit);
    if (cycles) return { registers, cycles };
    throw new ParlutError(
      `stopped: the state machine of ${registers.length} registers around ${registers[0]} is too large for --node-limit ${nodeLimit}`,
    );
  });
  const counts = components.reduce((sofar, { cycles }) => compose(sofar, cycles), new Map([[1n, 1n]]));
  const lengths = [...counts].map(([length, count]) => ({ length, count })).sort((a, b) => Number(a.length - b.length));
  return { registers: design.registers.length, components, lengths };
}
