/** What `--goal` and `--effort` mean to the coordinator. */
import type { Effort, Goal } from "../../shared/protocol/settings.js";
import { tune } from "../../shared/tune.js";

export interface Figures {
  luts: number;
  depth: number;
}

/** One partitioning, worked on first for depth and then for area. */
export interface RoundPlan {
  /** How many times to ask for a lower depth, as long as each is won. */
  pushes: number;
}

/** The power of depth in a result's cost: at 0.5, a tenth of the depth is worth a twentieth of the LUTs. */
const DEPTH_WEIGHTS: Record<Goal, number> = { area: 0.001, balanced: tune("DW", 0.5), depth: tune("DWD", 4) };

/** The pushes of each round. */
const PUSHES: Record<Goal, Record<Effort, readonly number[]>> = {
  area: { fast: [0], default: [0, 0], high: [0, 0, 0, 0, 0] },
  balanced: { fast: [0], default: process.env.PLAN?.split(",").map(Number) ?? [1, 0], high: [2, 1, 1, 0, 0] },
  depth: { fast: [2], default: [4, 2, 0], high: [6, 4, 2, 2, 0, 0] },
};

/** The share of the present depth that a push aims at. */
export const PUSH_RATIO = tune("PUSH", 0.7);

export function roundsFor(goal: Goal, effort: Effort): RoundPlan[] {
  return PUSHES[goal][effort].map((pushes) => ({ pushes }));
}

/** Lower is better. */
export function costOf({ luts, depth }: Figures, goal: Goal): number {
  return luts * Math.max(depth, 1) ** DEPTH_WEIGHTS[goal];
}

/** How deep an area step may let the design become. Even for area there is a limit, since it keeps loops out. */
export function depthAllowed(depth: number, goal: Goal): number {
  return goal === "area" ? Math.min(3 * depth + 4, 2 ** 24) : depth;
}

/** Enough partitions to share out, but each large enough that its seams cost little. */
export function defaultPartitionSize(ands: number): number {
  return Math.min(Math.max(Math.ceil(ands / tune("PARTS", 4)), tune("PMIN", 4000)), tune("PMAX", 12_000));
}
