import { availableParallelism } from "node:os";
import type { Command } from "commander";
import { type Addresses, LocalCluster, type LocalClusterOptions } from "../cluster/local-cluster.js";
import { MOST_THREADS } from "../flags/cluster.js";
import { wholeNumber } from "../parse-flags.js";

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

function instructions({ nats, redis, secretsFile }: Addresses, workers: number): string {
  return [
    `The cluster is running: NATS at ${nats}, Redis at ${redis}, ${workers} worker${workers === 1 ? "" : "s"}.`,
    "Ctrl-C stops it. To use it from another shell:",
    secretsFile ? `  . ${secretsFile}` : `  export PARLUT_NATS=${nats} PARLUT_REDIS=${redis}`,
  ].join("\n");
}

async function run(flags: LocalClusterOptions & { json?: boolean }): Promise<void> {
  const cluster = new LocalCluster(flags);
  let signals = 0;
  const stopped = new Promise<void>((resolve) => {
    for (const signal of STOP_SIGNALS) process.on(signal, () => (signals++ === 0 ? resolve() : void cluster.stop()));
  });
  // A reader that has gone away must not end this process while its children run.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
  try {
    const addresses = await cluster.start();
    console.log(flags.json ? JSON.stringify(addresses) : instructions(addresses, flags.workers));
    await stopped;
  } finally {
    await cluster.stop();
  }
}

export function register(program: Command): void {
  program
    .command("cluster")
    .description("run a NATS server, a Redis server and workers on this machine, until stopped")
    .option("--workers <n>", "worker processes", wholeNumber(0, MOST_THREADS), availableParallelism())
    .option("--threads <n>", "threads in each worker", wholeNumber(1, MOST_THREADS), 1)
    .option("--host <address>", "the address to listen on; any but loopback implies --auth", "127.0.0.1")
    .option("--port <n>", "NATS's port (default: 4222, or any free one)", wholeNumber(0, 65535))
    .option("--redis-port <n>", "Redis's port (default: 6379, or any free one)", wholeNumber(0, 65535))
    .option("--auth", "require passwords, which are made up and written to a private file")
    .option("--json", "print the addresses as one line of JSON")
    .addHelpText("after", "\nExample:\n  parlut cluster --workers 4")
    .action(run);
}
