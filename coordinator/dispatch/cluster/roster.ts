import { WorkerState } from "../../../shared/jobs/cluster-messages.js";
import { ENGINE_VERSION } from "../../../shared/jobs/engine-version.js";
import type { Bus } from "../../../shared/nats/bus.js";
import { ROLL_CALL_SUBJECT, SILENCE_MS, WORKERS_SUBJECT } from "../../../shared/nats/layout.js";

/** The threads with which a worker will take our jobs. */
function threadsOf({ engine, state, trouble, threads }: WorkerState): number {
  return engine === ENGINE_VERSION && state === "ready" && !trouble ? threads : 0;
}

/** The workers that have been heard from lately. */
export class Roster {
  private readonly heard: Map<string, { state: WorkerState; at: number }> = new Map();
  private stopListening?: () => void;
  private threadCount?: number;

  /** `onGrowth` is called whenever the pool may have gained threads. */
  constructor(
    private readonly bus: Bus,
    private readonly onGrowth?: () => void,
  ) {}

  listen(): void {
    this.stopListening ??= this.bus.listen(WORKERS_SUBJECT, WorkerState, (state) => this.hear(state));
    this.bus.announce(ROLL_CALL_SUBJECT, {});
  }

  /** For while this thread computes: a large pool's unread heartbeats would get it dropped as a slow consumer. */
  pause(): void {
    this.stopListening?.();
    this.stopListening = undefined;
  }

  /** Workers of every version. */
  all(): WorkerState[] {
    const oldest = performance.now() - SILENCE_MS;
    for (const [name, { at }] of this.heard) if (at < oldest) this.heard.delete(name);
    this.threadCount = undefined;
    return Array.from(this.heard.values(), ({ state }) => state);
  }

  /** Workers that compute what this program would. */
  compatible(): WorkerState[] {
    return this.all().filter(({ engine }) => engine === ENGINE_VERSION);
  }

  /** The workers that could begin one of our jobs now. */
  idle(): WorkerState[] {
    return this.compatible().filter((worker) => worker.running.length < threadsOf(worker));
  }

  /** The jobs of one compile that workers say they are running. */
  jobsOf(compile: string): Set<number> {
    const running = this.compatible().flatMap((worker) => worker.running);
    return new Set(running.filter((entry) => entry.compile === compile).map(({ job }) => job));
  }

  /** The threads that will take our jobs. It is asked after every result, so it is counted only after a change. */
  threads(): number {
    this.threadCount ??= this.all().reduce((sum, worker) => sum + threadsOf(worker), 0);
    return this.threadCount;
  }

  private hear(state: WorkerState): void {
    const last = this.heard.get(state.name);
    const gain = threadsOf(state) - (last ? threadsOf(last.state) : 0);
    if (state.state === "gone") this.heard.delete(state.name);
    else this.heard.set(state.name, { state, at: performance.now() });
    if (this.threadCount !== undefined) this.threadCount += gain;
    if (gain > 0) this.onGrowth?.();
  }
}
