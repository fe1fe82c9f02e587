/**
 * Shannon expansion (Singh and Brown, Integration 2007): computes the critical logic after a late signal for both of its
 * values, and lets the signal choose between the results. Departures from the paper:
 * - Each output of the expanded region is priced and expanded alone, so that only those that pay take area.
 * - The last LUT may be expanded about its own late input, side by side with the rest, which spares their inputs a level.
 * - The side inputs are checked after area recovery, against the LUTs that would really be built.
 */
import { MAX_LUT_SIZE } from "../../../shared/netlist/lut-network.js";
import { MAX_WINDOW_INPUTS } from "../../check/derivation.js";
import { type AtomId, type AtomNetlist, LUT, PINS, readerOf } from "../../pack/atom-netlist.js";
import { constant, faninsOf, lutOf, type SmallLut, substituted, tabulate, tidied } from "../small-lut.js";
import { inputSlack, lutDelay } from "../timed.js";
import { LEAST_GAIN } from "./decompose.js";
import { type Plan, type Proposal, placePlan, proposePlan } from "./plan.js";
import { type Survey, type Window, windowOf } from "./window.js";

/** Connections whose slack is within this share of the period make up the ε-critical graph. */
const EPSILON = 0.1;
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
      if (depth < 2) continue;
      const window = windowOf(survey, coneWithin(survey, root, region));
      const [latest, next] = window.leaves;
      const least = LEAST_GAIN * lutDelay(survey.model.arch);
      if (window.leaves.length > MAX_WINDOW_INPUTS || latest.atom !== late || next?.slack < least) continue;
      for (const plan of expansionsOf(survey, window, late)) {
        const placed = placePlan(survey, window, plan);
        // No side input may lose more than its slack: the root must be ready sooner by way of every one of them.
        if (placed.gain >= least) proposals.push(proposePlan(survey, window, placed));
      }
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

/** The LUTs of an expansion under construction. Area is recovered by merging each into every reader that it fits. */
class Expansion {
  readonly luts: Plan = [];

  constructor(
    private readonly netlist: AtomNetlist,
    private readonly lutSize: number,
  ) {}

  /** The last of `members`, with `signal` at 0 and at 1. */
  cofactors(members: AtomId[], signal: AtomId): AtomId[] {
    return [0, 1].map((value) => {
      const names = new Map([[signal, this.add(constant(value))]]);
      for (const member of members) {
        const lut = lutOf(this.netlist, member);
        names.set(member, this.add(this.merged({ ...lut, fanins: lut.fanins.map((it) => names.get(it) ?? it) })));
      }
      return names.get(members[members.length - 1]) as AtomId;
    });
  }

  /** The plan that ends in `root`, if that fits a LUT. */
  endingIn(root: SmallLut): Plan[] {
    const last = this.merged(root);
    return last.fanins.length <= this.lutSize ? [withoutUnread([...this.luts, last])] : [];
  }

  private add(lut: SmallLut): AtomId {
    const twin = this.luts.findIndex(
      (it) => it.low === lut.low && it.high === lut.high && `${it.fanins}` === `${lut.fanins}`,
    );
    return ~(twin >= 0 ? twin : this.luts.push(lut) - 1);
  }

  /** Constants go first, since they make room for the rest. */
  private merged(lut: SmallLut): SmallLut {
    const sizeOf = (name: AtomId): number => this.luts[~name].fanins.length;
    let result = tidied(lut);
    for (const name of result.fanins.filter((it) => it < 0).sort((a, b) => sizeOf(a) - sizeOf(b))) {
      result = substituted(result, name, this.luts[~name], Math.max(this.lutSize, result.fanins.length - 1)) ?? result;
    }
    return result;
  }
}

/** The ways to expand a window about its late signal. */
function expansionsOf({ circuit: { netlist }, model }: Survey, { root, members }: Window, late: AtomId): Plan[] {
  const expansion = new Expansion(netlist, model.arch.lutSize);
  const choice = (row: number): number => (row >> (1 + (row & 1))) & 1;
  const plans = expansion.endingIn(tabulate([late, ...expansion.cofactors(members, late)], choice));
  const last = lutOf(netlist, root);
  const [inner, ...others] = last.fanins.filter((fanin) => fanin === late || members.includes(fanin));
  if (others.length > 0) return plans;

  // The multiplexer can come one LUT earlier and merge with the root, or else with the root's own expansion about it.
  const multiplexer = [late, ...expansion.cofactors(members.slice(0, -1), late)];
  const absorbed = substituted(last, inner, tidied(tabulate(multiplexer, choice)), MAX_LUT_SIZE);
  const nested = tabulate(
    [...multiplexer, ...expansion.cofactors([root], inner)],
    (row) => (row >> (3 + choice(row))) & 1,
  );
  return [...plans, ...(absorbed ? expansion.endingIn(absorbed) : []), ...expansion.endingIn(nested)];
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
