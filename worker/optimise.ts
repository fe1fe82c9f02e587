/** What a job does: gather structures, settle the depth, map, and polish. */
import { meets } from "../shared/protocol/job.js";
import { ChoiceSet } from "./aig/choices.js";
import { compress } from "./aig/compress.js";
import type { Candidate } from "./candidate.js";
import { compete } from "./compete.js";
import { hasten } from "./hasten.js";
import { inAndLevels, type PartitionWork } from "./partition-work.js";
import { tacticsFor } from "./tactics.js";

/** A fresh mapping polishes better than an incumbent that has been polished already, so it may be a little larger. */
const FRESH_ALLOWANCE = 1.02;

/** Networks that meet the limit and are better than the incumbent, the best first. */
export function optimise(work: PartitionWork): Candidate[] {
  const { incumbent, limit, target, polish } = work.job;
  const tactics = tacticsFor(work.job);
  const own = new ChoiceSet(work.reference, work.patterns);
  const swept = own.swept();
  const contest = compete(work, swept);
  const choices = contest.winner === swept ? own : new ChoiceSet(contest.winner, work.patterns);
  for (const other of contest.runnersUp) choices.add(other);
  if (choices === own) choices.know(incumbent);

  let aig = contest.winner;
  const bounds = inAndLevels(limit, aig, incumbent);
  for (const script of work.uses("aig") ? tactics.scripts : []) aig = choices.addDerived(compress(aig, script, bounds));

  const pace = target && hasten(work, choices, aig, target);
  const schedule = pace?.schedule ?? limit;
  const mappings = [work.mapChoices(choices, schedule, tactics.mapping)];
  if (pace) mappings.push(pace.mapping);
  if (schedule === limit)
    mappings.push(work.adopt(incumbent), ...(contest.mapping ? [work.adopt(contest.mapping)] : []));
  const size = ({ network }: Candidate): number => network.lutCount() * (network === incumbent ? FRESH_ALLOWANCE : 1);
  const [start] = mappings.filter(({ network }) => meets(network, limit)).sort((a, b) => size(a) - size(b));

  const results = polish && work.uses("aig") ? [work.resubstitute(start, schedule, tactics.thorough), start] : [start];
  return results.filter(
    ({ network }) =>
      network !== incumbent &&
      meets(network, limit) &&
      (schedule !== limit || network.lutCount() <= incumbent.lutCount()),
  );
}
