import { setMaxListeners } from "node:events";
import { AckPolicy, type ConsumerConfig, DeliverPolicy, type Msg, nanos } from "nats";
import { messageOf } from "../errors.js";
import { ENGINE_VERSION } from "../jobs/engine-version.js";
import type { Bus } from "./bus.js";
import { isFault, NatsFault, tolerate } from "./fault.js";
import { apiSubject, callApi } from "./jetstream.js";
import { JOB_STREAM, jobSubject, SILENCE_MS } from "./layout.js";
import { ensureStreams } from "./provision.js";
import { PULL_MS, SIGN_OF_LIFE_MS } from "./requests.js";

/** A job on loan from the queue. Unless it is renewed, acknowledged or handed back, it goes to another worker. */
export interface Delivery {
  data: Uint8Array;
  /** How often it has been lent, this time included. */
  count: number;
  working(): void;
  ack(): void;
  nak(): void;
}

const CONSUMER: string = `workers-${ENGINE_VERSION}`;
const CONSUMER_NOT_FOUND = 10014;

/** The consumer of a version that no longer has workers is removed after this long. */
const UNUSED_CONSUMER_MS = 3_600_000;

const CONFIG: Partial<ConsumerConfig> = {
  durable_name: CONSUMER,
  filter_subject: jobSubject(ENGINE_VERSION),
  deliver_policy: DeliverPolicy.All,
  ack_policy: AckPolicy.Explicit,
  ack_wait: nanos(SILENCE_MS),
  max_ack_pending: -1,
  // One open request for each idle thread in the pool.
  max_waiting: 65_536,
  inactive_threshold: nanos(UNUSED_CONSUMER_MS),
};

const PULL: Buffer = Buffer.from(
  JSON.stringify({ batch: 1, expires: nanos(PULL_MS), idle_heartbeat: nanos(SIGN_OF_LIFE_MS) }),
);

/** The ways in which a pull ends that call only for another. */
const ROUTINE_ENDS: RegExp = /^(Request Timeout|Interest Expired|Leadership Change)/;

/** The durable pull consumer that all workers of this engine version share. */
export class JobSource {
  /** Why no job can be had, from a failed call until the queue next answers. */
  trouble?: string;
  private attached?: Promise<void>;
  private readonly closing: AbortController = new AbortController();

  constructor(
    private readonly bus: Bus,
    private readonly onTrouble: (trouble: string | undefined) => void,
  ) {
    // Each idle thread listens.
    setMaxListeners(0, this.closing.signal);
    // A server that restarts may have forgotten the streams.
    bus.onLink(() => {
      this.attached = undefined;
    });
  }

  /** Creates the streams and the consumer, if they are missing. */
  attach(): Promise<void> {
    this.attached ??= this.create().catch((error) => this.fail(error));
    return this.attached;
  }

  /** Asks for one job. Returns undefined if none comes for a while. */
  async next(): Promise<Delivery | undefined> {
    await this.attach();
    const subject = apiSubject(this.bus, `CONSUMER.MSG.NEXT.${JOB_STREAM}.${CONSUMER}`);
    const pulling = this.bus.pull(subject, PULL, () => this.note(undefined), this.closing.signal);
    const answer = await pulling.catch((error) => this.fail(error));
    if (!answer) return undefined;
    const status = answer.reply ? undefined : (answer.headers?.description ?? "");
    if (status !== undefined && !ROUTINE_ENDS.test(status)) {
      this.fail(new NatsFault("refused", `consumer ${CONSUMER} refused a pull: ${status}`));
    }
    this.note(undefined);
    return status === undefined ? this.loanOf(answer) : undefined;
  }

  /** Renews a loan that does not exist, so that a missing permission shows before it has cost a job. */
  probe(): void {
    this.bus.announce(`$JS.ACK.${JOB_STREAM}.${CONSUMER}.0.0.0.0.0`, "+WPI");
  }

  close(): void {
    this.closing.abort();
  }

  private loanOf({ data, reply = "" }: Msg): Delivery {
    // Newer servers put a domain and an account before the stream, so the count is found from the consumer's name.
    const tokens = reply.split(".");
    const count = Number(tokens[tokens.indexOf(CONSUMER) + 1]);
    const say = (word: string) => (): void => this.bus.announce(reply, word);
    return { data, count, working: say("+WPI"), ack: say("+ACK"), nak: say("-NAK") };
  }

  private fail(error: unknown): never {
    this.attached = undefined;
    if (!isFault(error, "disconnected")) this.note(messageOf(error));
    throw error;
  }

  private note(trouble: string | undefined): void {
    if (trouble === this.trouble) return;
    this.trouble = trouble;
    this.onTrouble(trouble);
  }

  private async create(): Promise<void> {
    const { bus } = this;
    await ensureStreams(bus);
    if (await callApi(bus, `CONSUMER.INFO.${JOB_STREAM}.${CONSUMER}`).catch(tolerate(CONSUMER_NOT_FOUND))) return;
    const call = `CONSUMER.CREATE.${JOB_STREAM}.${CONSUMER}.${CONFIG.filter_subject}`;
    await callApi(bus, call, { stream_name: JOB_STREAM, config: CONFIG });
  }
}
