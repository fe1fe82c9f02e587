/** What `--goal` and `--effort` mean to the coordinator. */
import type { LutNetwork } from "../../shared/netlist/lut-network.js";
import type { Effort, Goal } from "../../shared/protocol/settings.js";

export interface Figures {
  luts: number;
  depth: number;
}

export function figuresOf(network: LutNetwork): Figures {
  return { luts: network.lutCount(), depth: network.depth() };
}

export interface RoundPlan {
  /** Whether jobs get a target as well as a limit. */
  push: boolean;
  /** Whether they resubstitute their LUTs. */
  polish: boolean;
}

/** The power of depth in a result's cost: at 0.5, a tenth of the depth is worth a twentieth of the LUTs. */
export const DEPTH_WEIGHTS: Record<Goal, number> = { area: 0.001, balanced: 0.45, depth: 4 };

const PUSH: RoundPlan = { push: true, polish: false };
const BOTH: RoundPlan = { push: true, polish: true };
const POLISH: RoundPlan = { push: false, polish: true };

/** Depth is settled first: polished LUTs are hard to speed up, and polishing never loses depth. */
export const ROUNDS: Record<Goal, Record<Effort, readonly RoundPlan[]>> = {
  area: { fast: [POLISH], default: [POLISH, POLISH], high: [POLISH, POLISH, POLISH, POLISH] },
  balanced: { fast: [BOTH], default: [BOTH, POLISH], high: [PUSH, BOTH, POLISH, POLISH] },
  depth: { fast: [BOTH], default: [PUSH, BOTH, POLISH], high: [PUSH, PUSH, BOTH, BOTH, POLISH] },
};

/** Lower is better. */
export function costOf({ luts, depth }: Figures, goal: Goal): number {
  return luts * Math.max(depth, 1) ** DEPTH_WEIGHTS[goal];
}

/** How deep a round may let the design become. Even for area there is a limit, since it keeps loops out. */
export function depthAllowed(depth: number, goal: Goal): number {
  return goal === "area" ? Math.min(3 * depth + 4, 2 ** 24) : depth;
}

/** Enough partitions to share out, but each large enough that its seams cost little. */
export function defaultPartitionSize(ands: number): number {
  return Math.min(Math.max(Math.ceil(ands / 4), 4000), 12_000);
}
