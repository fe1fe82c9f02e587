/** Lets the engines compete with a partition's own structure. */

import { meets } from "../../shared/jobs/job.js";
import type { Effort } from "../../shared/jobs/settings.js";
import type { Aig } from "../../shared/logic/aig/aig.js";
import type { LutNetwork } from "../../shared/netlist/lut-network.js";
import type { EngineContext } from "./engines/context.js";
import { Portfolio, type Proposal } from "./engines/portfolio.js";
import { enginesFor } from "./engines/table.js";
import type { PartitionWork } from "./partition-work.js";

/** A proposal that maps to more than this many times the best one's LUTs has few cones worth choosing. */
const WORTH_CHOOSING = 1.3;

/** Each runner-up is swept into the choices by SAT, and more than a few crowd each other out of the mapper's cuts. */
const MAX_RUNNERS_UP = 3;

/** In how many rounds the engines compete, unless they are named. */
const CONTESTED_ROUNDS: Record<Effort, number> = { fast: 0, default: 1, high: 2 };

export interface Contest {
  /** The structure that maps best by itself. */
  winner: Aig;
  /** Its mapping, if that was needed to decide. */
  mapping?: LutNetwork;
  /** The others that may still win a cone. */
  runnersUp: Aig[];
}

interface Mapped extends Proposal {
  mapping: LutNetwork;
  cost: number;
}

function contextOf({ job }: PartitionWork): EngineContext {
  return { lutSize: job.lutSize, goal: job.goal, effort: job.effort, engines: job.engines, ...job.limit };
}

function ranked(work: PartitionWork, proposals: Proposal[], earlier: Mapped[] = []): Mapped[] {
  const mapped = proposals.map((proposal) => {
    const mapping = work.map(proposal, work.job.limit, "glance");
    return {
      ...proposal,
      mapping,
      cost: mapping.lutCount() * (meets(mapping, work.job.limit) ? 1 : WORTH_CHOOSING),
    };
  });
  return [...earlier, ...mapped].sort((a, b) => a.cost - b.cost);
}

function credit({ credits }: Proposal): void {
  for (const { tally, cones } of credits) tally.won += cones;
}

/** The contest of a job that is after area. `aig` must be proved equal to the job. */
export function compete(work: PartitionWork, aig: Aig): Contest {
  const { effort, engines, round } = work.job;
  const uncontested = { winner: aig, runnersUp: [] };
  if (!engines && round >= CONTESTED_ROUNDS[effort]) return uncontested;
  // A later round has other boundaries but much the same logic, so it follows the cheap signs at any effort.
  const context: EngineContext = { ...contextOf(work), effort: round > 0 ? "default" : effort };
  const portfolio = new Portfolio(context);
  const wholes = portfolio.onWholeCones(aig);
  let entries =
    wholes.length > 0 || enginesFor(context).length > 0 ? ranked(work, [{ aig, credits: [] }, ...wholes]) : [];
  if (entries.length > 0) {
    const [start] = entries;
    entries = ranked(work, portfolio.onNetwork(start.aig), entries);
    for (const winner of new Set([start, entries[0]])) credit(winner);
  }
  work.tallies.push(...portfolio.tallies.values());
  const [best, ...others] = entries;
  if (!best) return uncontested;
  if (best.prove) work.shortcuts.set(best.aig, best.prove);
  const near = others.filter((entry) => entry.cost <= WORTH_CHOOSING * best.cost).slice(0, MAX_RUNNERS_UP);
  return { winner: best.aig, mapping: best.mapping, runnersUp: near.map((entry) => entry.aig) };
}

/** Choices for a job that is after depth, from the engines that read arrival times. None unless they are asked for. */
export function fasterStructures(work: PartitionWork, aig: Aig): Aig[] {
  const context = contextOf(work);
  if (!context.engines && (context.effort !== "high" || context.goal !== "depth")) return [];
  const engines = context.engines ?? ["ddbdd"];
  const portfolio = new Portfolio({ ...context, goal: "depth", engines });
  const proposals = [...portfolio.onWholeCones(aig).slice(0, 1), ...portfolio.onNetwork(aig)];
  work.tallies.push(...portfolio.tallies.values());
  return proposals.map((proposal) => proposal.aig);
}
