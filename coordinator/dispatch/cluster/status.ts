import { setTimeout as sleep } from "node:timers/promises";
import { ClusterError } from "../../../shared/errors.js";
import type { NatsAccess } from "../../../shared/jobs/access.js";
import type { WorkerState } from "../../../shared/jobs/cluster-messages.js";
import { ENGINE_VERSION } from "../../../shared/jobs/engine-version.js";
import { Bus } from "../../../shared/nats/bus.js";
import { HEARTBEAT_MS, JOB_STREAM, jobSubject } from "../../../shared/nats/layout.js";
import { type ListedCompile, listCompiles, subjectsIn } from "../../../shared/nats/streams.js";
import { VERSION } from "../../../shared/version.js";
import { Roster } from "./roster.js";

export interface ClusterStatus {
  server: string;
  /** This program's own version and engine. A worker is compatible if its engine is the same. */
  version: string;
  engine: string;
  workers: (WorkerState & { compatible: boolean })[];
  /** Jobs being computed, jobs waiting in the stream, and jobs that coordinators have yet to send. */
  queue: { running: number; queued: number; held: number };
  compiles: ListedCompile[];
}

function byName(a: { name: string }, b: { name: string }): number {
  return a.name < b.name ? -1 : 1;
}

/** Looks at a cluster without changing it. Takes a second, in which every worker gets to answer. */
export async function clusterStatus(access: NatsAccess): Promise<ClusterStatus> {
  const bus = await Bus.open(access, "parlut status");
  try {
    const roster = new Roster(bus);
    roster.listen();
    const refusal = await Promise.race([bus.refused, sleep(HEARTBEAT_MS)]);
    if (refusal) throw refusal;
    const [compiles, jobs] = await Promise.all([listCompiles(bus), subjectsIn(bus, JOB_STREAM, jobSubject("*"))]);
    const workers = roster.all().map((worker) => ({ ...worker, compatible: worker.engine === ENGINE_VERSION }));
    const running = workers.reduce((sum, worker) => sum + worker.running.length, 0);
    const unfinished = compiles.reduce((sum, { total, done }) => sum + total - done, 0);
    const queued = Math.max(0, jobs.length - running);
    return {
      server: bus.label,
      version: VERSION,
      engine: ENGINE_VERSION,
      workers: workers.sort(byName),
      queue: { running, queued, held: Math.max(0, unfinished - running - queued) },
      compiles: compiles.sort(byName),
    };
  } catch (error) {
    throw error instanceof ClusterError ? error : bus.explain(error);
  } finally {
    await bus.close();
  }
}
