import { ClusterError } from "../../../shared/errors.js";
import { ENGINE_VERSION } from "../../../shared/jobs/engine-version.js";
import { HEARTBEAT_MS } from "../../../shared/nats/layout.js";
import { VERSION } from "../../../shared/version.js";
import type { Monitor } from "../../monitor.js";
import type { Roster } from "./roster.js";

/** Enough to recognise the culprits by. */
const WORKERS_NAMED = 3;

/** Says that there is no worker for us, or returns undefined if there is one. */
export function describeMissingWorkers(roster: Roster, server: string): string | undefined {
  const ours = roster.compatible();
  if (ours.some(({ trouble }) => !trouble)) return undefined;
  if (ours.length > 0) return `No worker at ${server} can take a job (${ours[0].name}: ${ours[0].trouble})`;
  const others = roster.all().map(({ name, version, engine }) => `${name} has ${version}+${engine}`);
  if (others.length === 0) return `No workers are connected to ${server}`;
  const named = others.slice(0, WORKERS_NAMED).join(", ") + (others.length > WORKERS_NAMED ? ", …" : "");
  return `No workers of version ${VERSION}+${ENGINE_VERSION} are connected to ${server} (${named})`;
}

/** Times how long the cluster has been unable to work, tells the user, and gives up in the end. */
export class Outage {
  private since?: number;
  private told?: string;

  constructor(
    private readonly patienceSeconds: number,
    private readonly monitor: Monitor,
  ) {}

  /** Takes what is wrong at present, if anything. Throws when that has lasted too long. */
  observe(trouble: string | undefined): void {
    if (trouble === undefined) {
      if (this.told) this.monitor.notice("The cluster is ready.");
      this.since = this.told = undefined;
      return;
    }
    this.since ??= performance.now();
    const waited = performance.now() - this.since;
    // One look may come just before the heartbeats that piled up while this thread was computing.
    if (waited < HEARTBEAT_MS / 2) return;
    const left = this.patienceSeconds - waited / 1000;
    if (left <= 0) throw new ClusterError(`${trouble}. Gave up after ${this.patienceSeconds} s; see --wait.`);
    if (trouble !== this.told) this.monitor.warn(`${trouble}. Waiting up to ${this.patienceSeconds} s.`);
    this.told = trouble;
  }
}
