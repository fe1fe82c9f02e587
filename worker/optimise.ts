/** What a job does: gather structures, settle the depth, map, and polish. */

import { meets } from "../shared/protocol/job.js";
import { tune } from "../shared/tune.js";
import { ChoiceSet } from "./aig/choices.js";
import { compress, type Script } from "./aig/compress.js";
import type { Candidate } from "./candidate.js";
import { compete } from "./compete.js";
import { hasten } from "./hasten.js";
import { inAndLevels, type PartitionWork } from "./partition-work.js";

const NAMES = {
  b: "balance",
  w: "rewrite",
  W: "rewriteSideways",
  f: "refactor",
  F: "refactorSideways",
  s: "resubstitute",
  S: "resubstituteWide",
} as const;
const parse = (text: string): Script[] =>
  text
    .split(",")
    .filter(Boolean)
    .map((word) => [...word].map((c) => NAMES[c as "b"]));
const SCRIPTS = [parse(process.env.S0 ?? "bws,fbWs"), parse(process.env.S1 ?? "bws,fbWs")];

/** Networks that meet the limit and are better than the incumbent, the best first. */
export function optimise(work: PartitionWork): Candidate[] {
  const { incumbent, limit, target, effort, round } = work.job;
  const own = new ChoiceSet(work.reference, work.patterns);
  const swept = own.swept();
  const kept = work.adopt(incumbent);
  own.know(incumbent);
  const contest = compete(work, swept);
  const choices = contest.winner === swept ? own : new ChoiceSet(contest.winner, work.patterns);
  for (const other of contest.runnersUp) choices.add(other);
  let aig = contest.winner;
  const bounds = inAndLevels(limit, aig, incumbent);
  for (const script of !work.uses("aig") ? [] : effort === "fast" ? [SCRIPTS[0][0]] : SCRIPTS[Math.min(round, 1)]) {
    aig = choices.addDerived(compress(aig, script, bounds));
  }
  const pace = target && hasten(work, choices, aig, target);
  const schedule = pace?.schedule ?? limit;
  const mapping = work.mapChoices(choices, schedule, tune("TH", 1) as 1);
  const others = schedule === limit ? [kept, contest.mapping && work.adopt(contest.mapping)] : [];
  const handicap = (candidate: Candidate): number =>
    candidate.network.lutCount() * (candidate === kept ? tune("KEEP", 1.02) : 1);
  const [start] = [mapping, pace?.mapping, ...others]
    .filter((candidate): candidate is Candidate => candidate !== undefined && meets(candidate.network, limit))
    .sort((a, b) => handicap(a) - handicap(b));
  const polished = work.job.polish && work.uses("aig") ? work.resubstitute(start, schedule, effort === "high") : start;
  if (process.env.TRACE)
    console.error(
      `  inc ${incumbent.lutCount()} map ${mapping.network.lutCount()} ${meets(mapping.network, schedule)} mfs ${polished.network.lutCount()}`,
    );
  return [...new Set([polished, start])].filter(
    ({ network }) =>
      network !== incumbent &&
      meets(network, limit) &&
      (schedule !== limit || network.lutCount() <= incumbent.lutCount()),
  );
}
