// What one coordinator spends on a large round for a large pool. Linux only: it reads the main thread's CPU time.
// Every job is encoded and every result checked as in a compile. The jobs share one partition and the checked results
// are let go, so the memory is what dispatching needs beyond the design, old and new.
import { fork } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { Command } from "commander";
import { connect } from "nats";
import { wholeNumber } from "../cli/parse-flags.js";
import { tuneV8 } from "../cli/tune-v8.js";
import type { Task } from "../coordinator/dispatch/dispatcher.js";
import { openDispatcher } from "../coordinator/dispatch/open.js";
import { Monitor } from "../coordinator/monitor.js";
import { taskFor } from "../coordinator/synthesis/rounds/job-runner.js";
import { builtFile } from "../shared/util/built-file.js";
import { sampleJob } from "./cluster/sample-job.js";
import { withServers } from "./cluster/stand-ins.js";

const MOST_MS_PER_RESULT = 3;
const MOST_MEGABYTES = 500;

interface Flags {
  workers: number;
  jobs: number;
  kilobytes: number;
  seconds: number;
  redis?: boolean;
}

function mainThreadMs(): number {
  const fields = readFileSync(`/proc/self/task/${process.pid}/stat`, "utf8").split(") ")[1].split(" ");
  // User and system time, in hundredths of a second.
  return 10 * (Number(fields[11]) + Number(fields[12]));
}

/** The server numbers its connections, so two probes tell how many were made between them. */
async function connectionNumber(nats: string): Promise<number> {
  const client = await connect({ servers: nats });
  const number = client.info?.client_id ?? Number.NaN;
  await client.close();
  return number;
}

async function measure(nats: string, redis: string, flags: Flags): Promise<boolean> {
  const job = sampleJob(flags.kilobytes * 1000);
  const tasks = Array.from({ length: flags.jobs }, (_, seed): Task<unknown> => {
    const task: Task<unknown> = taskFor({ ...job, seed });
    const { accept } = task;
    return Object.assign(task, { accept: (result: Uint8Array): void => void accept(result) });
  });
  const memoryBefore = process.memoryUsage.rss();
  const monitor = new Monitor();
  const dispatcher = await openDispatcher({ nats, redis, cache: flags.redis === true }, monitor);
  try {
    const firstProbe = await connectionNumber(nats);
    const [cpuBefore, start] = [mainThreadMs(), performance.now()];
    await dispatcher.run(tasks);
    const [perResult, seconds] = [(mainThreadMs() - cpuBefore) / flags.jobs, (performance.now() - start) / 1000];
    const megabytes = (process.resourceUsage().maxRSS * 1024 - memoryBefore) / 1e6;
    const reconnections = (await connectionNumber(nats)) - firstProbe - 1;
    const { retried } = dispatcher.counts;
    const used = new Set(dispatcher.records.map(({ worker }) => worker)).size;
    for (const warning of monitor.warnings) console.log(`warning: ${warning}`);
    console.log(
      `${flags.jobs} jobs of ${Math.round(tasks[0].bytes.length / 1000)} kB on ${used} workers in ${seconds.toFixed(1)} s: ` +
        `${retried} retried, ${reconnections} reconnections, ${perResult.toFixed(2)} ms of main-thread CPU a result, ` +
        `${megabytes.toFixed(0)} MB at the peak`,
    );
    return retried === 0 && reconnections === 0 && perResult <= MOST_MS_PER_RESULT && megabytes < MOST_MEGABYTES;
  } finally {
    await dispatcher.close();
  }
}

const flags = new Command("cluster-load")
  .option("--workers <n>", "stand-in workers", wholeNumber(1), 500)
  .option("--jobs <n>", "jobs in the round", wholeNumber(1), 5000)
  .option("--kilobytes <n>", "the size of a job", wholeNumber(1), 240)
  .option("--seconds <n>", "how long a worker holds a job", wholeNumber(0), 1)
  .option("--redis", "look up and store each result in Redis too")
  .parse()
  .opts<Flags>();
tuneV8();
await withServers(async (nats, redis) => {
  const words = [nats, flags.workers, flags.kilobytes * 1000, flags.seconds].map(String);
  const pool = fork(builtFile("bench/cluster/load-pool.js"), words);
  const ended = once(pool, "exit");
  try {
    await Promise.race([once(pool, "message"), ended]);
    process.exitCode = (await measure(nats, redis, flags)) ? 0 : 1;
  } finally {
    if (pool.connected) pool.disconnect();
    await ended;
  }
});
