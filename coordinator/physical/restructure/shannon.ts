/**
 * Shannon expansion (Singh and Brown, Integration 2007): computes the critical logic after a late signal for both of its
 * values, and lets the signal choose between the results. Departures from the paper:
 * - Each output of the expanded region is priced and expanded alone, so that only those that pay take area.
 * - Side inputs that have no slack for the multiplexer do not rule an expansion out: they join the signals that choose.
 *   The cofactors then multiply, but most are constant or equal.
 * - Any LUT may be expanded about its own late inputs, side by side with the rest, which spares their inputs a level.
 * - The side inputs are checked after area recovery, against the LUTs that would really be built.
 */

import { type AtomId, endsPaths, PINS, sinkOf } from "../../../shared/netlist/atoms/atom.js";
import { faninsOf } from "../../../shared/netlist/atoms/small-lut.js";
import { inputSlack, lutDelay } from "../../../shared/timing/timed.js";
import { MAX_WINDOW_INPUTS } from "../../check/derivation.js";
import { expansionsOf } from "./expansion.js";
import { LEAST_GAIN, type Proposal, placePlan, proposePlan } from "./plan.js";
import { PlanBook } from "./plan-book.js";
import { type Survey, type Window, windowOf } from "./window.js";

/** Connections whose slack is within this share of the period make up the ε-critical graph. */
const EPSILON = 0.1;
/** The paper's D: how many levels after the late signal are expanded. */
const MAX_DEPTH = 3;
/** Larger windows seldom have few enough inputs to prove. */
const MAX_MEMBERS = 4;
/** These bound the search. Without them it takes twice the time, and gains about half a percent more. */
const CONES_PER_SIGNAL = 2;
const RIVALS = 3;

export class Expander {
  private readonly book: PlanBook = new PlanBook(expansionsOf, MAX_DEPTH + 1);

  /** Expansions about the `count` signals that the most critical paths run through. `luts` is in topological order. */
  propose(survey: Survey, luts: Int32Array, count: number): Proposal[] {
    const windows = new Map<string, Window>();
    for (const cone of busiestCones(survey, luts, count)) {
      for (const window of windowsOver(survey, cone)) windows.set(`${window.members}`, window);
    }
    const least = LEAST_GAIN * lutDelay(survey.model.arch);
    return [...windows.values()].flatMap((window) =>
      this.book
        .plansFor(survey, window)
        .map((plan) => placePlan(survey, window, plan))
        // No side input may lose more than its slack: the root must be ready sooner by way of every one of them.
        .filter((placed) => placed.gain >= least)
        .map((placed) => proposePlan(survey, window, placed)),
    );
  }
}

/** Each cone lies between one of the `count` signals and a LUT of its critical fanout. Only the busiest are kept. */
function busiestCones(survey: Survey, luts: Int32Array, count: number): AtomId[][] {
  const paths = criticalPathCounts(survey, luts);
  const signals = [...paths.keys()].sort((a, b) => (paths.get(b) as number) - (paths.get(a) as number));
  const { byAtom } = survey.flows;
  const cones = new Map<string, { members: AtomId[]; flow: number }>();
  for (const late of signals.slice(0, count)) {
    const region = criticalFanout(survey, late);
    for (const [root, depth] of region) {
      const flow = Math.min(byAtom[late], byAtom[root]);
      const members = depth > 1 && flow > 0 ? coneWithin(survey, root, region) : [];
      if (members.length < 2 || members.length > MAX_MEMBERS) continue;
      const least = members.reduce((most: number, member) => Math.min(most, byAtom[member]), flow);
      cones.set(`${members}`, { members, flow: least });
    }
  }
  const busiest = [...cones.values()].sort((a, b) => b.flow - a.flow).slice(0, CONES_PER_SIGNAL * count);
  return busiest.map(({ members }) => members);
}

/** The cone, and the cone with the LUT behind a side input that is almost as late, which would otherwise spoil the gain. */
function windowsOver(survey: Survey, cone: AtomId[]): Window[] {
  const window = windowOf(survey, cone);
  const rivals = window.leaves.filter(
    ({ atom, slack }) => slack <= lutDelay(survey.model.arch) && survey.circuit.isFreeLut(atom),
  );
  const wider = cone.length < MAX_MEMBERS ? rivals.slice(0, RIVALS) : [];
  const windows = [window, ...wider.map(({ atom }) => windowOf(survey, [...cone, atom]))];
  return windows.filter(({ leaves }) => leaves.length <= MAX_WINDOW_INPUTS);
}

/** The paper's cpcount: how many ε-critical endpoints have their worst path through each atom. */
function criticalPathCounts({ circuit: { netlist }, timing }: Survey, luts: Int32Array): Map<AtomId, number> {
  const counts = new Map<AtomId, number>();
  const traceBack = (atom: AtomId, paths: number): void => {
    const worst = inputSlack(netlist, timing, atom);
    if (worst > EPSILON * timing.period) return;
    const driver = netlist.fanins[timing.slacks.indexOf(worst, PINS * atom)];
    counts.set(driver, (counts.get(driver) ?? 0) + paths);
  };
  for (let atom = 0; atom < netlist.size; atom++) if (endsPaths(netlist.kinds[atom])) traceBack(atom, 1);
  for (let index = luts.length - 1; index >= 0; index--) {
    const paths = counts.get(luts[index]);
    if (paths) traceBack(luts[index], paths);
  }
  return counts;
}

/** The LUTs that ε-critical connections reach from `late` within the depth limit, each with its greatest depth. */
function criticalFanout({ circuit, timing }: Survey, late: AtomId): Map<AtomId, number> {
  const depths = new Map<AtomId, number>();
  let front = [late];
  for (let depth = 1; depth <= MAX_DEPTH; depth++) {
    const critical = front
      .flatMap((it) => circuit.fanoutsOf(it))
      .filter((at) => timing.slacks[at] <= EPSILON * timing.period);
    front = [...new Set(critical.map(sinkOf))].filter((it) => circuit.isFreeLut(it));
    for (const lut of front) depths.set(lut, depth);
  }
  return depths;
}

function coneWithin({ circuit }: Survey, root: AtomId, region: Map<AtomId, number>): AtomId[] {
  const cone = new Set([root]);
  for (const lut of cone) for (const fanin of faninsOf(circuit.netlist, lut)) if (region.has(fanin)) cone.add(fanin);
  return [...cone];
}
