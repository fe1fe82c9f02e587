import { setTimeout as sleep } from "node:timers/promises";
import {
  encodeMessage,
  type JobMessage,
  MOST_REASON_CHARACTERS,
  type Report,
} from "../../shared/jobs/cluster-messages.js";
import type { ThreadReply } from "../../shared/jobs/threads/messages.js";
import type { Bus } from "../../shared/nats/bus.js";
import { isFault } from "../../shared/nats/fault.js";
import { EXPIRY_MS, HEARTBEAT_MS, reportSubject } from "../../shared/nats/layout.js";
import { ResultShelf } from "../../shared/nats/results.js";

/** Tries to reach a coordinator that is not there, a heartbeat apart. One that returns later sends the job again. */
const REPORT_TRIES = 3;

/** Tells coordinators what became of their jobs. */
export class Reporter {
  private readonly shelf: ResultShelf;
  private patient: boolean = true;

  constructor(
    private readonly bus: Bus,
    private readonly worker: string,
  ) {
    this.shelf = new ResultShelf(bus, worker);
  }

  /** Reports to nobody, so that a missing permission shows before it has cost a job. */
  probe(): void {
    this.bus.announce(reportSubject(this.worker), {});
  }

  started({ compile, job }: JobMessage): void {
    this.bus.announce(reportSubject(compile), { kind: "started", job, worker: this.worker } satisfies Report);
  }

  /** Resolves when the coordinator has the result or the failure. */
  async finished({ compile, job }: JobMessage, reply: ThreadReply): Promise<void> {
    const { worker } = this;
    if ("failure" in reply) {
      return this.send(compile, {
        kind: "failed",
        job,
        worker,
        reason: reply.failure.slice(0, MOST_REASON_CHARACTERS),
      });
    }
    const { result, seconds } = reply;
    return this.shelf.offer(result, (parcel) => this.send(compile, { kind: "done", job, worker, seconds, parcel }));
  }

  /** From now on no report is repeated. */
  hurry(): void {
    this.patient = false;
  }

  private async send(compile: string, report: Report): Promise<void> {
    const deadline = performance.now() + EXPIRY_MS;
    for (let misses = 0; ; ) {
      try {
        await this.bus.ask(reportSubject(compile), encodeMessage(report));
        return;
      } catch (error) {
        if (isFault(error, "denied")) this.bus.refuse(error);
        // A coordinator that listens but is silent has other results to fetch first.
        const busy = isFault(error, "silent");
        const hopeless = busy ? performance.now() > deadline : ++misses === REPORT_TRIES;
        if (hopeless || !this.patient) throw error;
        if (!busy) await sleep(HEARTBEAT_MS);
      }
    }
  }
}
