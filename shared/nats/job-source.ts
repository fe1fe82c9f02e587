import { AckPolicy, type Consumer, type ConsumerMessages, type JsMsg, nanos } from "nats";
import { ENGINE_VERSION } from "../jobs/engine-version.js";
import type { Bus } from "./bus.js";
import { JOB_STREAM, jobSubject, SILENCE_MS } from "./layout.js";
import { ensureStreams } from "./streams.js";

/** A job on loan from the queue. Unless it is renewed, acknowledged or handed back, it goes to another worker. */
export type Delivery = Pick<JsMsg, "data" | "info" | "working" | "ack" | "nak">;

/** How long one request for a job stays open. Two missed signs of life within it show that the consumer has gone. */
const PULL_MS = 10_000;
const SIGN_OF_LIFE_MS = 2000;

/** The consumer of a version that no longer has workers is removed after this long. */
const UNUSED_CONSUMER_MS = 3_600_000;

/** The durable pull consumer that all workers of this engine version share. */
export class JobSource {
  private consumer?: Promise<Consumer>;
  private readonly pulls: Set<ConsumerMessages> = new Set();
  private closed: boolean = false;

  constructor(private readonly bus: Bus) {
    // The server forgets open requests with the connection, and everything else when it restarts.
    bus.onLink(() => this.reset());
  }

  /** Creates the streams and the consumer, if they are missing. */
  attach(): Promise<Consumer> {
    this.consumer ??= this.create();
    return this.consumer;
  }

  /** Asks for one job. Returns undefined if none comes for a while. */
  async next(): Promise<Delivery | undefined> {
    let pull: ConsumerMessages | undefined;
    try {
      const consumer = await this.attach();
      if (this.closed) return undefined;
      pull = await consumer.fetch({ max_messages: 1, expires: PULL_MS, idle_heartbeat: SIGN_OF_LIFE_MS });
      this.pulls.add(pull);
      for await (const delivery of pull) return delivery;
      return undefined;
    } catch (error) {
      this.consumer = undefined;
      throw error;
    } finally {
      if (pull) this.pulls.delete(pull);
    }
  }

  close(): void {
    this.closed = true;
    this.reset();
  }

  private reset(): void {
    this.consumer = undefined;
    for (const pull of this.pulls) pull.stop();
  }

  private async create(): Promise<Consumer> {
    const name = `workers-${ENGINE_VERSION}`;
    await ensureStreams(this.bus);
    await this.bus.manager.consumers.add(JOB_STREAM, {
      durable_name: name,
      filter_subject: jobSubject(ENGINE_VERSION),
      ack_policy: AckPolicy.Explicit,
      ack_wait: nanos(SILENCE_MS),
      max_ack_pending: -1,
      // One open request for each idle thread in the pool.
      max_waiting: 65_536,
      inactive_threshold: nanos(UNUSED_CONSUMER_MS),
    });
    return this.bus.manager.jetstream().consumers.get(JOB_STREAM, name);
  }
}
