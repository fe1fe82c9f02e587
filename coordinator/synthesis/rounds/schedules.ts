import type { Job, JobSettings, Schedule } from "../../../shared/jobs/job.js";
import type { Effort, Goal } from "../../../shared/jobs/settings.js";
import { Budgeter, leastDepth } from "../budget/budget.js";
import { throughCells } from "../budget/through-cells.js";
import type { CellTiming } from "../cell-timing.js";
import { stitch } from "../merge/stitch.js";
import type { Part, Split } from "../partition/split.js";
import { DEPTH_WEIGHTS, depthAllowed } from "./plan.js";

/** Paths with less slack than this share of the depth are critical: a round often takes nearly as much off. */
export const CRITICAL_SHARE = 0.6;
/**
 * The slowest part sets the depth, and what the others spend beyond it is wasted. So where n parts share the critical
 * logic, a round tries to take off no more than this share of the depth, divided by the fourth root of n.
 */
const JOINT_GAIN: Record<Effort, number> = { fast: 0.2, default: 0.42, high: 0.42 };
/** Below 1, since a part that refuses to pay spoils the gain for all the others. */
const SHARE_POWER = 0.6;

export type Timing = Pick<Job, "limit" | "target">;

/** The LUTs that halving the depth is worth, where `luts` are at stake. */
function priceOf(luts: number, goal: Goal): number {
  return Math.ceil(luts * Math.LN2 * DEPTH_WEIGHTS[goal]);
}

export function budgetedTimings(
  split: Split,
  { goal, effort }: Pick<JobSettings, "goal" | "effort">,
  push: boolean,
  cells?: CellTiming,
): Timing[] {
  const closed = throughCells(split, cells);
  const budgeter = new Budgeter(closed, stitch(closed));
  const fromDepth = budgeter.depth;
  const limits = budgeter.limits(depthAllowed(fromDepth, goal)).slice(0, split.parts.length);
  if (!push) return limits.map((limit) => ({ limit }));

  const critical = budgeter.lutsWithSlackBelow(CRITICAL_SHARE * fromDepth).slice(0, limits.length);
  const allCritical = critical.reduce((sum, count) => sum + count, 0);
  const partners = allCritical ** 2 / critical.reduce((sum, count) => sum + count ** 2, 0);
  const jointDepth = partners > 2 ? Math.floor(fromDepth * (1 - JOINT_GAIN[effort] / partners ** 0.25)) : 0;
  const toDepth = Math.max(budgeter.leastDepth(), jointDepth);
  const targets = toDepth < fromDepth ? budgeter.targets(toDepth) : [];
  // The whole design's LUTs are at stake, and each part may spend by its share of the critical ones.
  const luts = split.parts.reduce((sum, part) => sum + part.logic.lutCount(), 0);
  return limits.map((limit, part): Timing => {
    if (!targets[part] || critical[part] === 0) return { limit };
    const price = priceOf(luts * (critical[part] / allCritical) ** SHARE_POWER, goal);
    return { limit, target: { ...targets[part], fromDepth, toDepth, price } };
  });
}

/** Without budgets, each part is timed as if it were the whole design. */
export function isolatedTiming({ logic }: Part, goal: Goal, push: boolean): Timing {
  const scheduleAt = (depth: number): Schedule => ({
    arrivals: new Int32Array(logic.inputCount),
    deadlines: new Int32Array(logic.outputs.length).fill(depth),
  });
  const fromDepth = logic.depth();
  const toDepth = leastDepth(fromDepth, true);
  const target = { ...scheduleAt(toDepth), fromDepth, toDepth, price: priceOf(logic.lutCount(), goal) };
  return { limit: scheduleAt(depthAllowed(fromDepth, goal)), target: push && toDepth < fromDepth ? target : undefined };
}
