import type { Monitor } from "../monitor.js";
import type { ResultCache } from "./cache/result-cache.js";
import type { Dispatcher, JobCounts, JobRecord, Task } from "./dispatcher.js";
import type { Assignment, Outcome, Transport } from "./transport.js";

/** Hides the round trip to a cache, without holding all of a round's entries in memory at once. */
const LOOKUPS_AT_ONCE = 128;

/** Answers what it can from the cache, hands the rest to a transport, and keeps the books. */
export class RoundDispatcher implements Dispatcher {
  readonly counts: JobCounts = { total: 0, cached: 0, retried: 0 };
  readonly records: JobRecord[] = [];
  private readonly opened: number = performance.now();
  private rounds: number = 0;
  private closing?: Promise<unknown>;

  constructor(
    private readonly transport: Transport,
    private readonly cache: ResultCache | undefined,
    private readonly monitor: Monitor,
  ) {}

  async run<Result>(tasks: Task<Result>[]): Promise<Result[]> {
    const round = this.rounds++;
    const results = new Array<Result>(tasks.length);
    let done = 0;
    const take = (index: number, { result, worker, seconds }: Outcome, cached: boolean): void => {
      const end = (performance.now() - this.opened) / 1000;
      results[index] = tasks[index].accept(result);
      this.records.push({ round, index, cost: tasks[index].cost, worker, start: end - seconds, end, cached });
      this.monitor.progress(++done, tasks.length);
    };

    const assign = async (task: Task<Result>, index: number): Promise<Assignment[]> => {
      const entry = this.cache?.entryFor(task.bytes);
      const result = await entry?.read();
      try {
        if (result) {
          take(index, { result, worker: "cache", seconds: 0 }, true);
          this.counts.cached++;
          return [];
        }
      } catch {
        // An entry that fails the checks is a miss, and the new result replaces it.
      }
      let retried = false;
      const deliver = (outcome: Outcome): void => {
        take(index, outcome, false);
        entry?.write(outcome.result);
      };
      const markRetried = (): void => {
        if (!retried) this.counts.retried++;
        retried = true;
      };
      return [
        {
          get bytes(): Uint8Array {
            return task.bytes;
          },
          cost: task.cost,
          deliver,
          markRetried,
        },
      ];
    };

    this.counts.total += tasks.length;
    this.monitor.progress(0, tasks.length);
    const assignments: Assignment[] = [];
    for (let first = 0; first < tasks.length; first += LOOKUPS_AT_ONCE) {
      const batch = tasks.slice(first, first + LOOKUPS_AT_ONCE);
      const misses = await this.unlessAborted(() => Promise.all(batch.map((task, at) => assign(task, first + at))));
      assignments.push(...misses.flat());
    }
    this.monitor.signal?.throwIfAborted();
    assignments.sort((a, b) => b.cost - a.cost);
    if (assignments.length > 0) await this.unlessAborted(() => this.transport.run(assignments));
    // The caller may now compute for minutes, during which no write would get anywhere.
    await this.cache?.flush();
    return results;
  }

  async close(): Promise<void> {
    this.closing ??= Promise.all([this.transport.close(), this.cache?.close()]);
    await this.closing;
  }

  private unlessAborted<T>(work: () => Promise<T>): Promise<T> {
    const { signal } = this.monitor;
    signal?.throwIfAborted();
    return new Promise((resolve, reject) => {
      const abort = (): void => reject(signal?.reason);
      signal?.addEventListener("abort", abort);
      work()
        .then(resolve, reject)
        .finally(() => signal?.removeEventListener("abort", abort));
    });
  }
}
