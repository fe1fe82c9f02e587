import { pino } from "pino";
import { LocalCluster } from "../../cli/cluster/local-cluster.js";
import type { ThreadReply } from "../../shared/jobs/threads/messages.js";
import type { Runner } from "../../worker/service/lane.js";
import { WorkerService } from "../../worker/service/service.js";

/** What a stand-in makes of a job, and how long it pretends to compute. */
export type Pretence = (job: Uint8Array, worker: number) => { result: Uint8Array; seconds: number; onEnd?: () => void };

function runnerFor(worker: number, pretend: Pretence): Runner {
  let end: ((reply: ThreadReply) => void) | undefined;
  const run = (job: Uint8Array): Promise<ThreadReply> =>
    new Promise((resolve) => {
      const { result, seconds, onEnd } = pretend(job, worker);
      const timer = setTimeout(() => end?.({ result, seconds }), seconds * 1000);
      end = (reply: ThreadReply): void => {
        end = undefined;
        clearTimeout(timer);
        onEnd?.();
        resolve(reply);
      };
    });
  return { run, stop: async (failure: string): Promise<void> => end?.({ failure }) };
}

/** Real workers, each with its own connection, that sleep where a thread would compute. Returns how to stop them. */
export async function startStandIns(nats: string, count: number, pretend: Pretence): Promise<() => Promise<void>> {
  const log = pino({ level: "warn" });
  const services: WorkerService[] = [];
  const running: Promise<void>[] = [];
  for (let worker = 0; worker < count; worker++) {
    const service = await WorkerService.connect({ nats, threads: 1, newRunner: () => runnerFor(worker, pretend) }, log);
    services.push(service);
    running.push(service.run());
  }
  return async (): Promise<void> => {
    for (const service of services) service.halt();
    await Promise.all(running);
  };
}

/** Runs `work` against a NATS server and a Redis server on loopback. */
export async function withServers<T>(work: (nats: string, redis: string) => Promise<T>): Promise<T> {
  const cluster = new LocalCluster({ workers: 0, threads: 1, host: "127.0.0.1", port: 0, redisPort: 0 });
  // The servers have process groups of their own, so Ctrl-C would leave them running.
  const interrupt = (): void => void cluster.stop().then(() => process.exit(1));
  process.once("SIGINT", interrupt).once("SIGTERM", interrupt);
  try {
    const { nats, redis } = await cluster.start();
    return await work(nats, redis);
  } finally {
    await cluster.stop();
  }
}
