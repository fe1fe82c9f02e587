/** A result, and who computed it in how long. */
export interface Outcome {
  result: Uint8Array;
  worker: string;
  seconds: number;
}

/** A job as a transport sees it. */
export interface Assignment {
  /** Each reading may encode the job anew. */
  readonly bytes: Uint8Array;
  readonly cost: number;
  /** Takes the result, or throws if it is bad, in which case another may be delivered. */
  deliver(outcome: Outcome): void;
  /** Notes that the job was started more than once. */
  markRetried(): void;
}

export interface Transport {
  /** Starts the jobs in the order given, and resolves when each has been delivered a good result. */
  run(assignments: Assignment[]): Promise<void>;
  close(): Promise<void>;
}
