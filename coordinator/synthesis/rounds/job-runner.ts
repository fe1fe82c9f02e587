import { CheckError } from "../../../shared/errors.js";
import type { EngineName } from "../../../shared/jobs/engine-names.js";
import {
  decodeResult,
  type EngineTally,
  encodeJob,
  type Job,
  type JobResult,
  type JobSettings,
  meets,
} from "../../../shared/jobs/job.js";
import type { Dispatcher, Task } from "../../dispatch/dispatcher.js";
import { checkAgainstIncumbent } from "../merge/compare.js";
import type { Attainment } from "./attainment.js";

/** An engine's totals, and what the jobs in which it won gained: their LUTs summed, and the most levels in any one. */
export interface EngineReport extends EngineTally {
  lutsSaved: number;
  levelsSaved: number;
}

export function taskFor(job: Job): Task<JobResult> {
  return {
    get bytes(): Uint8Array {
      return encodeJob(job);
    },
    cost: job.incumbent.size - job.incumbent.inputCount,
    accept(bytes: Uint8Array): JobResult {
      const result = decodeResult(bytes, job);
      const { network, speculative } = result;
      if (network && !meets(network, job.limit)) throw new CheckError("a result misses its limit");
      for (const logic of [network, speculative]) if (logic) checkAgainstIncumbent(job.incumbent, logic);
      return result;
    },
  };
}

/** Turns parts into jobs and results into logic, and keeps the totals for the report. */
export class JobRunner {
  /** Jobs whose answer, new or not, stands proved. */
  proved: number = 0;
  /** Better answers that were dropped for want of a proof. */
  dropped: number = 0;
  readonly engines: Map<EngineName, EngineReport> = new Map();

  constructor(
    private readonly dispatcher: Dispatcher,
    private readonly settings: JobSettings,
  ) {}

  /** Runs the orders that are there, and returns the result of each. */
  async run(orders: (Omit<Job, keyof JobSettings> | undefined)[]): Promise<(JobResult | undefined)[]> {
    const jobs = orders.flatMap((order) => (order ? [{ ...this.settings, ...order }] : []));
    const results = await this.dispatcher.run(jobs.map(taskFor));
    this.proved += results.length;
    for (const { unproved } of results) this.dropped += unproved;
    let next = 0;
    return orders.map((order) => order && results[next++]);
  }

  /** Adds an engine's tally from a job, whose attainment is that of the result that the merge took. */
  count({ engine, tried, won, cost }: EngineTally, { before, reached, lutsSaved }: Attainment): void {
    const total = this.engines.get(engine) ?? { engine, tried: 0, won: 0, cost: 0, lutsSaved: 0, levelsSaved: 0 };
    this.engines.set(engine, total);
    total.tried += tried;
    total.won += won;
    total.cost += cost;
    if (won === 0) return;
    total.lutsSaved += lutsSaved;
    total.levelsSaved = Math.max(total.levelsSaved, before - reached);
  }
}
