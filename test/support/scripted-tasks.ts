import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { ClusterTransport } from "../../coordinator/dispatch/cluster/cluster-transport.js";
import { RoundDispatcher } from "../../coordinator/dispatch/round-dispatcher.js";
import { ThreadTransport } from "../../coordinator/dispatch/thread-transport.js";
import { Monitor } from "../../coordinator/monitor.js";
import { scratchFolder } from "./cli.js";
import { SCRIPTED_JOB } from "./cluster.js";

/** A job for scripted-job.mjs. Accepting its result checks every byte, and gives the job's id. */
export function task(id, { cost = 1, size = 0, ...script } = {}) {
  const padding = Buffer.from(Uint8Array.from({ length: size }, (_, index) => (index * index) % 251));
  const bytes = Buffer.concat([Buffer.from(`${JSON.stringify({ id, ...script })}\n`), padding]);
  const accept = (result) => {
    if (!bytes.equals(Uint8Array.from(result).reverse())) throw new Error("wrong result");
    return id;
  };
  return { bytes, cost, accept };
}

export function ids(count) {
  return Array.from({ length: count }, (_, id) => id);
}

/** A scripted job that is given this file's path waits until `open` is called. */
export function closedGate() {
  const path = join(scratchFolder(), "gate");
  return { path, open: () => writeFileSync(path, "") };
}

function dispatcherOn(transport, monitor, cache) {
  const dispatcher = new RoundDispatcher(transport, cache, monitor);
  onTestFinished(() => dispatcher.close());
  return Object.assign(dispatcher, { warnings: monitor.warnings });
}

export function threadDispatcher(threads, { monitor = new Monitor(), cache = undefined, heapMb = undefined } = {}) {
  return dispatcherOn(new ThreadTransport(threads, { jobModule: SCRIPTED_JOB, heapMb }), monitor, cache);
}

export async function clusterDispatcher(nats, options = {}) {
  const monitor = new Monitor();
  const transport = await ClusterTransport.connect({ nats, wait: 200, jobModule: SCRIPTED_JOB, ...options }, monitor);
  return dispatcherOn(transport, monitor, undefined);
}
