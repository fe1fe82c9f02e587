import { type Job, worstLateness } from "../../../shared/jobs/job.js";
import type { LutNetwork } from "../../../shared/netlist/lut-network.js";

/** What a job was asked for and what it reached. Depths are the design's, were every other job to keep its budget. */
export interface Attainment {
  /** The depth of its target, or of its limit if it had none. */
  budget: number;
  before: number;
  reached: number;
  lutsSaved: number;
}

export function attainmentOf(
  { incumbent, limit, target }: Pick<Job, "incumbent" | "limit" | "target">,
  result: LutNetwork = incumbent,
): Attainment {
  const budget = target?.toDepth ?? limit.deadlines.reduce((latest, time) => Math.max(latest, time), 0);
  const depthOf = (network: LutNetwork): number => budget + worstLateness(network, target ?? limit);
  const lutsSaved = incumbent.lutCount() - result.lutCount();
  return { budget, before: depthOf(incumbent), reached: depthOf(result), lutsSaved };
}
