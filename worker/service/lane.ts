import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import { messageOf } from "../../shared/errors.js";
import { decodeMessage, JobMessage } from "../../shared/jobs/cluster-messages.js";
import type { JobThread } from "../../shared/jobs/threads/job-thread.js";
import type { ThreadReply } from "../../shared/jobs/threads/messages.js";
import type { Bus } from "../../shared/nats/bus.js";
import { isFault } from "../../shared/nats/fault.js";
import { unwrap } from "../../shared/nats/job-payloads.js";
import type { Delivery, JobSource } from "../../shared/nats/job-source.js";
import { HEARTBEAT_MS } from "../../shared/nats/layout.js";
import type { WorkerMetrics } from "./metrics.js";
import type { Reporter } from "./reporter.js";

/** A job meant for others is handed back this many times, a pause apart. After that there seem to be no others. */
const MOST_PASSES = 20;
const PASS_MS = 200;

/** What a lane needs of a thread. */
export type Runner = Pick<JobThread, "run" | "stop">;

export interface LaneContext {
  name: string;
  bus: Bus;
  source: JobSource;
  reporter: Reporter;
  log: Logger;
  metrics: WorkerMetrics;
}

/** Feeds one thread from the queue. It asks for a job only when the thread is free. */
export class Lane {
  job?: JobMessage;
  /** How to settle the running job with the queue, once it has been abandoned. */
  private abandoned?: "ack" | "nak";
  private draining: boolean = false;
  /** Jobs on loan: the running one, and those whose results are on their way. */
  private readonly loans: Set<Delivery> = new Set();
  private readonly reporting: Set<Promise<void>> = new Set();

  constructor(
    private readonly thread: Runner,
    private readonly context: LaneContext,
  ) {}

  /** Resolves after `drain`, when the last result has been handed over. */
  async run(): Promise<void> {
    const { bus, source } = this.context;
    while (!this.draining) {
      // The source has told the service why it failed.
      const delivery = await (bus.connected ? source.next().catch(() => sleep(HEARTBEAT_MS)) : sleep(PASS_MS));
      if (delivery) await this.take(delivery);
    }
    await Promise.all([...this.reporting, this.thread.stop("the worker has stopped")]);
  }

  drain(): void {
    this.draining = true;
  }

  /** Tells the queue that this lane's jobs are still in hand. */
  renew(): void {
    for (const delivery of this.loans) delivery.working();
  }

  /** Fails the running job. */
  interrupt(reason: string): void {
    if (this.job) void this.thread.stop(reason);
  }

  /** Stops the running job without a report. If it is still wanted, the queue gives it to another worker. */
  abandon(stillWanted: boolean): void {
    this.abandoned = stillWanted ? "nak" : "ack";
    this.interrupt("abandoned");
  }

  private async take(delivery: Delivery): Promise<void> {
    const { name, reporter, log, metrics } = this.context;
    const message = decodeMessage(JobMessage, delivery.data);
    if (!message) {
      log.warn("dropped a malformed job");
      return delivery.ack();
    }
    if (message.avoid.includes(name) && delivery.count <= MOST_PASSES) {
      delivery.nak();
      return sleep(PASS_MS);
    }

    const { compile, job } = message;
    this.loans.add(delivery);
    reporter.started(message);
    log.info({ compile, job }, "job started");
    const reply = await this.compute(message);
    if (this.abandoned) {
      log.info({ compile, job }, "job abandoned");
      metrics.count("abandoned");
      this.loans.delete(delivery);
      return delivery[this.abandoned]();
    }
    if ("failure" in reply) {
      log.error({ compile, job, reason: reply.failure }, "job failed");
      metrics.count("failed");
    } else {
      log.info({ compile, job, seconds: reply.seconds }, "job done");
      metrics.count("done", reply.seconds);
    }
    // The next job is fetched while this result travels.
    const reporting: Promise<void> = reporter
      .finished(message, reply)
      .catch((error) => log.warn({ compile, job, reason: messageOf(error) }, "the coordinator did not take the result"))
      .then(() => {
        this.loans.delete(delivery);
        this.reporting.delete(reporting);
        delivery.ack();
      });
    this.reporting.add(reporting);
  }

  private async compute(message: JobMessage): Promise<ThreadReply> {
    this.job = message;
    this.abandoned = undefined;
    try {
      const bytes = await unwrap(this.context.bus, message.parcel);
      return this.abandoned ? { failure: "abandoned" } : await this.thread.run(bytes);
    } catch (error) {
      if (isFault(error, "denied")) this.context.bus.refuse(error);
      return { failure: messageOf(error) };
    } finally {
      this.job = undefined;
    }
  }
}
