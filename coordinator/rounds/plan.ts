/** What `--goal` and `--effort` mean to the coordinator. */
import type { LutNetwork } from "../../shared/netlist/lut-network.js";
import type { Effort, Goal } from "../../shared/protocol/settings.js";
import { tune } from "../../shared/tune.js";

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
export const DEPTH_WEIGHTS: Record<Goal, number> = { area: 0.001, balanced: tune("DW", 0.45), depth: tune("DWD", 4) };

const KINDS = {
  D: { push: true, polish: false },
  B: { push: true, polish: true },
  A: { push: false, polish: true },
  M: { push: false, polish: false },
};

const ROUNDS: Record<Goal, Record<Effort, string>> = {
  area: { fast: "M", default: "AA", high: "AAAAA" },
  balanced: { fast: "D", default: "BA", high: "DBAAA" },
  depth: { fast: "D", default: "DBA", high: "DDBBAA" },
};

export function roundsFor(goal: Goal, effort: Effort): RoundPlan[] {
  return [...(process.env.PLAN ?? ROUNDS[goal][effort])].map((kind) => KINDS[kind as "A"]);
}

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
  return Math.min(Math.max(Math.ceil(ands / tune("PARTS", 4)), tune("PMIN", 4000)), tune("PMAX", 12_000));
}
