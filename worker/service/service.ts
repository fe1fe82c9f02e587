import { availableParallelism, hostname, totalmem } from "node:os";
import type { Logger } from "pino";
import type { NatsAccess } from "../../shared/jobs/access.js";
import { RollCall, Withdrawal, type WorkerState } from "../../shared/jobs/cluster-messages.js";
import { ENGINE_VERSION } from "../../shared/jobs/engine-version.js";
import { JobThread } from "../../shared/jobs/threads/job-thread.js";
import { Bus, processName } from "../../shared/nats/bus.js";
import { JobSource } from "../../shared/nats/job-source.js";
import { HEARTBEAT_MS, ROLL_CALL_SUBJECT, WITHDRAW_SUBJECT, WORKERS_SUBJECT } from "../../shared/nats/layout.js";
import { listCompiles } from "../../shared/nats/streams.js";
import { VERSION } from "../../shared/version.js";
import { Lane } from "./lane.js";
import { WorkerMetrics } from "./metrics.js";

export interface ServiceOptions extends NatsAccess {
  threads: number;
  /** The megabytes that the whole worker may use; by default most of what its machine or container has. */
  memory?: number;
  /** The path of a module that exports `runJob`; by default the compiler's own. */
  jobModule?: string;
}

/** Leaves a margin in which to stop a job before the kernel stops the whole worker. */
const USABLE_MEMORY_SHARE = 0.85;
const MEMORY_CHECK_MS = 50;

function usableMegabytes(): number {
  return Math.floor((Math.min(process.constrainedMemory() || totalmem(), totalmem()) * USABLE_MEMORY_SHARE) / 2 ** 20);
}

/** A stateless worker. Jobs run on threads, which leaves this one free for heartbeats. */
export class WorkerService {
  readonly metrics: WorkerMetrics = new WorkerMetrics();
  private readonly lanes: Lane[];
  private readonly memory: number;
  private phase: WorkerState["state"] = "ready";

  private constructor(
    private readonly name: string,
    private readonly bus: Bus,
    private readonly source: JobSource,
    private readonly log: Logger,
    options: ServiceOptions,
  ) {
    this.memory = options.memory ?? usableMegabytes();
    const context = { name, bus, source, log, metrics: this.metrics };
    const thread = { jobModule: options.jobModule, heapMb: this.memory };
    this.lanes = Array.from({ length: options.threads }, () => new Lane(new JobThread(thread), context));

    this.metrics.gauge("parlut_threads", "Threads that run jobs.", () => options.threads);
    this.metrics.gauge("parlut_busy_threads", "Threads that have a job.", () => this.state().running.length);
    this.metrics.gauge("parlut_connected", "1 while NATS is reachable.", () => Number(bus.connected));
    this.metrics.gauge("parlut_queue_depth", "Unfinished jobs in the cluster, for this version.", () =>
      this.queueDepth().catch(() => Number.NaN),
    );
  }

  static async connect(options: ServiceOptions, log: Logger): Promise<WorkerService> {
    const name = processName();
    const bus = await Bus.open(options, `parlut worker ${name}`);
    const source = new JobSource(bus);
    try {
      await source.attach();
    } catch (error) {
      await bus.close();
      throw bus.explain(error);
    }
    return new WorkerService(name, bus, source, log.child({ worker: name }), options);
  }

  get connected(): boolean {
    return this.bus.connected;
  }

  state(): WorkerState {
    const { done, failed } = this.metrics.totals;
    const running = this.lanes.flatMap(({ job }) => (job ? [{ compile: job.compile, job: job.job }] : []));
    const identity = { name: this.name, version: VERSION, engine: ENGINE_VERSION };
    const machine = { host: hostname(), cores: availableParallelism(), threads: this.lanes.length };
    return { ...identity, ...machine, state: this.phase, running, done, failed };
  }

  /** Counts what coordinators hold back too, which the stream does not show. */
  async queueDepth(): Promise<number> {
    if (!this.connected) throw new Error("NATS is not reachable");
    const compiles = (await listCompiles(this.bus)).filter(({ engine }) => engine === ENGINE_VERSION);
    return compiles.reduce((sum, { total, done }) => sum + total - done, 0);
  }

  /** Works until it has drained. Rejects if the server turns the worker away. */
  async run(): Promise<void> {
    const { bus, log } = this;
    bus.listen(ROLL_CALL_SUBJECT, RollCall, () => this.announce());
    bus.listen(WITHDRAW_SUBJECT, Withdrawal, (withdrawal) => this.withdraw(withdrawal));
    bus.onLink((connected) => (connected ? log.info("reconnected to NATS") : log.warn("lost NATS; reconnecting")));
    const timers = [
      setInterval(() => this.heartbeat(), HEARTBEAT_MS),
      setInterval(() => this.checkMemory(), MEMORY_CHECK_MS),
    ];
    const drained = Promise.all(this.lanes.map((lane) => lane.run()));
    this.announce();
    log.info({ nats: bus.label, threads: this.lanes.length, version: VERSION, engine: ENGINE_VERSION }, "ready");

    const refusal = await Promise.race([drained.then(() => undefined), bus.refused]);
    this.halt();
    await drained;
    for (const timer of timers) clearInterval(timer);
    this.phase = "gone";
    this.announce();
    await bus.close();
    log.info("stopped");
    if (refusal) throw refusal;
  }

  /** Takes no more jobs, and stops when those in hand are finished. */
  drain(): void {
    if (this.phase !== "ready") return;
    this.phase = "draining";
    this.log.info({ running: this.state().running.length }, "draining");
    for (const lane of this.lanes) lane.drain();
    this.source.close();
    this.announce();
  }

  /** Stops now, handing the running jobs back to the queue. */
  halt(): void {
    this.drain();
    for (const lane of this.lanes) lane.abandon(true);
  }

  private announce(): void {
    this.bus.announce(WORKERS_SUBJECT, this.state());
  }

  private heartbeat(): void {
    if (!this.connected || this.bus.client.isClosed()) return;
    for (const lane of this.lanes) lane.renew();
    this.announce();
  }

  private withdraw({ compile, job }: Withdrawal): void {
    for (const lane of this.lanes) {
      if (lane.job?.compile === compile && (job === undefined || lane.job.job === job)) lane.abandon(false);
    }
  }

  /** Typed arrays lie outside a thread's heap limit, and nothing tells whose they are, so every running job fails. */
  private checkMemory(): void {
    if (!this.lanes.some((lane) => lane.job) || process.memoryUsage.rss() <= this.memory * 2 ** 20) return;
    for (const lane of this.lanes) lane.interrupt(`out of memory: the worker passed its limit of ${this.memory} MB`);
  }
}
