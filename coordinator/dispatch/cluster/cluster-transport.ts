import { messageOf } from "../../../shared/errors.js";
import type { NatsAccess } from "../../../shared/jobs/access.js";
import { type CompileState, Report } from "../../../shared/jobs/cluster-messages.js";
import { ENGINE_VERSION } from "../../../shared/jobs/engine-version.js";
import { Bus, processName } from "../../../shared/nats/bus.js";
import { isFault, isPassing, NatsFault } from "../../../shared/nats/fault.js";
import { isFull } from "../../../shared/nats/jetstream.js";
import { compileSubject, HEARTBEAT_MS, reportSubject } from "../../../shared/nats/layout.js";
import { ensureStreams, replicate } from "../../../shared/nats/provision.js";
import { fetchResult } from "../../../shared/nats/results.js";
import { VERSION } from "../../../shared/version.js";
import type { Monitor } from "../../monitor.js";
import type { Assignment, Outcome, Transport } from "../transport.js";
import { Flight } from "./flight.js";
import { JobQueue } from "./job-queue.js";
import { LocalFallback } from "./local-fallback.js";
import { describeMissingWorkers, Outage } from "./outage.js";
import { Pace } from "./pace.js";
import { Roster } from "./roster.js";

export interface ClusterOptions extends NatsAccess {
  /** The most jobs to run at once. */
  jobs?: number;
  /** Seconds to wait for a cluster that cannot work. */
  wait: number;
  /** The path of the module whose `runJob` runs what the cluster cannot; by default the compiler's own. */
  jobModule?: string;
}

/**
 * Jobs in the stream for each thread of the pool: one running and one ready to follow. The rest are held back,
 * so that compiles which share the first-in, first-out queue take turns in it.
 */
const WINDOW_PER_THREAD = 2;

/** A job is run locally after failing this often, or after taking down or losing this many workers or copies. */
const MOST_FAILURES = 3;
const MOST_LOSSES = 5;

interface Round {
  /** Jobs not sent yet, the next one last. */
  held: Assignment[];
  total: number;
  resolve(): void;
  reject(error: unknown): void;
}

/**
 * Runs jobs on workers through a JetStream work queue. The queue hands a silent worker's jobs to another; this class
 * covers the rest, by keeping each job until it has a good result. Any copy's result will do, as all are the same.
 */
export class ClusterTransport implements Transport {
  private readonly flights: Map<number, Flight> = new Map();
  private readonly queue: JobQueue;
  private readonly roster: Roster;
  private readonly outage: Outage;
  private readonly fallback: LocalFallback;
  private readonly pace: Pace = new Pace();
  private readonly timer: NodeJS.Timeout;
  private readonly opened: number = performance.now();
  private round?: Round;
  private rounds: number = 0;
  private nextId: number = 0;
  private searching: boolean = false;
  /** Why the last look at the queue failed, if it did. */
  private queueError?: string;
  private toldFull: boolean = false;
  private refusal?: Error;

  private constructor(
    private readonly name: string,
    private readonly bus: Bus,
    private readonly options: ClusterOptions,
    private readonly monitor: Monitor,
  ) {
    this.queue = new JobQueue(bus, name);
    this.outage = new Outage(options.wait, monitor);
    this.fallback = new LocalFallback(options.jobModule);
    this.roster = new Roster(bus, () => this.fillWindow());
    bus.listen(reportSubject(name), Report, (report) => this.receive(report).catch((error) => this.end(error)));
    bus.onLink((connected) => (connected ? this.fillWindow() : undefined));
    void bus.refused.then((error) => {
      this.refusal = error;
      this.end(error);
    });
    this.timer = setInterval(() => this.tick(), HEARTBEAT_MS);
    this.announce();
  }

  static async connect(options: ClusterOptions, monitor: Monitor): Promise<ClusterTransport> {
    const name = processName();
    const bus = await Bus.open(options, `parlut compile ${name}`);
    try {
      const fragile = (await replicate(bus, await ensureStreams(bus))).join(" and ");
      if (fragile) monitor.warn(`Losing one NATS server would stop the pool: give ${fragile} three replicas.`);
    } catch (error) {
      // A fault that may pass, such as an election, is waited out as it would be later on.
      if (!isPassing(error)) {
        await bus.close();
        throw bus.explain(error);
      }
    }
    return new ClusterTransport(name, bus, options, monitor);
  }

  run(assignments: Assignment[]): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.refusal) throw this.refusal;
      this.round = { held: assignments.toReversed(), total: assignments.length, resolve, reject };
      this.rounds++;
      this.outage.observe(undefined);
      this.roster.listen();
      this.announce();
      this.fillWindow();
    });
  }

  async close(): Promise<void> {
    clearInterval(this.timer);
    this.end(new Error("the compile has ended"));
    await Promise.all([this.queue.close(), this.fallback.close()]);
    await this.bus.close();
  }

  private end(error?: unknown): void {
    const { round } = this;
    this.round = undefined;
    this.flights.clear();
    this.roster.pause();
    if (error === undefined) round?.resolve();
    else round?.reject(error);
    if (round) this.announce();
  }

  private announce(): void {
    const total = this.round?.total ?? 0;
    const done = total - (this.round?.held.length ?? 0) - this.flights.size;
    const seconds = (performance.now() - this.opened) / 1000;
    const identity = { name: this.name, version: VERSION, engine: ENGINE_VERSION };
    const state: CompileState = { ...identity, round: this.rounds, total, done, seconds };
    this.bus.announce(compileSubject(this.name), state);
  }

  private fillWindow(): void {
    if (!this.round || !this.bus.connected) return;
    const share = Math.max(1, this.roster.threads()) * WINDOW_PER_THREAD;
    const window = Math.min(share, this.options.jobs ?? share);
    while (this.flights.size < window) {
      const assignment = this.round.held.pop();
      if (!assignment) return;
      const flight = new Flight(this.nextId++, assignment);
      this.flights.set(flight.id, flight);
      this.send(flight, []);
    }
  }

  private send(flight: Flight, avoid: string[]): void {
    if (++flight.copies > 1) flight.assignment.markRetried();
    flight.transfers++;
    const others = avoid.length > 0 && this.roster.compatible().some(({ name }) => !avoid.includes(name));
    this.queue
      .add(flight.id, flight.assignment, others ? avoid : [])
      .catch((error) => this.runLocally(flight, `cannot be sent (${messageOf(error)})`))
      .finally(() => flight.transfers--);
  }

  private async receive(report: Report): Promise<void> {
    const flight = this.flights.get(report.job);
    // A duplicate, or a result that another copy has beaten.
    if (!flight) return;
    const { worker } = report;
    if (report.kind === "started") return this.noteStart(flight, worker);
    if (report.kind === "failed") return this.noteFailure(flight, worker, report.reason);
    const fetching = flight.fetching.get(worker) ?? this.collect(flight, report);
    flight.fetching.set(worker, fetching);
    await fetching.finally(() => flight.fetching.delete(worker));
  }

  private async collect(flight: Flight, { worker, parcel, seconds }: Report & { kind: "done" }): Promise<void> {
    // The wait for its turn on the link is not the worker's slowness.
    if (flight.running?.worker === worker) flight.running = undefined;
    flight.transfers++;
    try {
      this.finish(flight, { result: await fetchResult(this.bus, worker, parcel), worker, seconds });
    } catch (error) {
      if (isFault(error, "denied")) this.bus.refuse(error);
      // A broken transfer is no fault of the job's, which the queue gives out again or a later look finds missing.
      else if (!(error instanceof NatsFault))
        this.noteFailure(flight, worker, `its result was refused: ${messageOf(error)}`);
    } finally {
      flight.transfers--;
    }
  }

  /** Throws if the result is bad. */
  private finish(flight: Flight, outcome: Outcome): void {
    if (!this.flights.has(flight.id)) return;
    flight.assignment.deliver(outcome);
    this.flights.delete(flight.id);
    this.pace.record(flight.assignment.cost, outcome.seconds);
    this.queue.release(flight.id);
    if (flight.copies > 1 || flight.starts > 1 || flight.local) this.queue.withdraw(flight.id);
    if (flight.local) this.fallback.cancel(flight.id);
    this.fillWindow();
    if (this.flights.size === 0 && this.round?.held.length === 0) this.end();
  }

  private noteStart(flight: Flight, worker: string): void {
    flight.running = { worker, since: performance.now() };
    if (++flight.starts > 1) flight.assignment.markRetried();
    if (flight.starts - flight.copies < MOST_LOSSES) return;
    this.queue.withdraw(flight.id);
    this.runLocally(flight, `lost its worker ${MOST_LOSSES} times`);
  }

  private noteFailure(flight: Flight, worker: string, reason: string): void {
    if (!this.flights.has(flight.id) || flight.local) return;
    flight.running = undefined;
    if (flight.failedOn.push(worker) >= MOST_FAILURES) {
      this.runLocally(flight, `failed ${MOST_FAILURES} times, last on ${worker} (${reason})`);
    } else {
      this.monitor.warn(`Job ${flight.id} failed on ${worker} (${reason}). Trying again.`);
      this.send(flight, [...flight.failedOn]);
    }
  }

  private runLocally(flight: Flight, why: string): void {
    if (flight.local) return;
    flight.local = true;
    this.queue.release(flight.id);
    flight.assignment.markRetried();
    this.monitor.warn(`Job ${flight.id} ${why}. Running it locally.`);
    this.fallback
      .run(flight.id, flight.assignment.bytes)
      .then((outcome) => outcome && this.finish(flight, outcome))
      .catch((error) => this.end(error));
  }

  private tick(): void {
    this.announce();
    if (!this.round) return;
    try {
      this.outage.observe(this.trouble());
      this.fillWindow();
      this.noteFullStream();
      this.chaseStragglers();
      this.resendLost().catch((error) => this.end(error));
    } catch (error) {
      this.end(error);
    }
  }

  private trouble(): string | undefined {
    const { connected, label } = this.bus;
    if (this.round?.held.length === 0 && [...this.flights.values()].every(({ local }) => local)) return undefined;
    if (!connected) return `Lost the connection to NATS at ${label}`;
    const { refusal } = this.queue;
    // A full stream only slows the compile down, provided that some job is running and will make room.
    const draining = isFull(refusal) && this.roster.all().some(({ running }) => running.length > 0);
    const fault = this.queueError ?? (refusal && !draining ? messageOf(refusal) : undefined);
    // Without workers any stream fills up, so their absence is the cause.
    const missing = describeMissingWorkers(this.roster, label);
    if (!fault || (missing && isFull(refusal))) return missing;
    return `The queue at ${label} is not working (${fault})`;
  }

  private noteFullStream(): void {
    const { refusal } = this.queue;
    if (this.toldFull || !isFull(refusal) || this.roster.idle().length === 0) return;
    this.toldFull = true;
    this.monitor.warn(`Workers are idle for want of room in NATS (${messageOf(refusal)}). Raise its limit.`);
  }

  private chaseStragglers(): void {
    const rate = this.pace.rate();
    const idle = this.round?.held.length === 0 ? this.roster.idle() : [];
    for (const flight of this.flights.values()) {
      const worker = flight.running?.worker;
      if (worker === undefined || flight.local) continue;
      if (flight.isStuck(rate)) this.runLocally(flight, `seems stuck on ${worker}`);
      else if (flight.isStraggling(rate)) {
        const spare = idle.findIndex(({ name }) => name !== worker);
        if (spare < 0) continue;
        idle.splice(spare, 1);
        flight.doubled = true;
        this.send(flight, [worker]);
      }
    }
  }

  /** Finds jobs that no worker has or will get, as after a restart of the server. */
  private async resendLost(): Promise<void> {
    if (this.searching || !this.bus.connected) return;
    this.searching = true;
    const queued = await this.queue.present().catch((error) => messageOf(error));
    this.searching = false;
    this.queueError = typeof queued === "string" ? queued : undefined;
    if (typeof queued === "string") return;

    const running = this.roster.jobsOf(this.name);
    const workersIdle = this.roster.idle().length > 0;
    for (const flight of this.flights.values()) {
      if (!flight.seemsLost({ queued: queued.has(flight.id), running: running.has(flight.id), workersIdle })) continue;
      flight.running = undefined;
      if (++flight.losses < MOST_LOSSES) this.send(flight, []);
      else this.runLocally(flight, `was lost ${MOST_LOSSES} times`);
    }
  }
}
