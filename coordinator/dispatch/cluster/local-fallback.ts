import { ParlutError } from "../../../shared/errors.js";
import { JobThread } from "../../../shared/jobs/threads/job-thread.js";
import type { Outcome } from "../transport.js";

/** Runs the jobs that the cluster could not. One at a time, since lack of memory is the likeliest reason. */
export class LocalFallback {
  private readonly wanted: Set<number> = new Set();
  private thread?: JobThread;
  private current?: number;
  private last: Promise<unknown> = Promise.resolve();

  constructor(private readonly jobModule: string | undefined) {}

  /** Resolves to undefined if the job is cancelled first. */
  run(job: number, bytes: Uint8Array): Promise<Outcome | undefined> {
    this.wanted.add(job);
    const outcome = this.last.then(() => this.compute(job, bytes));
    this.last = outcome.catch(() => {});
    return outcome;
  }

  cancel(job: number): void {
    this.wanted.delete(job);
    if (this.current === job) void this.thread?.stop("cancelled");
  }

  async close(): Promise<void> {
    this.wanted.clear();
    await this.thread?.stop("cancelled");
  }

  private async compute(job: number, bytes: Uint8Array): Promise<Outcome | undefined> {
    if (!this.wanted.has(job)) return undefined;
    this.thread ??= new JobThread({ jobModule: this.jobModule });
    this.current = job;
    const reply = await this.thread.run(bytes);
    this.current = undefined;
    if (!this.wanted.delete(job)) return undefined;
    if ("failure" in reply) throw new ParlutError(`Job ${job} failed locally too: ${reply.failure}`);
    return { ...reply, worker: "coordinator" };
  }
}
