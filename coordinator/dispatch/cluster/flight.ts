import type { Assignment } from "../transport.js";

/** A job has overrun when it has taken this many times its due, and at least this long. */
interface Overrun {
  factor: number;
  seconds: number;
}

/** Worth a second copy on an idle worker. Costs are rough, so a smaller factor would double sound jobs. */
const STRAGGLING: Overrun = { factor: 3, seconds: 3 };

/** Its worker is taken to be stuck, although the heartbeats go on. */
const STUCK: Overrun = { factor: 30, seconds: 600 };

/** Looks, a heartbeat apart, before a job that is not in the stream is lost. One may come before the job is stored. */
const LOOKS_ABSENT = 2;

/** The same for a job that lies in the stream while workers are idle. A redelivery comes well within this. */
const LOOKS_NEGLECTED = 15;

/** What one look at the cluster shows of a job. */
interface Sighting {
  queued: boolean;
  running: boolean;
  workersIdle: boolean;
}

/** A job between being sent to the cluster and being finished. */
export class Flight {
  /** Copies put on the queue, and how many of them a worker has begun. A redelivery is another start. */
  copies: number = 0;
  starts: number = 0;
  /** The worker that began it last, and when. */
  running?: { worker: string; since: number };
  /** Transfers to or from the server that are under way. Meanwhile the job is not missed. */
  transfers: number = 0;
  /** By worker, the results that are being fetched. A worker repeats its report for as long as it waits. */
  readonly fetching: Map<string, Promise<void>> = new Map();
  /** Copies that vanished. */
  losses: number = 0;
  /** The workers that failed it or returned a bad result. */
  readonly failedOn: string[] = [];
  /** Whether a second copy was sent because the first was slow. */
  doubled: boolean = false;
  /** Whether the coordinator has taken it on itself. */
  local: boolean = false;
  /** Successive looks that found it going nowhere. */
  private misses: number = 0;

  constructor(
    readonly id: number,
    readonly assignment: Assignment,
  ) {}

  /** `rate` is the usual seconds for a unit of cost, if that is known yet. */
  isStraggling(rate: number | undefined): boolean {
    return rate !== undefined && !this.doubled && this.hasOverrun(STRAGGLING, rate);
  }

  isStuck(rate: number | undefined): boolean {
    return this.hasOverrun(STUCK, rate ?? 0);
  }

  /** Takes in one look. After saying yes, it starts counting afresh. */
  seemsLost({ queued, running, workersIdle }: Sighting): boolean {
    const inHand = running || this.local || this.transfers > 0 || (queued && !workersIdle);
    this.misses = inHand ? 0 : this.misses + 1;
    if (this.misses < (queued ? LOOKS_NEGLECTED : LOOKS_ABSENT)) return false;
    this.misses = 0;
    return true;
  }

  private hasOverrun({ factor, seconds }: Overrun, rate: number): boolean {
    const elapsed = this.running ? (performance.now() - this.running.since) / 1000 : 0;
    return elapsed > Math.max(seconds, factor * this.assignment.cost * rate);
  }
}
