/**
 * The rules for what physical synthesis may move, copy, merge or rewrite. The proof has no delays, so it cannot see a
 * glitch, a metastable register or a path that is timed wrongly. A register is therefore free only if every path into and
 * out of it is an ordinary single-cycle path of one clock. Moving free registers makes only more such paths.
 */
import {
  type AtomId,
  boxPadsOf,
  CELL_CLOCK,
  isCombinational,
  LUT,
  NONE,
  REGISTER,
} from "../../../shared/netlist/atoms/atom.js";
import type { AtomNetlist } from "../../../shared/netlist/atoms/atom-netlist.js";
import { faninsOf } from "../../../shared/netlist/atoms/small-lut.js";
import type { Hold } from "../../../shared/netlist/marks.js";
import type { PathRules } from "../../../shared/timing/constraints/path-rules.js";
import { Paths } from "./paths.js";
import { ALL_REASONS, type Reason } from "./reasons.js";
import { inputSamplers, nextStage } from "./synchronisers.js";

/** Behind a port, a longer chain is a pipeline. Behind another clock the whole chain is held. */
const STAGES_BEHIND_PORT = 3;

interface Subject {
  netlist: AtomNetlist;
  constraints?: PathRules;
  paths: Paths;
  registers: AtomId[];
  /** The registers that may go metastable, as the rules find them, each with the most stages that it may start. */
  firstStages: Map<AtomId, number>;
}

function marked({ netlist }: Subject, hold: Hold): AtomId[] {
  return [...netlist.boundary.marks].flatMap(([atom, mark]) => (mark.hold === hold ? [atom] : []));
}

function asFirstStages({ firstStages, netlist }: Subject, atoms: AtomId[], stages: number): AtomId[] {
  for (const atom of atoms)
    if (netlist.kinds[atom] === REGISTER) firstStages.set(atom, Math.max(stages, firstStages.get(atom) ?? 0));
  return atoms;
}

/** The registers at both ends of the paths of one kind. */
function onPaths(subject: Subject, reason: Reason, stages: number = STAGES_BEHIND_PORT): AtomId[] {
  const { paths, registers } = subject;
  const ends = registers.filter((register) => paths.endsAt(register, reason));
  return [...asFirstStages(subject, ends, stages), ...registers.filter((register) => paths.startsAt(register, reason))];
}

/** The logic that drives some nets, its registers, and any chain of registers before those. */
function conesOf({ netlist }: Subject, nets: AtomId[]): Set<AtomId> {
  const { kinds } = netlist;
  const cones = new Set(nets.filter((net) => net !== NONE));
  for (const atom of cones) {
    if (isCombinational(kinds[atom])) for (const fanin of faninsOf(netlist, atom)) cones.add(fanin);
    if (kinds[atom] === REGISTER && kinds[netlist.fanin(atom, 0)] === REGISTER) cones.add(netlist.fanin(atom, 0));
  }
  return cones;
}

/** Whether it is a LUT that reads no other logic. */
function isGateOfSources(netlist: AtomNetlist, atom: AtomId): boolean {
  const { kinds } = netlist;
  return kinds[atom] === LUT && !faninsOf(netlist, atom).some((fanin) => isCombinational(kinds[fanin]));
}

const RULES: Record<Reason, (subject: Subject) => Iterable<AtomId>> = {
  keep: (subject) => [...marked(subject, "keep"), ...(subject.constraints?.untouchable ?? [])],

  async_reg: (subject) =>
    asFirstStages(subject, [...marked(subject, "async_reg"), ...(subject.constraints?.synchronisers ?? [])], 2),

  latch: ({ netlist, registers }) =>
    registers.filter((register) => {
      const { trigger, controls } = netlist.registerType(register);
      return trigger === "high" || trigger === "low" || controls.load || (controls.clear && controls.preset);
    }),

  clock(subject: Subject): Set<AtomId> {
    const { netlist, registers, constraints } = subject;
    const pins = registers.flatMap((register) => {
      const { clear, preset, load } = netlist.registerType(register).controls;
      const controls = [clear, preset, load].flatMap((it) => (it ? netlist.fanin(register, it.sink) : []));
      return [netlist.clocks[register], ...controls];
    });
    for (let pin = 0; pin < netlist.size; pin++) if (netlist.kinds[pin] === CELL_CLOCK) pins.push(netlist.clocks[pin]);
    return conesOf(subject, [...pins, ...(constraints?.clockSources ?? [])]);
  },

  // Any pin of a box may be a clock or a reset.
  box(subject: Subject): AtomId[] {
    const drivers = [...subject.paths.boxPins].flatMap((pin) => faninsOf(subject.netlist, pin));
    return [...conesOf(subject, drivers), ...onPaths(subject, "box")];
  },

  // A glitch on the way could be sampled.
  crossing(subject: Subject): AtomId[] {
    const logic = subject.paths.order.filter((lut) => subject.paths.runsThrough(lut, "crossing"));
    return [...onPaths(subject, "crossing", Infinity), ...logic];
  },

  exception: (subject) => [...onPaths(subject, "exception"), ...(subject.constraints?.innerPoints ?? [])],

  untimed: (subject) => onPaths(subject, "untimed"),

  // Once clocks are constrained, an input either has a delay, and so is synchronous, or is untimed.
  input(subject: Subject): AtomId[] {
    if (subject.constraints?.isUnclocked === false) return [];
    return asFirstStages(subject, inputSamplers(subject.netlist, subject.paths), STAGES_BEHIND_PORT);
  },

  *synchroniser({ netlist, firstStages }: Subject): Iterable<AtomId> {
    const pending = [...firstStages];
    for (const [stage, stages] of pending) {
      const next = stages > 1 ? nextStage(netlist, stage) : NONE;
      if (next === NONE) continue;
      const data = netlist.fanin(next, 0);
      yield* isGateOfSources(netlist, data) ? [next, data] : [next];
      if ((firstStages.get(next) ?? 0) >= stages - 1) continue;
      firstStages.set(next, stages - 1);
      pending.push([next, stages - 1]);
    }
  },

  // Any output may be a strobe. One that has deeper logic glitches already.
  output({ netlist }: Subject): AtomId[] {
    const { boundary, kinds } = netlist;
    const drivers = [...boundary.outputs, ...boxPadsOf(boundary)].flatMap((pad) => faninsOf(netlist, pad));
    const gates = drivers.filter((driver) => isGateOfSources(netlist, driver));
    const registers = drivers.filter((driver) => kinds[driver] === REGISTER);
    return [...registers, ...gates, ...gates.flatMap((gate) => faninsOf(netlist, gate))];
  },
};

/** By atom: 0 if it is free, or else one more than the index of its reason. Only measurements leave `reasons` out. */
export function heldAtoms(
  netlist: AtomNetlist,
  constraints?: PathRules,
  reasons: readonly Reason[] = ALL_REASONS,
): Uint8Array {
  const held = new Uint8Array(netlist.size);
  const registers = [...netlist.registerTypes.keys()];
  const subject = { netlist, constraints, registers, paths: new Paths(netlist, constraints), firstStages: new Map() };
  for (const [index, reason] of ALL_REASONS.entries()) {
    if (!reasons.includes(reason)) continue;
    for (const atom of RULES[reason](subject)) {
      if (netlist.isLogic(atom) && !netlist.isConstant(atom)) held[atom] ||= index + 1;
    }
  }
  return held;
}
