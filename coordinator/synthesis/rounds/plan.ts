/** What `--goal` and `--effort` mean to the coordinator. */

import type { Effort, Goal } from "../../../shared/jobs/settings.js";
import type { LutNetwork } from "../../../shared/netlist/lut-network.js";
import { timesOf } from "../budget/through-cells.js";
import type { CellTiming } from "../cell-timing.js";
import { CycleError } from "../merge/stitch.js";

export interface Figures {
  luts: number;
  depth: number;
}

/** With `cells`, the depth counts the levels that they take. It is infinite if they close a loop. */
export function figuresOf(network: LutNetwork, cells?: CellTiming): Figures {
  const luts = network.lutCount();
  try {
    return { luts, depth: timesOf(network, cells).depth };
  } catch (error) {
    if (error instanceof CycleError) return { luts, depth: Infinity };
    throw error;
  }
}

export interface RoundPlan {
  /** Whether jobs get a target as well as a limit. */
  push: boolean;
  /** Whether they resubstitute their LUTs. */
  resubstitute: boolean;
}

/** The power of depth in a result's cost: at 0.5, a tenth of the depth is worth a twentieth of the LUTs. */
export const DEPTH_WEIGHTS: Record<Goal, number> = { area: 0.001, balanced: 0.45, depth: 4 };

const PUSH: RoundPlan = { push: true, resubstitute: false };
const BOTH: RoundPlan = { push: true, resubstitute: true };
const RESUBSTITUTE: RoundPlan = { push: false, resubstitute: true };

/** Depth is settled first: resubstituted LUTs are hard to speed up, and LUT resubstitution never loses depth. */
export const ROUNDS: Record<Goal, Record<Effort, readonly RoundPlan[]>> = {
  area: {
    fast: [RESUBSTITUTE],
    default: [RESUBSTITUTE, RESUBSTITUTE],
    high: [RESUBSTITUTE, RESUBSTITUTE, RESUBSTITUTE, RESUBSTITUTE],
  },
  balanced: { fast: [BOTH], default: [BOTH, RESUBSTITUTE], high: [PUSH, BOTH, RESUBSTITUTE, RESUBSTITUTE] },
  depth: { fast: [BOTH], default: [PUSH, BOTH, RESUBSTITUTE], high: [PUSH, PUSH, BOTH, BOTH, RESUBSTITUTE] },
};

/** Lower is better. */
export function costOf({ luts, depth }: Figures, goal: Goal): number {
  return luts * Math.max(depth, 1) ** DEPTH_WEIGHTS[goal];
}

/** How deep a round may let the design become. Even for area there is a limit, since it keeps loops out. */
export function depthAllowed(depth: number, goal: Goal): number {
  return goal === "area" ? Math.min(3 * depth + 4, 2 ** 24) : depth;
}

/** Enough partitions to share out, but each large enough that its boundaries cost little. */
export function defaultPartitionSize(ands: number): number {
  return Math.min(Math.max(Math.ceil(ands / 4), 4000), 12_000);
}
