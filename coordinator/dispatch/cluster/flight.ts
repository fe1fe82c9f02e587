import type { Assignment } from "../transport.js";

/** A job between being sent to the cluster and being finished. */
export class Flight {
  /** Copies put on the queue, and how many of them a worker has begun. A redelivery is another start. */
  copies: number = 0;
  starts: number = 0;
  /** The worker that began it last, and when. */
  running?: { worker: string; since: number };
  /** Transfers to or from the server that are under way. Meanwhile the job is not missed. */
  transfers: number = 0;
  /** Successive looks at the queue that did not find it. */
  misses: number = 0;
  /** Copies that vanished, and why the last one could not be sent, if that is known. */
  losses: number = 0;
  sendError?: string;
  /** The workers that failed it or returned a bad result. */
  readonly failedOn: string[] = [];
  /** Whether a second copy was sent because the first was slow. */
  doubled: boolean = false;
  /** Whether the coordinator has taken it on itself. */
  local: boolean = false;

  constructor(
    readonly id: number,
    readonly assignment: Assignment,
  ) {}

  /** Seconds since a worker began it; 0 if it is waiting. */
  elapsed(): number {
    return this.running ? (performance.now() - this.running.since) / 1000 : 0;
  }
}
