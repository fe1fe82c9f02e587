/** An encoded job, and how to take its result. */
export interface Task<Result> {
  /** Read only when needed, and not kept. A getter that encodes spares a round the memory of all its jobs at once. */
  readonly bytes: Uint8Array;
  /** Relative running time: the costliest start first. */
  cost: number;
  /** Decodes and checks a result, and throws if it is malformed or wrong. */
  accept(result: Uint8Array): Result;
}

export interface JobCounts {
  total: number;
  cached: number;
  /** Jobs that were started more than once. */
  retried: number;
}

/** Where and when one job ran. Times are seconds since the dispatcher was opened. */
export interface JobRecord {
  /** Counted from 0. */
  round: number;
  /** The task's place in its round. */
  index: number;
  cost: number;
  worker: string;
  start: number;
  end: number;
  cached: boolean;
}

/** Runs jobs somewhere. Where and in what order never shows in the results. */
export interface Dispatcher {
  readonly counts: JobCounts;
  readonly records: JobRecord[];
  /** Runs one round, and returns the results in the order of the tasks. */
  run<Result>(tasks: Task<Result>[]): Promise<Result[]>;
  /** Withdraws unfinished jobs, and releases threads and connections. Call it after any ending; twice is harmless. */
  close(): Promise<void>;
}
