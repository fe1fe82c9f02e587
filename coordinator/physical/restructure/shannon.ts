/**
 * Shannon expansion (Singh and Brown, Integration 2007): computes the critical logic after a late signal for both of its
 * values, and lets the signal choose between the results. Departures from the paper:
 * - Each output of the expanded region is priced and expanded alone, so that only those that pay take area.
 * - The side inputs are checked after area recovery, against the LUTs that would really be built.
 */
import { MAX_WINDOW_INPUTS } from "../../check/derivation.js";
import { type AtomId, LUT, PINS, readerOf } from "../../pack/atom-netlist.js";
import { constant, faninsOf, lutOf, type SmallLut, substituted, tabulate, tidied } from "../small-lut.js";
import { inputSlack, lutDelay } from "../timed.js";
import { LEAST_GAIN } from "./decompose.js";
import { type Plan, type Proposal, placePlan, proposePlan } from "./plan.js";
import { type Survey, type Window, windowOf } from "./window.js";

/** Connections whose slack is within this share of the period make up the ε-critical graph. */
const EPSILON = 0.06;
/** The paper's D: how many levels after the late signal are expanded. */
const MAX_DEPTH = 3;

/** Expansions about the `count` signals that the most critical paths run through. `luts` is in topological order. */
export function proposeExpansions(survey: Survey, luts: Int32Array, count: number): Proposal[] {
  const paths = criticalPathCounts(survey, luts);
  const signals = [...paths.keys()].sort((a, b) => (paths.get(b) as number) - (paths.get(a) as number));
  const proposals: Proposal[] = [];
  for (const late of signals.slice(0, count)) {
    const region = criticalFanout(survey, late);
    for (const [root, depth] of region) {
      if (depth < 2 || !paths.has(root)) continue;
      const window = windowOf(survey, coneWithin(survey, root, region));
      const [latest, next] = window.leaves;
      const least = LEAST_GAIN * lutDelay(survey.model.arch);
      if (window.leaves.length > MAX_WINDOW_INPUTS || latest.atom !== late || next?.slack < least) continue;
      const plan = expand(survey, window, late);
      const placed = plan && placePlan(survey, window, plan);
      // No side input may lose more than its slack: the root must be ready sooner by way of every one of them.
      if (placed && placed.gain >= least) proposals.push(proposePlan(survey, window, placed));
    }
  }
  return proposals;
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
  for (let atom = 0; atom < netlist.size; atom++) if (netlist.kinds[atom] !== LUT) traceBack(atom, 1);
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
      .flatMap((it) => circuit.readersOf(it))
      .filter((at) => timing.slacks[at] <= EPSILON * timing.period);
    front = [...new Set(critical.map(readerOf))].filter((it) => circuit.isFreeLut(it));
    for (const lut of front) depths.set(lut, depth);
  }
  return depths;
}

function coneWithin({ circuit }: Survey, root: AtomId, region: Map<AtomId, number>): AtomId[] {
  const cone = new Set([root]);
  for (const lut of cone) for (const fanin of faninsOf(circuit.netlist, lut)) if (region.has(fanin)) cone.add(fanin);
  return [...cone];
}

/** Both cofactors of a window and their multiplexer. Area is recovered by merging each LUT into every reader it fits. */
function expand({ circuit, model }: Survey, { root, members }: Window, late: AtomId): Plan | false {
  const { lutSize } = model.arch;
  const luts: Plan = [];
  const merged = (lut: SmallLut): SmallLut => {
    let result = lut;
    for (const name of lut.fanins) if (name < 0) result = substituted(result, name, luts[~name], lutSize) ?? result;
    return result;
  };
  const cofactors = [0, 1].map((value) => {
    const names = new Map([[late, ~(luts.push(constant(value)) - 1)]]);
    for (const member of members) {
      const lut = lutOf(circuit.netlist, member);
      lut.fanins = lut.fanins.map((fanin) => names.get(fanin) ?? fanin);
      const simple = merged(merged(tidied(lut)));
      const twin = luts.findIndex(
        (it) => it.low === simple.low && it.high === simple.high && `${it.fanins}` === `${simple.fanins}`,
      );
      names.set(member, ~(twin >= 0 ? twin : luts.push(simple) - 1));
    }
    return names.get(root) as AtomId;
  });
  if (lutSize < 3 || cofactors[0] === cofactors[1]) return false;
  luts.push(merged(tabulate([late, ...cofactors], (row) => (row >> (1 + (row & 1))) & 1)));
  return withoutUnread(luts);
}

function withoutUnread(luts: Plan): Plan {
  const read = new Set([~(luts.length - 1)]);
  for (const name of read) for (const fanin of luts[~name].fanins) if (fanin < 0) read.add(fanin);
  const kept = [...read].sort((a, b) => b - a);
  return kept.map((name) => ({
    ...luts[~name],
    fanins: luts[~name].fanins.map((it) => (it < 0 ? ~kept.indexOf(it) : it)),
  }));
}
