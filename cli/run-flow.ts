import type { MonitorOptions } from "../coordinator/monitor.js";
import type { Report } from "../coordinator/report/report.js";
import { openProgress } from "./progress.js";
import { summaryOf } from "./summary.js";

export interface FlowFlags {
  output: string;
  json?: boolean;
}

/** Runs an operation that writes a build: shows its progress, lets Ctrl-C abort it, and prints its result. */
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
