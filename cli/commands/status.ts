import type { Command } from "commander";
import type { ClusterStatus } from "../../coordinator/dispatch/cluster/status.js";
import type { NatsAccess } from "../../shared/jobs/access.js";
import { addNatsFlags, natsAccessFrom } from "../flags/cluster.js";
import { formatTable } from "../format-table.js";

/** A coordinator speaks every second, unless it is computing between rounds or has been killed. */
const NOTABLE_SILENCE_SECONDS = 3;

function section(title: string, header: string[], rows: string[][]): string {
  return rows.length === 0 ? `${title}: none` : `${title}: ${rows.length}\n${formatTable(header, rows)}`;
}

function stateOf({ state, trouble, compatible }: ClusterStatus["workers"][number]): string {
  const own = trouble ? `cannot take a job: ${trouble}` : state;
  return compatible ? own : `${own}; another version, so it gets no jobs from this one`;
}

function describe({ server, version, engine, workers, queue, compiles }: ClusterStatus): string {
  const workerRows = workers.map((worker) => [
    worker.name,
    `${worker.version}+${worker.engine}`,
    `${worker.running.length}/${worker.threads}`,
    String(worker.done),
    String(worker.failed),
    stateOf(worker),
  ]);
  const compileRows = compiles.map((compile) => [
    compile.name,
    `${compile.version}+${compile.engine}`,
    String(compile.round),
    compile.total > 0 ? `${compile.done}/${compile.total}` : "-",
    `${Math.round(compile.seconds + compile.silent)} s`,
    compile.silent > NOTABLE_SILENCE_SECONDS ? `silent for ${Math.round(compile.silent)} s` : "running",
  ]);
  return [
    `NATS at ${server}, seen from parlut ${version}+${engine}`,
    section("Workers", ["name", "version", "busy", "done", "failed", "state"], workerRows),
    `Queue: ${queue.running} running, ${queue.queued} queued, ${queue.held} held back by their compiles`,
    section("Compiles", ["name", "version", "round", "jobs", "age", "state"], compileRows),
  ].join("\n\n");
}

export function register(program: Command): void {
  addNatsFlags(program.command("status"))
    .description("show a cluster's workers, queue and running compiles")
    .option("--json", "print JSON")
    .addHelpText("after", "\nExample:\n  parlut status --nats nats://127.0.0.1:4222")
    .action(async (flags: Partial<NatsAccess> & { json?: boolean }): Promise<void> => {
      const { clusterStatus } = await import("../../coordinator/dispatch/cluster/status.js");
      const status = await clusterStatus(natsAccessFrom(flags));
      console.log(flags.json ? JSON.stringify(status, null, 2) : describe(status));
    });
}
