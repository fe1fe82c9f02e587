import { type AtomId, PINS, sinkOf } from "../../../shared/netlist/atoms/atom.js";
import { faninsOf } from "../../../shared/netlist/atoms/small-lut.js";
import type { Timed } from "../../../shared/timing/placed-timer.js";
import { type Flows, inputSlack, lutDelay, type TimingModel } from "../../../shared/timing/timed.js";
import type { Circuit } from "../circuit.js";

/** A circuit as timed, for proposing changes to. */
export interface Survey {
  circuit: Circuit;
  model: TimingModel;
  timing: Timed;
  flows: Flows;
}

/** An input of a window. Times count back from the root's output, and come from slacks, so they honour constraints. */
export interface Leaf {
  atom: AtomId;
  /** When the atom's output is ready; negative. */
  time: number;
  /** How much later it could be without delaying the root. */
  slack: number;
}

/** Some LUTs, and the one of them that all the others lead to. */
export interface Window {
  root: AtomId;
  /** In topological order, so the root is last. */
  members: AtomId[];
  /** The latest first. */
  leaves: Leaf[];
  /** How many members only the root needs, itself included. */
  freed: number;
}

export function windowOf({ circuit, model, timing }: Survey, luts: AtomId[]): Window {
  const { netlist } = circuit;
  const members = luts.toSorted((a, b) => timing.arrivals[a] - timing.arrivals[b]);
  const root = members[members.length - 1];
  const reached = new Map<AtomId, Leaf>([[root, { atom: root, time: 0, slack: 0 }]]);
  const freed = [root];
  for (let index = members.length - 1; index >= 0; index--) {
    const member = members[index];
    const output = reached.get(member) as Leaf;
    const worst = inputSlack(netlist, timing, member);
    for (const [pin, atom] of faninsOf(netlist, member).entries()) {
      const spare = timing.slacks[PINS * member + pin] - worst;
      const time = output.time - lutDelay(model.arch) - timing.delays[PINS * member + pin] - spare;
      const known = reached.get(atom) ?? { atom, time: -Infinity, slack: Infinity };
      reached.set(atom, { atom, time: Math.max(time, known.time), slack: Math.min(output.slack + spare, known.slack) });
    }
    const isShared = (): boolean => circuit.fanoutsOf(member).some((at) => !freed.includes(sinkOf(at)));
    if (member !== root && netlist.fanoutCounts[member] < members.length && !isShared()) freed.push(member);
  }
  const leaves = [...reached.values()].filter(({ atom }) => !members.includes(atom));
  return { root, members, leaves: leaves.sort((a, b) => a.slack - b.slack || 0), freed: freed.length };
}
