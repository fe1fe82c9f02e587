/** What a job does: gather structures, settle the depth, map, and polish. */
import type { LutNetwork } from "../shared/netlist/lut-network.js";
import { meets } from "../shared/protocol/job.js";
import { tune } from "../shared/tune.js";
import { ChoiceSet } from "./aig/choices.js";
import { compress, type Script } from "./aig/compress.js";
import { compete } from "./compete.js";
import { hasten, speedUp } from "./hasten.js";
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
export function optimise(work: PartitionWork): LutNetwork[] {
  const { incumbent, limit, target, effort, round } = work.job;
  let choices = new ChoiceSet(work.reference, work.patterns);
  const swept = choices.swept();
  const contest = compete(work, swept);
  let aig = contest.winner;
  if (aig !== swept) choices = new ChoiceSet(aig, work.patterns);
  for (const other of contest.runnersUp) choices.add(other);
  const bounds = inAndLevels(limit, work.levelRate(aig, incumbent));
  for (const script of !work.uses("aig") ? [] : effort === "fast" ? [SCRIPTS[0][0]] : SCRIPTS[Math.min(round, 1)]) {
    aig = choices.addDerived(compress(aig, script, bounds));
  }
  if (contest.winner === swept && tune("KNOW", 1)) choices.know(incumbent);
  const pace = target && hasten(work, choices, aig, target);
  const schedule = pace?.schedule ?? limit;
  let mapping = work.map(choices.graph(), schedule, 1);
  if (!meets(mapping, schedule) && work.uses("aig")) {
    speedUp(work, choices, aig, mapping, schedule);
    mapping = work.map(choices.graph(), schedule, 1);
  }
  const fit = [mapping, pace?.mapping, contest.mapping].filter(
    (network) => network && meets(network, schedule) && meets(network, limit),
  ) as LutNetwork[];
  fit.sort((a, b) => a.lutCount() - b.lutCount());
  const faster = schedule !== limit;
  const start =
    fit[0] && (faster || fit[0].lutCount() <= tune("KEEP", 1.02) * incumbent.lutCount()) ? fit[0] : incumbent;
  const polished = work.job.polish && work.uses("aig") ? work.resubstitute(start, schedule, effort === "high") : start;
  if (process.env.TRACE)
    console.error(
      `  inc ${incumbent.lutCount()} map ${mapping.lutCount()} ${meets(mapping, schedule)} mfs ${polished.lutCount()}`,
    );
  return [...new Set([polished, start])].filter(
    (network) =>
      network !== incumbent && meets(network, limit) && (faster || network.lutCount() <= incumbent.lutCount()),
  );
}
