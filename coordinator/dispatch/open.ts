import { availableParallelism } from "node:os";
import { defaultCacheFolder, FolderStore } from "../cache/folder-store.js";
import { ResultCache } from "../cache/result-cache.js";
import type { Monitor } from "../monitor.js";
import type { Dispatcher } from "./dispatcher.js";
import { DEFAULT_CACHE_MEGABYTES, type DispatchOptions } from "./options.js";
import { RoundDispatcher } from "./round-dispatcher.js";
import { ThreadTransport } from "./thread-transport.js";

/** Starts the threads or connects to the cluster. The caller closes the dispatcher, whatever happens. */
export async function openDispatcher(options: DispatchOptions, monitor: Monitor): Promise<Dispatcher> {
  const limit = (options.cacheSize ?? DEFAULT_CACHE_MEGABYTES) * 2 ** 20;
  const store = new FolderStore(options.cacheDir ?? defaultCacheFolder(), limit);
  const cache = options.cache === false ? undefined : new ResultCache(store, monitor);
  return new RoundDispatcher(new ThreadTransport(options.jobs ?? availableParallelism()), cache, monitor);
}
