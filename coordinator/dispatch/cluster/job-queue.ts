import { setTimeout as sleep } from "node:timers/promises";
import { encodeMessage, type JobMessage, type Parcel } from "../../../shared/jobs/cluster-messages.js";
import { ENGINE_VERSION } from "../../../shared/jobs/engine-version.js";
import type { Bus } from "../../../shared/nats/bus.js";
import { store } from "../../../shared/nats/jetstream.js";
import { discard, wrap } from "../../../shared/nats/job-payloads.js";
import {
  COMPILE_STREAM,
  compileSubject,
  JOB_STREAM,
  jobSubject,
  SILENCE_MS,
  WITHDRAW_SUBJECT,
} from "../../../shared/nats/layout.js";
import { checkSize } from "../../../shared/nats/parcels.js";
import { ensureStreams } from "../../../shared/nats/provision.js";
import { deleteJob, purge, subjectsIn } from "../../../shared/nats/streams.js";
import { withDeadline } from "../../../shared/util/deadline.js";
import type { Assignment } from "../transport.js";

/** The pause before a refused job is offered again. Short, since a full stream has room as soon as any job ends. */
const RETRY_MS = 250;

/** One copy of a job, from when it is added until the job is released. */
interface Copy {
  job: number;
  wanted: boolean;
  parcel?: Parcel;
}

/** One compile's part of the streams: it puts jobs there, and sees that nothing stays behind. */
export class JobQueue {
  private readonly copies: Map<number, Copy[]> = new Map();
  /** By number in the stream, the job of each copy that may still be there. */
  private readonly stored: Map<number, number> = new Map();
  private readonly refusals: Map<Copy, unknown> = new Map();
  /** Calls that must land before the compile clears up. */
  private readonly underway: Set<Promise<unknown>> = new Set();

  constructor(
    private readonly bus: Bus,
    private readonly compile: string,
  ) {}

  /** Why a job that is being offered was last refused, if one was. */
  get refusal(): unknown {
    return this.refusals.values().next().value;
  }

  /** Offers a copy until the stream takes it or the job is released. Rejects if the job can never be sent. */
  add(job: number, assignment: Assignment, avoid: string[]): Promise<void> {
    const copy: Copy = { job, wanted: true };
    this.copies.set(job, [...(this.copies.get(job) ?? []), copy]);
    // A refused copy keeps its place in the window, which holds back the others.
    const sending = this.bus.uplink.run(async (charge) => {
      if (!copy.wanted) return;
      const { bytes } = assignment;
      checkSize(bytes);
      charge(bytes.length);
      while (copy.wanted && !(await this.offer(copy, bytes, avoid))) await sleep(RETRY_MS);
      this.refusals.delete(copy);
      if (!copy.wanted && copy.parcel) await discard(this.bus, copy.parcel);
      // Only a payload in pieces needs clearing up, and a whole one would hold its memory.
      if (copy.parcel?.content instanceof Uint8Array) copy.parcel = undefined;
    });
    return this.track(sending);
  }

  /** The jobs that are waiting in the stream or on loan from it. Puts back streams that a restart has lost. */
  async present(): Promise<Set<number>> {
    const jobs = await this.look();
    if (jobs.size === 0) await ensureStreams(this.bus);
    return jobs;
  }

  /** Sends no more of a job, and frees its payloads. A worker that has finished it takes it off the queue. */
  release(job: number): void {
    for (const copy of this.copies.get(job) ?? []) {
      copy.wanted = false;
      if (copy.parcel) void this.track(discard(this.bus, copy.parcel));
    }
    this.copies.delete(job);
  }

  /** Takes a job, or all jobs, off the queue, and stops whoever is running them. */
  withdraw(job?: number): void {
    const { bus, compile } = this;
    const remove = async (): Promise<void> => {
      await this.look();
      const copies = [...this.stored].filter(([, owner]) => job === undefined || owner === job);
      await Promise.allSettled(copies.map(([sequence]) => deleteJob(bus, sequence)));
    };
    void this.track(remove().finally(() => bus.announce(WITHDRAW_SUBJECT, { compile, job })));
  }

  /** Removes all trace of the compile. If the server is out of reach, expiry does it instead. */
  async close(): Promise<void> {
    for (const job of this.copies.keys()) this.release(job);
    const clear = async (): Promise<void> => {
      await Promise.all(this.underway);
      if (this.stored.size > 0) this.withdraw();
      else this.bus.announce(WITHDRAW_SUBJECT, { compile: this.compile });
      await Promise.all([...this.underway, purge(this.bus, COMPILE_STREAM, compileSubject(this.compile))]);
    };
    if (this.bus.connected) await withDeadline(clear(), SILENCE_MS, "clearing the queue").catch(() => {});
  }

  private async offer(copy: Copy, bytes: Uint8Array, avoid: string[]): Promise<boolean> {
    const { bus, compile } = this;
    const { job } = copy;
    try {
      copy.parcel ??= await wrap(bus, bytes);
      if (!copy.wanted) return false;
      const message = encodeMessage({ compile, job, avoid, parcel: copy.parcel } satisfies JobMessage);
      this.stored.set(await store(bus, JOB_STREAM, jobSubject(ENGINE_VERSION, compile, job), message), job);
      return true;
    } catch (error) {
      this.refusals.set(copy, error);
      return false;
    }
  }

  /** Also forgets the copies that have gone: a stream that is made again gives their numbers to other compiles' jobs. */
  private async look(): Promise<Set<number>> {
    const before = [...this.stored];
    const subjects = await subjectsIn(this.bus, JOB_STREAM, jobSubject(ENGINE_VERSION, this.compile));
    const jobs = new Set(subjects.map((subject) => Number(subject.split(".").at(-1))));
    for (const [sequence, job] of before) {
      if (!jobs.has(job) && this.stored.get(sequence) === job) this.stored.delete(sequence);
    }
    return jobs;
  }

  private track(call: Promise<void>): Promise<void> {
    const settled: Promise<unknown> = call.catch(() => {}).then(() => this.underway.delete(settled));
    this.underway.add(settled);
    return call;
  }
}
