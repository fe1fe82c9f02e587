/** Places and retimes a design, and runs it with its delays, at the period that is claimed, beside its source. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Derived, derive, figuresOf } from "../../coordinator/implement.js";
import { Monitor } from "../../coordinator/monitor.js";
import { implementOptionsOf } from "../../coordinator/options.js";
import type { Reason } from "../../coordinator/physical/holds/reasons.js";
import { readMappedDesign } from "../../shared/formats/read.js";
import { type AtomId, INPUT_PAD, LUT, OUTPUT_PAD, PINS, REGISTER } from "../../shared/netlist/atoms/atom.js";
import type { AtomNetlist } from "../../shared/netlist/atoms/atom-netlist.js";
import { atomsOf } from "../../shared/netlist/atoms/from-design.js";
import { faninsOf } from "../../shared/netlist/atoms/small-lut.js";
import { placedDelays } from "../../shared/timing/delays.js";
import { reportTiming } from "../../shared/timing/timing-report.js";
import { Random } from "../../shared/util/random.js";
import { CONSTRAINED_PERIOD, type Scenario } from "./designs.js";
import { type Delays, EventSimulator } from "./simulator.js";

const CYCLES = 60;
/** What is left of a cycle after a late input or a metastable register: enough for a wire and two LUTs. */
const SHORT_PATH = 1700;
const PULSE_EVERY = 7;

export interface Faults {
  wrongCycles: number;
  /** On clocks, asynchronous pins, pins of black boxes and strobes. */
  newEdges: number;
}

export async function placeScenario({ blif, sdc }: Scenario, reasons?: readonly Reason[]): Promise<Derived> {
  const folder = mkdtempSync(join(tmpdir(), "parlut-"));
  try {
    writeFileSync(join(folder, "design.blif"), blif);
    writeFileSync(join(folder, "design.sdc"), sdc ?? "");
    const options = await implementOptionsOf({ sdc: sdc && join(folder, "design.sdc"), effort: "fast", jobs: 1 });
    const design = await readMappedDesign(join(folder, "design.blif"), { warn: (): void => {}, named: options.named });
    return await derive(design, { ...options, grid: { width: 8, height: 8 } }, new Monitor(), reasons);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function claimedPeriod({ circuit, asPacked: arch, rules }: Derived): number {
  if (rules.isUnclocked) return figuresOf(circuit, arch).periodPs;
  const { netlist, placement } = circuit;
  const timing = reportTiming({ netlist, placement, arch, nameOf: String }, rules);
  return CONSTRAINED_PERIOD - Math.min(0, ...timing.map(({ worstSlackPs = 0 }) => worstSlackPs));
}

function delaysOf({ circuit: { netlist, placement }, asPacked: arch }: Derived): Delays {
  const { lut, lutOutput, clockToOutput, setup, inputPad, outputPad } = arch.delays;
  const wires = placedDelays(netlist, arch, placement).map((delay, at) => {
    const [from, to] = [netlist.kinds[netlist.fanins[at]], netlist.kinds[Math.floor(at / PINS)]];
    return delay + (from === INPUT_PAD ? inputPad : 0) + (to === REGISTER ? setup : to === OUTPUT_PAD ? outputPad : 0);
  });
  return { wires, lut: lut + lutOutput, clockToOutput };
}

/** The nets whose edges count, in an order that is the same for the source and the result. */
function sensitiveNets(netlist: AtomNetlist, { strobes }: Scenario): Map<string, AtomId> {
  const { boundary, names, registerTypes, clocks } = netlist;
  const pads = [
    ...boundary.outputs.filter((pad) => strobes.includes(names[pad] as string)),
    ...boundary.cells.flatMap(({ inputs }) => inputs),
  ];
  const pins = [...registerTypes].flatMap(
    ([
      register,
      {
        controls: { clear },
      },
    ]): [string, AtomId][] => [
      [`clock of ${names[register]}`, clocks[register]],
      [`clear of ${names[register]}`, clear ? netlist.fanin(register, clear.sink) : clocks[register]],
    ],
  );
  return new Map([...pads.map((pad): [string, AtomId] => [names[pad] as string, pad]), ...pins]);
}

/**
 * A register that samples a change from another clock or an asynchronous input is taken at its worst: it shows the wrong
 * value until only a short path is left of the cycle.
 */
function modelMetastability(placed: EventSimulator, { habits }: Scenario, period: number): void {
  const { netlist } = placed;
  const foreignTo = (register: AtomId): AtomId[] => {
    const cone = new Set([netlist.fanin(register, 0)]);
    for (const atom of cone)
      if (netlist.kinds[atom] === LUT) for (const fanin of faninsOf(netlist, atom)) cone.add(fanin);
    return [...cone].filter((atom) =>
      netlist.kinds[atom] === REGISTER
        ? netlist.clocks[atom] !== netlist.clocks[register]
        : netlist.kinds[atom] === INPUT_PAD && habits.get(netlist.names[atom] as string) === "asynchronous",
    );
  };
  const foreign = new Map([...netlist.registerTypes.keys()].map((register) => [register, foreignTo(register)]));
  const seen = new Map<AtomId, number>();
  placed.intercept = (register: AtomId): boolean => {
    const changes = (foreign.get(register) as AtomId[]).reduce((sum: number, atom) => sum + placed.edges[atom], 0);
    if (changes === (seen.get(register) ?? 0)) return false;
    seen.set(register, changes);
    const value = placed.settled()[netlist.fanin(register, 0)];
    placed.after(1, () => placed.drive(register, 1 - value));
    placed.after(Math.max(2, period - SHORT_PATH), () => placed.drive(register, value));
    return true;
  };
}

export function faultsOf(scenario: Scenario, derived: Derived, seed: number): Faults {
  const period = claimedPeriod(derived);
  const source = atomsOf(derived.design);
  // Without delays, a net changes at most once when a register does.
  const ideal = new EventSimulator(source, { wires: new Float32Array(PINS * source.size), lut: 0, clockToOutput: 1 });
  const placed = new EventSimulator(derived.circuit.netlist, delaysOf(derived));
  modelMetastability(placed, scenario, period);
  const both = [ideal, placed];
  const named = ({ netlist }: EventSimulator, name: string): AtomId =>
    netlist.names.findIndex((it, atom) => it === name && [INPUT_PAD, REGISTER].includes(netlist.kinds[atom]));
  const drive = (name: string, value: number, delay: number): void => {
    for (const it of both) it.after(delay, () => it.drive(named(it, name), value));
  };
  const random = new Random(seed);
  const shown = ({ netlist: { boundary, names }, values }: EventSimulator): string =>
    `${boundary.outputs.map((pad) => (scenario.strobes.includes(names[pad] as string) ? "" : values[pad]))}`;
  let wrongCycles = 0;
  for (const it of both) it.advance(period);
  for (let cycle = 0; cycle < CYCLES; cycle++) {
    for (const it of both) for (const clock of ["clk", "clk2"]) it.drive(named(it, clock), 1);
    for (const clock of ["clk", "clk2"]) drive(clock, 0, period / 2);
    for (const [name, habit] of scenario.habits)
      if (habit !== "pulsed") drive(name, random.below(2), habit === "late" ? Math.max(0, period - SHORT_PATH) : 0);
    for (const copies of scenario.upsets) {
      const victim = copies.map((name) => named(placed, name)).find((atom) => atom >= 0) as AtomId;
      placed.after(derived.asPacked.delays.clockToOutput, () => placed.drive(victim, 1 - placed.values[victim]));
    }
    for (const it of both) it.advance(period);
    if (shown(ideal) !== shown(placed)) wrongCycles++;
    for (const [name, habit] of cycle % PULSE_EVERY === 0 ? scenario.habits : []) {
      if (habit !== "pulsed" || random.below(2) === 0) continue;
      drive(name, 1, 0);
      drive(name, 0, 2 * period);
      for (const it of both) it.advance(4 * period);
    }
  }
  for (const it of both) it.advance(4 * period);
  const [wanted, found] = both.map(({ netlist }) => sensitiveNets(netlist, scenario));
  const added = [...wanted].map(([name, atom]) => (placed.edges[found.get(name) ?? -1] ?? 0) - ideal.edges[atom]);
  return { wrongCycles, newEdges: added.reduce((sum, edges) => sum + Math.max(0, edges), 0) };
}
