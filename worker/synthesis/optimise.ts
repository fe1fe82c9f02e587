/** What a job does: gather structures, settle the depth, map, and resubstitute. */

import { meets, type Schedule, worstLateness } from "../../shared/jobs/job.js";
import type { LutNetwork } from "../../shared/netlist/lut-network.js";
import { ChoiceSet } from "./aig/choices.js";
import { restructure } from "./aig/restructure.js";
import type { Candidate } from "./candidate.js";
import { compete } from "./compete.js";
import { optimiseDepth } from "./optimise-depth.js";
import { inAndLevels, type PartitionWork } from "./partition-work.js";
import { tacticsFor } from "./tactics.js";

/** A fresh mapping gains more from resubstitution than an incumbent that has been resubstituted already, so it may be a little larger. */
const FRESH_ALLOWANCE = 1.02;

/** Each list has its best first. */
export interface Offers {
  /** Networks that meet the limit and are better than the incumbent. */
  safe: Candidate[];
  /** Better ones that miss the limit: they count on their inputs coming as early as the target has them. */
  speculative: Candidate[];
}

/** The smallest of the mappings that are least late. */
function bestUnder(schedule: Schedule, mappings: Candidate[], incumbent: LutNetwork): Candidate {
  const ranked = mappings.map((mapping) => ({
    mapping,
    late: Math.max(worstLateness(mapping.network, schedule), 0),
    size: mapping.network.lutCount() * (mapping.network === incumbent ? FRESH_ALLOWANCE : 1),
  }));
  return ranked.sort((a, b) => a.late - b.late || a.size - b.size)[0].mapping;
}

export function optimise(work: PartitionWork): Offers {
  const { incumbent, limit, target, resubstitute } = work.job;
  const tactics = tacticsFor(work.job);
  const own = new ChoiceSet(work.reference, work.patterns);
  const swept = own.swept();
  const contest = compete(work, swept);
  const choices = contest.winner === swept ? own : new ChoiceSet(contest.winner, work.patterns);
  for (const other of contest.runnersUp) choices.add(other);
  if (choices === own) choices.know(incumbent);

  let aig = contest.winner;
  const bounds = inAndLevels(limit, aig, incumbent);
  for (const script of work.uses("aig") ? tactics.scripts : [])
    aig = choices.addDerived(restructure(aig, script, bounds));

  const pace = target && optimiseDepth(work, choices, aig, target);
  const schedule = pace?.schedule ?? limit;
  const mappings = [work.mapChoices(choices, schedule, tactics.mapping)];
  if (pace) mappings.push(pace.mapping);
  if (schedule === limit)
    mappings.push(work.adopt(incumbent), ...(contest.mapping ? [work.adopt(contest.mapping)] : []));
  const start = bestUnder(schedule, mappings, incumbent);

  const results =
    resubstitute && work.uses("aig") ? [work.resubstitute(start, schedule, tactics.thorough), start] : [start];
  const isSafe = ({ network }: Candidate): boolean => meets(network, limit);
  const isSmaller = ({ network }: Candidate): boolean =>
    network !== incumbent && network.lutCount() <= incumbent.lutCount();
  if (schedule === limit) return { safe: results.filter(isSafe).filter(isSmaller), speculative: [] };
  if (isSafe(results[0])) return { safe: results.filter(isSafe), speculative: [] };
  return {
    safe: [work.mapChoices(choices, limit, tactics.mapping)].filter(isSafe).filter(isSmaller),
    speculative: results,
  };
}
