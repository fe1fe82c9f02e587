import { type Command, Option } from "commander";
import { DEFAULT_OUTPUT, MAX_SEED } from "../../coordinator/options.js";
import { EXTRA_FORMATS } from "../../coordinator/report/results.js";
import { EFFORTS } from "../../shared/jobs/settings.js";
import { namesAmong, wholeNumber } from "../parse-flags.js";

/** The flags that `compile` and `place` share. */
export function addFlowFlags(command: Command): Command {
  return command
    .option("-o, --output <dir>", "the folder for the results", DEFAULT_OUTPUT)
    .addOption(new Option("--effort <level>", "how hard to try").choices(EFFORTS).default("default"))
    .option("--seed <n>", "the seed of every random choice", wholeNumber(0, MAX_SEED), 1)
    .option("--emit <formats>", `netlists to write beside BLIF: ${EXTRA_FORMATS.join(",")}`, namesAmong(EXTRA_FORMATS))
    .option("--json", "print report.json instead of the summary");
}
