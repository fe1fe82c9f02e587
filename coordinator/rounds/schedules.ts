import type { Job, Schedule, Target } from "../../shared/protocol/job.js";
import type { Goal } from "../../shared/protocol/settings.js";
import { tune } from "../../shared/tune.js";
import { Budgeter, leastDepth } from "../budget/budget.js";
import { stitch } from "../merge/stitch.js";
import type { Part, Split } from "../partition/split.js";
import { DEPTH_WEIGHTS, depthAllowed } from "./plan.js";

/** Paths with less slack than this share of the depth must all be shortened for a push to gain much. */
export const CRITICAL_SHARE = tune("CRIT", 0.6);

export type Timing = Pick<Job, "limit" | "target">;

/** The LUTs that halving the depth is worth, where `luts` are at stake. */
function priceOf(luts: number, goal: Goal): number {
  return Math.ceil(luts * Math.LN2 * DEPTH_WEIGHTS[goal]);
}

export function budgetedTimings(split: Split, goal: Goal, push: boolean): Timing[] {
  const budgeter = new Budgeter(split, stitch(split));
  const fromDepth = budgeter.depth;
  const limits = budgeter.limits(depthAllowed(fromDepth, goal));
  const toDepth = push ? budgeter.leastDepth() : fromDepth;
  if (toDepth >= fromDepth) return limits.map((limit) => ({ limit }));
  // The whole design's LUTs are at stake, and each part may spend its share of the critical ones.
  const luts = split.parts.reduce((sum, part) => sum + part.logic.lutCount(), 0);
  const critical = budgeter.lutsWithSlackBelow(CRITICAL_SHARE * fromDepth);
  const allCritical = critical.reduce((sum, count) => sum + count, 0);
  return budgeter.targets().map((schedule, part): Timing => {
    const target: Target = {
      ...schedule,
      fromDepth,
      toDepth,
      price: priceOf((luts * critical[part]) / allCritical, goal),
    };
    return { limit: limits[part], target: critical[part] > 0 ? target : undefined };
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
