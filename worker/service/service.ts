import { availableParallelism, hostname, totalmem } from "node:os";
import type { Logger } from "pino";
import type { NatsAccess } from "../../shared/jobs/access.js";
import { MOST_REASON_CHARACTERS, RollCall, Withdrawal, type WorkerState } from "../../shared/jobs/cluster-messages.js";
import { ENGINE_VERSION } from "../../shared/jobs/engine-version.js";
import { JobThread, type ThreadOptions } from "../../shared/jobs/threads/job-thread.js";
import { Bus, processName } from "../../shared/nats/bus.js";
import { isPassing } from "../../shared/nats/fault.js";
import { JobSource } from "../../shared/nats/job-source.js";
import { HEARTBEAT_MS, ROLL_CALL_SUBJECT, WITHDRAW_SUBJECT, WORKERS_SUBJECT } from "../../shared/nats/layout.js";
import { listCompiles } from "../../shared/nats/streams.js";
import { VERSION } from "../../shared/version.js";
import { Lane, type Runner } from "./lane.js";
import { WorkerMetrics } from "./metrics.js";
import { Reporter } from "./reporter.js";

export interface ServiceOptions extends NatsAccess {
  threads: number;
  /** The megabytes that the whole worker may use; by default most of what its machine or container has. */
  memory?: number;
  /** The path of a module that exports `runJob`; by default the compiler's own. */
  jobModule?: string;
  /** Makes what runs each lane's jobs; by default a thread. A benchmark's hundreds of workers cannot afford those. */
  newRunner?: (options: ThreadOptions) => Runner;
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
  private readonly runners: Runner[];
  private readonly lanes: Lane[];
  private readonly source: JobSource;
  private readonly reporter: Reporter;
  private readonly memory: number;
  /** Until then nothing is announced or logged: a worker that fails to start says why once, as it exits. */
  private begun: boolean = false;
  private phase: WorkerState["state"] = "ready";

  private constructor(
    private readonly name: string,
    private readonly bus: Bus,
    private readonly log: Logger,
    options: ServiceOptions,
  ) {
    this.memory = options.memory ?? usableMegabytes();
    this.source = new JobSource(bus, (trouble) => this.noteTrouble(trouble));
    this.reporter = new Reporter(bus, name);
    const context = { name, bus, source: this.source, reporter: this.reporter, log, metrics: this.metrics };
    const { newRunner = (thread: ThreadOptions): Runner => new JobThread(thread) } = options;
    const thread = { jobModule: options.jobModule, heapMb: this.memory };
    this.runners = Array.from({ length: options.threads }, () => newRunner(thread));
    this.lanes = this.runners.map((runner) => new Lane(runner, context));

    this.metrics.gauge("parlut_threads", "Threads that run jobs.", () => options.threads);
    this.metrics.gauge("parlut_busy_threads", "Threads that have a job.", () => this.state().running.length);
    this.metrics.gauge("parlut_connected", "1 while NATS is reachable.", () => Number(bus.connected));
    this.metrics.gauge("parlut_queue_usable", "1 while the queue can give jobs.", () =>
      Number(bus.connected && !this.source.trouble),
    );
    this.metrics.gauge("parlut_queue_depth", "Unfinished jobs in the cluster, for this version.", () =>
      this.queueDepth().catch(() => Number.NaN),
    );
  }

  static async connect(options: ServiceOptions, log: Logger): Promise<WorkerService> {
    const name = processName();
    const bus = await Bus.open(options, `parlut worker ${name}`);
    const service = new WorkerService(name, bus, log.child({ worker: name }), options);
    service.reporter.probe();
    service.source.probe();
    // A fault that may pass, such as an election, is waited out as it would be later on.
    const attaching = service.source.attach().catch((error) => (isPassing(error) ? undefined : bus.explain(error)));
    const refusal = await Promise.race([bus.refused, attaching]);
    if (!refusal) return service;
    await Promise.all([bus.close(), ...service.runners.map((runner) => runner.stop("the worker has stopped"))]);
    throw refusal;
  }

  get connected(): boolean {
    return this.bus.connected;
  }

  state(): WorkerState {
    const { done, failed } = this.metrics.totals;
    const running = this.lanes.flatMap(({ job }) => (job ? [{ compile: job.compile, job: job.job }] : []));
    const identity = { name: this.name, version: VERSION, engine: ENGINE_VERSION };
    const machine = { host: hostname(), cores: availableParallelism(), threads: this.lanes.length };
    const trouble = this.source.trouble?.slice(0, MOST_REASON_CHARACTERS);
    return { ...identity, ...machine, state: this.phase, running, done, failed, trouble };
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
    this.begun = true;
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
    if (this.source.trouble) this.noteTrouble(this.source.trouble);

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
    this.reporter.hurry();
    for (const lane of this.lanes) lane.abandon(true);
  }

  private announce(): void {
    if (this.begun) this.bus.announce(WORKERS_SUBJECT, this.state());
  }

  private noteTrouble(trouble: string | undefined): void {
    if (!this.begun) return;
    if (trouble) this.log.error({ reason: trouble }, "cannot take a job");
    else this.log.info("the queue works again");
    this.announce();
  }

  private heartbeat(): void {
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
