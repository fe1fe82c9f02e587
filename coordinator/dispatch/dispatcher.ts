/** An encoded job, and how to take its result. */
export interface Task<Result> {
  bytes: Uint8Array;
  /** Relative running time: the costliest start first. */
  cost: number;
  /** Decodes and checks a result, and throws if it is malformed or wrong. */
  accept(result: Uint8Array): Result;
}

export interface JobCounts {
  total: number;
  cached: number;
  retried: number;
}

/** Runs jobs somewhere. Where and in what order never shows in the results. */
export interface Dispatcher {
  readonly counts: JobCounts;
  /** Runs one round, and returns the results in the order of the tasks. */
  run<Result>(tasks: Task<Result>[]): Promise<Result[]>;
  close(): Promise<void>;
}
