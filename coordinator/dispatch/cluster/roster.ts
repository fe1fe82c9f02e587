import { WorkerState } from "../../../shared/jobs/cluster-messages.js";
import { ENGINE_VERSION } from "../../../shared/jobs/engine-version.js";
import type { Bus } from "../../../shared/nats/bus.js";
import { ROLL_CALL_SUBJECT, SILENCE_MS, WORKERS_SUBJECT } from "../../../shared/nats/layout.js";

/** The workers that have been heard from lately. */
export class Roster {
  private readonly heard: Map<string, { state: WorkerState; at: number }> = new Map();

  /** `onJoin` is called for each worker that appears. */
  constructor(bus: Bus, onJoin?: () => void) {
    bus.listen(WORKERS_SUBJECT, WorkerState, (state) => {
      const known = this.heard.has(state.name);
      if (state.state === "gone") this.heard.delete(state.name);
      else this.heard.set(state.name, { state, at: performance.now() });
      if (!known) onJoin?.();
    });
    bus.announce(ROLL_CALL_SUBJECT, {});
  }

  /** Workers of every version. */
  all(): WorkerState[] {
    const oldest = performance.now() - SILENCE_MS;
    for (const [name, { at }] of this.heard) if (at < oldest) this.heard.delete(name);
    return Array.from(this.heard.values(), ({ state }) => state);
  }

  /** Workers that compute what this program would. */
  compatible(): WorkerState[] {
    return this.all().filter(({ engine }) => engine === ENGINE_VERSION);
  }

  /** The workers that could begin one of our jobs now. */
  idle(): WorkerState[] {
    return this.compatible().filter(({ state, threads, running }) => state === "ready" && running.length < threads);
  }

  /** The jobs of one compile that workers say they are running. */
  jobsOf(compile: string): Set<number> {
    const running = this.compatible().flatMap((worker) => worker.running);
    return new Set(running.filter((entry) => entry.compile === compile).map(({ job }) => job));
  }

  /** The threads that will take our jobs. */
  threads(): number {
    return this.compatible().reduce((sum, { state, threads }) => sum + (state === "ready" ? threads : 0), 0);
  }
}
