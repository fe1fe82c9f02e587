/** What `compile` and `place` share: their common flags, Ctrl-C, progress and the summary. */
import { type Command, Option } from "commander";
import type { MonitorOptions } from "../coordinator/monitor.js";
import { DEFAULT_OUTPUT, MAX_SEED } from "../coordinator/options.js";
import type { Report } from "../coordinator/report/report.js";
import { EXTRA_FORMATS } from "../coordinator/report/results.js";
import { EFFORTS } from "../shared/protocol/settings.js";
import { namesAmong, wholeNumber } from "./parse-flags.js";
import { openProgress } from "./progress.js";

export interface FlowFlags {
  output: string;
  json?: boolean;
}

export function addFlowFlags(command: Command): Command {
  return command
    .option("-o, --output <dir>", "the folder for the results", DEFAULT_OUTPUT)
    .addOption(new Option("--effort <level>", "how hard to try").choices(EFFORTS).default("default"))
    .option("--seed <n>", "the seed of every random choice", wholeNumber(0, MAX_SEED), 1)
    .option("--emit <formats>", `netlists to write beside BLIF: ${EXTRA_FORMATS.join(",")}`, namesAmong(EXTRA_FORMATS))
    .option("--json", "print report.json instead of the summary");
}

function summaryOf(report: Report, folder: string): string {
  const { jobs, grid, periodPs } = report;
  const seconds = Object.values(report.stages).reduce((sum, stage) => sum + stage, 0);
  const lines = [`${report.design}: ${report.luts} LUTs, depth ${report.depth}, ${report.registers} registers`];
  if (grid && periodPs !== null) {
    const speed = periodPs > 0 ? ` (${(1e6 / periodPs).toFixed(1)} MHz)` : "";
    lines.push(
      `${report.clusters} clusters on ${grid.width}x${grid.height}, wirelength ${report.wirelength}, period ${periodPs} ps${speed}`,
    );
  }
  if (report.block) {
    const { name, lutSize, luts, depth, cascades } = report.block;
    lines[0] = lines[0].replace(/LUTs(?=, depth \d+, \d+ registers$)/, () => `${name} blocks`);
    lines.push(`${cascades} cascades in use; plain ${lutSize}-LUTs take ${luts}, depth ${depth}`);
  }
  if (report.eco) {
    const { differing, lutsChanged, lutsAdded, lutsRemoved, recompiledCones, moved, atoms, periodBeforePs } =
      report.eco;
    const how = recompiledCones > 0 ? `${recompiledCones} cones recompiled` : "a local patch";
    lines.push(
      `${differing.length} functions differ; ${how}, proved: ${lutsChanged} LUTs changed, ${lutsAdded} added, ${lutsRemoved} removed`,
      `${moved} of ${atoms} atoms moved or are new (${((100 * moved) / (atoms || 1)).toFixed(1)}%); period ${periodBeforePs} ps before, ${periodPs} ps after`,
    );
  }
  if (jobs.total > 0)
    lines.push(`${jobs.total} jobs: ${jobs.proved} proved, ${jobs.cached} cached, ${jobs.retried} retried`);
  lines.push(`${seconds.toFixed(1)} s; in ${folder}: ${report.files.join(", ")}`);
  return lines.join("\n");
}

export async function runFlow(flags: FlowFlags, flow: (monitoring: MonitorOptions) => Promise<Report>): Promise<void> {
  const progress = await openProgress();
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  // Once only: a second Ctrl-C ends the process without waiting for its jobs to be withdrawn.
  process.once("SIGINT", abort).once("SIGTERM", abort);
  let report: Report;
  try {
    report = await flow({ signal: controller.signal, onEvent: progress.show });
  } finally {
    process.off("SIGINT", abort).off("SIGTERM", abort);
    progress.close();
  }
  console.log(flags.json ? JSON.stringify(report, null, 2) : summaryOf(report, flags.output));
}
