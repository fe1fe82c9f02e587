import { availableParallelism } from "node:os";
import { type Command, Option } from "commander";
import type { WorkerOptions } from "../../worker/service/main.js";
import { addNatsFlags, MOST_THREADS, natsAccessFrom } from "../flags/cluster.js";
import { wholeNumber } from "../parse-flags.js";

/** What Node and one thread need before any job. */
const LEAST_MEGABYTES = 256;

export function register(program: Command): void {
  addNatsFlags(program.command("worker"))
    .description("run a cluster's jobs until stopped; SIGTERM lets the running ones finish")
    .addOption(
      new Option("--threads <n>", "jobs to run at once")
        .env("PARLUT_THREADS")
        .argParser(wholeNumber(1, MOST_THREADS))
        .default(availableParallelism(), "all cores"),
    )
    .addOption(
      new Option("--memory <megabytes>", "fail jobs rather than use more (default: 85% of the machine or container)")
        .env("PARLUT_MEMORY")
        .argParser(wholeNumber(LEAST_MEGABYTES)),
    )
    .option("--port <n>", "serve /healthz, /metrics and /queue on this port", wholeNumber(0, 65535))
    .option("--host <address>", "the address to serve them on", "127.0.0.1")
    .addHelpText("after", "\nExample:\n  parlut worker --nats nats://127.0.0.1:4222 --threads 4 --port 9464")
    .action(async (flags: WorkerOptions): Promise<void> => {
      const options = { ...flags, ...natsAccessFrom(flags) };
      const { runWorker } = await import("../../worker/service/main.js");
      await runWorker(options);
    });
}
