/** Buys depth: late cones get faster structures as choices, for as long as the levels won are worth their LUTs. */

import { lateness, type Schedule, type Target } from "../../shared/jobs/job.js";
import type { Aig } from "../../shared/logic/aig/aig.js";
import { levelsOf } from "../../shared/logic/aig/traverse.js";
import type { LutNetwork } from "../../shared/netlist/lut-network.js";
import type { ChoiceSet } from "./aig/choices.js";
import { PASSES, type Pass, restructure } from "./aig/restructure.js";
import type { Candidate } from "./candidate.js";
import { fasterStructures } from "./compete.js";
import { inAndLevels, type PartitionWork } from "./partition-work.js";
import { tacticsFor } from "./tactics.js";

/** What a pass aims at, as a share of the depth reached, and how wide its sums of products are. */
interface Stride {
  share: number;
  sops: Pass;
}

const FIRST: Stride = { share: 0.75, sops: PASSES.narrowSops };
/** After a pass that got most of the way there is a long chain to shorten, and narrow sums do that cheaply. */
const LONG: Stride = { share: 0.55, sops: PASSES.narrowSops };
const WIDE: Stride = { share: 0.75, sops: PASSES.wideSops };
/** The share of its aim that a pass must win to count as having got most of the way. */
const MOST_OF_THE_WAY = 0.8;
/** Each pass adds as many nodes again as the last, so the mapper's time limits their number. */
const MAX_PASSES = 6;
/** AND levels are only a guide to LUT levels, so a little more is asked for than seems needed. */
const MARGIN = 1;
const NO_DEADLINE = 2 ** 29;

/** Adds to the choices, and returns, `aig` with faster structures for the outputs that `mapping` brings too late. */
function speedUp(choices: ChoiceSet, aig: Aig, mapping: LutNetwork, schedule: Schedule, sops: Pass): Aig {
  const { arrivals, rate } = inAndLevels(schedule, aig, mapping);
  const levels = levelsOf(aig, arrivals);
  const deadlines = lateness(mapping, schedule).map((late, output) =>
    late > 0 ? Math.floor(levels[aig.outputs[output] >> 1] - rate * late - MARGIN) : NO_DEADLINE,
  );
  return choices.addDerived(restructure(aig, [sops], { arrivals, deadlines }));
}

/** The schedule between the limit and the target that gives the design `depth`. */
function scheduleFor(limit: Schedule, target: Target, depth: number): Schedule {
  const share = (target.fromDepth - depth) / (target.fromDepth - target.toDepth);
  const blend = (from: Int32Array, to: Int32Array): Int32Array =>
    from.map((time, at) => Math.round(time + share * (to[at] - time)));
  return { arrivals: blend(limit.arrivals, target.arrivals), deadlines: blend(limit.deadlines, target.deadlines) };
}

export interface Pace {
  /** The design's depth, if every partition keeps this pace. */
  depth: number;
  /** The limit, or a schedule nearer the target. */
  schedule: Schedule;
  /** A quick mapping under it. */
  mapping: Candidate;
  /** Its LUTs, less what the depth that it wins is worth. */
  cost: number;
}

/** Adds faster structures of `start` to the choices, and returns the pace that is worth most, if any can be had. */
export function optimiseDepth(work: PartitionWork, choices: ChoiceSet, start: Aig, target: Target): Pace | undefined {
  const { limit, incumbent } = work.job;
  const paceAt = (depth: number): Pace => {
    const schedule = depth === target.fromDepth ? limit : scheduleFor(limit, target, depth);
    const mapping = work.mapChoices(choices, schedule, "glance");
    const cost = mapping.network.lutCount() + target.price * Math.log2(depth / target.fromDepth);
    return { depth, schedule, mapping, cost };
  };
  for (const other of fasterStructures(work, start)) choices.add(other);
  let best: Pace | undefined;
  let [aig, latest, reached, stride] = [start, incumbent, target.fromDepth, FIRST];
  for (
    let pass = 0, { patience } = tacticsFor(work.job);
    pass < MAX_PASSES && reached > target.toDepth && patience > 0;
    pass++
  ) {
    const aim = Math.max(Math.floor(stride.share * reached), target.toDepth);
    const wanted = scheduleFor(limit, target, aim);
    if (work.uses("aig")) aig = speedUp(choices, aig, latest, wanted, stride.sops);
    const depth = aim + work.shortfall(choices, wanted);
    stride = reached - depth >= MOST_OF_THE_WAY * (reached - aim) ? LONG : WIDE;
    if (stride === WIDE) patience--;
    if (depth >= reached) continue;
    best ??= paceAt(target.fromDepth);
    const pace = paceAt(depth);
    [latest, reached] = [pace.mapping.network, depth];
    if (pace.cost < best.cost) {
      best = pace;
      continue;
    }
    patience--;
    // The last levels cost the most, so half of a step that is too dear may still pay.
    const midway = Math.ceil((depth + best.depth) / 2);
    const halfStep = midway < best.depth ? paceAt(midway) : pace;
    if (halfStep.cost < best.cost) best = halfStep;
  }
  return best;
}
