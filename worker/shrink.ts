/** The job that is after area. */
import type { LutNetwork } from "../shared/netlist/lut-network.js";
import { lutsToAig } from "../shared/netlist/to-aig.js";
import { meets } from "../shared/protocol/job.js";
import { tune } from "../shared/tune.js";
import { ChoiceSet } from "./aig/choices.js";
import { compress, type Script } from "./aig/compress.js";
import { compete } from "./compete.js";
import { speedUp } from "./hasten.js";
import type { PartitionWork } from "./partition-work.js";

const FIRST: Script = ["balance", "rewrite", "resubstitute"];
const SECOND: Script = ["refactor", "balance", "rewriteSideways", "resubstitute"];

/** Networks that meet the limit and are no larger than the incumbent, the best first. */
export function shrink(work: PartitionWork): LutNetwork[] {
  const { incumbent, schedule, structure, effort } = work.job;
  let choices = new ChoiceSet(work.reference, work.patterns);
  const swept = choices.swept();
  const contest = compete(work, swept);
  let aig = contest.winner;
  if (aig !== swept) choices = new ChoiceSet(aig, work.patterns);
  for (const other of contest.runnersUp) choices.add(other);
  const bounds = work.boundsAt(work.levelRate(aig, incumbent));
  for (const script of !work.uses("aig") ? [] : effort === "fast" ? [FIRST] : [FIRST, SECOND]) {
    aig = compress(aig, script, bounds);
    choices.add(aig);
  }
  if (structure && contest.winner === swept) choices.add(lutsToAig(incumbent));
  let mapping = work.map(choices.graph(), 1);
  if (!meets(mapping, schedule) && work.uses("aig")) {
    choices.add(speedUp(work, aig, mapping));
    mapping = work.map(choices.graph(), 1);
  }
  const fit = [mapping, ...(contest.mapping ? [contest.mapping] : [])].filter((network) => meets(network, schedule));
  fit.sort((a, b) => a.lutCount() - b.lutCount());
  const start = fit[0] && fit[0].lutCount() <= tune("KEEP", 1.02) * incumbent.lutCount() ? fit[0] : incumbent;
  const polished = effort === "fast" || !work.uses("aig") ? start : work.resubstitute(start, effort === "high");
  if (process.env.TRACE)
    console.error(
      `  inc ${incumbent.lutCount()} map ${mapping.lutCount()} ${meets(mapping, schedule)} mfs ${polished.lutCount()}`,
    );
  return [...new Set([polished, start])].filter(
    (network) => network !== incumbent && network.lutCount() <= incumbent.lutCount(),
  );
}
