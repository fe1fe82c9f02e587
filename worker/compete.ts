/** Lets the engines compete with a partition's own structure. */
import type { Aig } from "../shared/aig/aig.js";
import type { LutNetwork } from "../shared/netlist/lut-network.js";
import { type EngineTally, meets } from "../shared/protocol/job.js";
import { proposeStructures } from "./engines/table.js";
import type { PartitionWork } from "./partition-work.js";

/** A proposal that maps to more than this many times the best one's LUTs has few cones worth choosing. */
const WORTH_CHOOSING = 1.3;

export interface Contest {
  /** The structure that maps best by itself. */
  winner: Aig;
  /** Its mapping, if that was needed to decide. */
  mapping?: LutNetwork;
  /** The others that may still win a cone. */
  runnersUp: Aig[];
}

export function compete(work: PartitionWork, aig: Aig): Contest {
  const { job } = work;
  if (!job.engines && (job.effort === "fast" || (job.effort === "default" && job.round > 0)))
    return { winner: aig, runnersUp: [] };
  const context = { lutSize: job.lutSize, goal: job.goal, effort: job.effort, ...job.schedule };
  const proposals = proposeStructures(aig, context, job.engines).flatMap((run) => {
    const tally: EngineTally = { engine: run.engine, tried: run.cones, won: 0, cost: Math.round(run.work) };
    work.tallies.push(tally);
    return run.proposals.map((proposal) => ({ aig: proposal, tally }));
  });
  if (proposals.length === 0) return { winner: aig, runnersUp: [] };
  const [best, ...others] = [{ aig, tally: undefined }, ...proposals]
    .map((entry) => {
      const mapping = work.map(entry, 0);
      return { ...entry, mapping, cost: mapping.lutCount() * (meets(mapping, job.schedule) ? 1 : WORTH_CHOOSING) };
    })
    .sort((a, b) => a.cost - b.cost);
  if (best.tally) best.tally.won = 1;
  const runnersUp = others.filter((entry) => entry.cost <= WORTH_CHOOSING * best.cost).map((entry) => entry.aig);
  return { winner: best.aig, mapping: best.mapping, runnersUp };
}
