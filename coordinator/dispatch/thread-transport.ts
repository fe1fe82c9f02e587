import { ParlutError } from "../../shared/errors.js";
import { JobThread, type ThreadOptions } from "../../shared/jobs/threads/job-thread.js";
import type { Assignment, Outcome, Transport } from "./transport.js";

/** Runs jobs on threads of this process. The threads live across rounds, and keep their compiled code. */
export class ThreadTransport implements Transport {
  private readonly threads: JobThread[];
  private closed: boolean = false;

  constructor(count: number, options?: ThreadOptions) {
    this.threads = Array.from({ length: count }, () => new JobThread(options));
  }

  async run(assignments: Assignment[]): Promise<void> {
    const queue = assignments.values();
    await Promise.all(this.threads.map((_, lane) => this.drain(lane, queue)));
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all(this.threads.map((thread) => thread.stop("the compile has ended")));
  }

  private async drain(lane: number, queue: Iterator<Assignment, undefined>): Promise<void> {
    let finished: [Assignment, Outcome] | undefined;
    for (;;) {
      const next = this.closed ? undefined : queue.next().value;
      // The thread gets its next job before its last result is checked, so that it never waits for the check.
      const running = next && this.compute(lane, next);
      running?.catch(() => {});
      finished?.[0].deliver(finished[1]);
      if (!next || !running) return;
      finished = [next, await running];
    }
  }

  /** A failure gets one more try, since the fault may have been the old thread's. */
  private async compute(lane: number, assignment: Assignment): Promise<Outcome> {
    let reply = await this.threads[lane].run(assignment.bytes);
    if ("failure" in reply && !this.closed) {
      assignment.markRetried();
      reply = await this.threads[lane].run(assignment.bytes);
    }
    if ("failure" in reply) throw new ParlutError(`A job failed: ${reply.failure}`);
    return { ...reply, worker: `thread ${lane + 1}` };
  }
}
