import type { NatsAccess, RedisAccess } from "../../shared/jobs/access.js";

/** Where jobs run and where results are kept. None of it shows in a result. */
export interface DispatchOptions extends Partial<NatsAccess>, Partial<RedisAccess> {
  /** Local threads; by default one a core. With `nats`, the most jobs to run at once; by default no limit. */
  jobs?: number;
  /** Seconds to wait for a cluster that has no worker. */
  wait?: number;
  /** Whether to read and write the result cache; by default true. */
  cache?: boolean;
  /** The local cache's folder; by default parlut/ under XDG_CACHE_HOME or ~/.cache. */
  cacheDir?: string;
  /** The local cache's limit in megabytes. */
  cacheSize?: number;
}

/** Long enough for an autoscaler to bring up a first worker. */
export const DEFAULT_WAIT_SECONDS = 120;

export const DEFAULT_CACHE_MEGABYTES = 1024;
