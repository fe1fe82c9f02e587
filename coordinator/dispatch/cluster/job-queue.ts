import { encodeMessage, type JobMessage, type Parcel } from "../../../shared/jobs/cluster-messages.js";
import { ENGINE_VERSION } from "../../../shared/jobs/engine-version.js";
import type { Bus } from "../../../shared/nats/bus.js";
import {
  COMPILE_STREAM,
  compileSubject,
  JOB_STREAM,
  jobSubject,
  SILENCE_MS,
  WITHDRAW_SUBJECT,
} from "../../../shared/nats/layout.js";
import { discard, wrap } from "../../../shared/nats/parcels.js";
import { enqueue, ensureStreams, purge, subjectsIn } from "../../../shared/nats/streams.js";
import { withDeadline } from "../../../shared/util/deadline.js";

/** One compile's part of the streams: it puts jobs there, and sees that nothing stays behind. */
export class JobQueue {
  /** By job, the payloads of each copy that was sent. */
  private readonly parcels: Map<number, Parcel[]> = new Map();
  /** Calls that must land before the last purge. */
  private readonly underway: Set<Promise<unknown>> = new Set();

  constructor(
    private readonly bus: Bus,
    private readonly compile: string,
  ) {}

  add(job: number, bytes: Uint8Array, avoid: string[]): Promise<void> {
    const { bus, compile } = this;
    const parcels = this.parcels.get(job) ?? [];
    this.parcels.set(job, parcels);
    const send = async (): Promise<void> => {
      const parcel = await wrap(bus, bytes);
      if (!this.parcels.has(job)) return discard(bus, parcel);
      parcels.push(parcel);
      const message: JobMessage = { compile, job, avoid, parcel };
      await enqueue(bus, jobSubject(ENGINE_VERSION, compile, job), encodeMessage(message));
    };
    return this.track(send());
  }

  /** The jobs that are waiting in the stream or on loan from it. Puts back streams that a restart has lost. */
  async present(): Promise<Set<number>> {
    const subjects = await subjectsIn(this.bus, JOB_STREAM, jobSubject(ENGINE_VERSION, this.compile));
    if (subjects.length === 0) await ensureStreams(this.bus);
    return new Set(subjects.map((subject) => Number(subject.split(".").at(-1))));
  }

  /** Frees a finished job's payloads. Its worker takes it off the queue. */
  release(job: number): void {
    for (const parcel of this.parcels.get(job) ?? []) void this.track(discard(this.bus, parcel));
    this.parcels.delete(job);
  }

  /** Takes a job, or all jobs, off the queue, and stops whoever is running them. */
  withdraw(job?: number): void {
    const { bus, compile } = this;
    const purged = purge(bus, JOB_STREAM, jobSubject(ENGINE_VERSION, compile, job));
    void this.track(purged.then(() => bus.announce(WITHDRAW_SUBJECT, { compile, job })));
  }

  /** Removes all trace of the compile. If the server is out of reach, expiry does it instead. */
  async close(): Promise<void> {
    const clear = async (): Promise<void> => {
      for (const job of this.parcels.keys()) this.release(job);
      await Promise.all(this.underway);
      this.withdraw();
      await Promise.all([...this.underway, purge(this.bus, COMPILE_STREAM, compileSubject(this.compile))]);
    };
    if (this.bus.connected) await withDeadline(clear(), SILENCE_MS, "clearing the queue").catch(() => {});
  }

  private track(call: Promise<void>): Promise<void> {
    const settled: Promise<unknown> = call.catch(() => {}).then(() => this.underway.delete(settled));
    this.underway.add(settled);
    return call;
  }
}
