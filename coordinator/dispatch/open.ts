import { availableParallelism } from "node:os";
import type { Monitor } from "../monitor.js";
import { defaultCacheFolder, FolderStore } from "./cache/folder-store.js";
import { ResultCache, type Store } from "./cache/result-cache.js";
import type { Dispatcher } from "./dispatcher.js";
import { DEFAULT_CACHE_MEGABYTES, DEFAULT_WAIT_SECONDS, type DispatchOptions } from "./options.js";
import { RoundDispatcher } from "./round-dispatcher.js";
import { ThreadTransport } from "./thread-transport.js";
import type { Transport } from "./transport.js";

/** Starts the threads or connects to the cluster. The caller closes the dispatcher, whatever happens. */
export async function openDispatcher(options: DispatchOptions, monitor: Monitor): Promise<Dispatcher> {
  const [transport, store] = await Promise.allSettled([openTransport(options, monitor), openStore(options)]);
  if (transport.status === "rejected" || store.status === "rejected") {
    const parts = [transport, store];
    await Promise.all(parts.map((part) => part.status === "fulfilled" && part.value?.close()));
    throw parts.find((part) => part.status === "rejected")?.reason;
  }
  return new RoundDispatcher(transport.value, store.value && new ResultCache(store.value, monitor), monitor);
}

async function openTransport(options: DispatchOptions, monitor: Monitor): Promise<Transport> {
  const { nats, wait = DEFAULT_WAIT_SECONDS } = options;
  if (!nats) return new ThreadTransport(options.jobs ?? availableParallelism());
  const { ClusterTransport } = await import("./cluster/cluster-transport.js");
  return ClusterTransport.connect({ ...options, nats, wait }, monitor);
}

async function openStore(options: DispatchOptions): Promise<Store | undefined> {
  const { redis, redisCa, cacheSize = DEFAULT_CACHE_MEGABYTES } = options;
  if (options.cache === false) return undefined;
  if (!redis) return new FolderStore(options.cacheDir ?? defaultCacheFolder(), cacheSize * 2 ** 20);
  const { RedisStore } = await import("./cache/redis-store.js");
  return RedisStore.connect({ redis, redisCa });
}
