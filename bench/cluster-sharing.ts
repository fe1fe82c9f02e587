// Compiles start and end at random on one pool, and a third of them are interrupted. Measures the longest that a worker
// was idle while one job lay in the stream. The workers sleep instead of computing, and share this process's clock.
import { setTimeout as sleep } from "node:timers/promises";
import { Command } from "commander";
import { connect } from "nats";
import { wholeNumber } from "../cli/parse-flags.js";
import type { Task } from "../coordinator/dispatch/dispatcher.js";
import { openDispatcher } from "../coordinator/dispatch/open.js";
import { Monitor } from "../coordinator/monitor.js";
import { decodeMessage, JobMessage } from "../shared/jobs/cluster-messages.js";
import { jobSubject } from "../shared/nats/layout.js";
import { Random } from "../shared/util/random.js";
import { startStandIns, withServers } from "./cluster/stand-ins.js";

const MOST_IDLE_MS = 1000;
const SAMPLE_MS = 5;

/** Long enough that the pool is sometimes idle, and sometimes has all the compiles at once. */
const LONGEST_PAUSE_MS = 4000;
const LONGEST_JOB_MS = 300;
const MOST_JOBS = 40;
const MOST_ROUNDS = 3;

interface Flags {
  compiles: number;
  workers: number;
  seconds: number;
  seed: number;
}

/** Who is idle and what is queued, and since when. A job's text is its compile, its number and its milliseconds. */
class Ledger {
  readonly idle: Map<number, number> = new Map();
  longestMs: number = 0;
  private readonly queued: Map<string, number> = new Map();
  /** Jobs that have begun, and compiles that have ended. */
  private readonly past: Set<string> = new Set();

  enqueue(job: string): void {
    if (!this.past.has(job) && !this.past.has(job.split(" ")[0])) this.queued.set(job, performance.now());
  }

  retire(jobOrCompile: string): void {
    this.sample();
    this.past.add(jobOrCompile);
    for (const job of this.queued.keys()) if (`${job} `.startsWith(`${jobOrCompile} `)) this.queued.delete(job);
  }

  sample(): void {
    const since = Math.max(Math.min(...this.idle.values()), Math.min(...this.queued.values()));
    this.longestMs = Math.max(this.longestMs, performance.now() - since);
  }
}

const tally = { finished: 0, interrupted: 0, jobs: 0, retried: 0 };

async function compile(nats: string, name: string, random: Random, ledger: Ledger): Promise<void> {
  const signal = random.below(3) === 0 ? AbortSignal.timeout(random.below(LONGEST_PAUSE_MS)) : undefined;
  const dispatcher = await openDispatcher({ nats, cache: false }, new Monitor({ signal }));
  let number = 0;
  const newTask = (): Task<void> => {
    const cost = 1 + random.below(LONGEST_JOB_MS);
    const bytes = Buffer.from(`${name} ${number++} ${cost}`);
    const accept = (result: Uint8Array): void => {
      if (!bytes.equals(result)) throw new Error("another job's result");
    };
    return { bytes, cost, accept };
  };
  try {
    // With no round at all, it is a compile that finds everything in its cache.
    for (let rounds = random.below(MOST_ROUNDS + 1); rounds > 0; rounds--) {
      await dispatcher.run(Array.from({ length: 1 + random.below(MOST_JOBS) }, newTask));
    }
    tally.finished++;
  } catch (error) {
    if (!signal?.aborted) throw error;
    tally.interrupted++;
  } finally {
    ledger.retire(name);
    await dispatcher.close();
    tally.jobs += dispatcher.records.length;
    tally.retried += dispatcher.counts.retried;
  }
}

async function measure(nats: string, flags: Flags): Promise<boolean> {
  const ledger = new Ledger();
  const observer = await connect({ servers: nats });
  observer.subscribe(jobSubject("*"), {
    callback: (_, { data }) => ledger.enqueue(String(decodeMessage(JobMessage, Buffer.from(data))?.parcel.content)),
  });
  const rest = (worker: number): void => void ledger.idle.set(worker, performance.now());
  const stop = await startStandIns(nats, flags.workers, (result, worker) => {
    const job = Buffer.from(result).toString();
    ledger.retire(job);
    ledger.idle.delete(worker);
    return { result, seconds: Number(job.split(" ")[2]) / 1000, onEnd: () => rest(worker) };
  });
  for (let worker = 0; worker < flags.workers; worker++) rest(worker);

  const sampler = setInterval(() => ledger.sample(), SAMPLE_MS);
  const end = performance.now() + flags.seconds * 1000;
  const user = async (_: unknown, slot: number): Promise<void> => {
    const random = new Random(flags.seed * flags.compiles + slot);
    for (let number = 0; performance.now() < end; number++) {
      await sleep(random.below(LONGEST_PAUSE_MS));
      await compile(nats, `${slot}-${number}`, random, ledger);
    }
  };
  try {
    await Promise.all(Array.from({ length: flags.compiles }, user));
  } finally {
    clearInterval(sampler);
    await Promise.all([stop(), observer.close()]);
  }
  console.log(
    `${tally.finished} compiles finished and ${tally.interrupted} were interrupted, up to ${flags.compiles} at once; ` +
      `${tally.jobs} jobs, ${tally.retried} retried; longest idle with a job queued ${ledger.longestMs.toFixed(0)} ms`,
  );
  return ledger.longestMs <= MOST_IDLE_MS && tally.retried === 0;
}

const flags = new Command("cluster-sharing")
  .option("--compiles <n>", "at once, at most", wholeNumber(1), 8)
  .option("--workers <n>", "stand-in workers", wholeNumber(1), 12)
  .option("--seconds <n>", "for how long compiles keep starting", wholeNumber(1), 60)
  .option("--seed <n>", "of the compiles", wholeNumber(0), 1)
  .parse()
  .opts<Flags>();
process.exitCode = (await withServers((nats) => measure(nats, flags))) ? 0 : 1;
