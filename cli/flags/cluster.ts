import { type Command, Option } from "commander";
import {
  DEFAULT_CACHE_MEGABYTES,
  DEFAULT_WAIT_SECONDS,
  type DispatchOptions,
} from "../../coordinator/dispatch/options.js";
import { InputError } from "../../shared/errors.js";
import type { NatsAccess } from "../../shared/jobs/access.js";
import { wholeNumber } from "../parse-flags.js";

/** More threads than any one machine has cores for. */
export const MOST_THREADS = 1024;

function setting(flags: string, description: string, variable: string): Option {
  return new Option(flags, description).env(variable);
}

/** The flags that say how to reach NATS. `natsAccessFrom` reads them. */
export function addNatsFlags(command: Command): Command {
  return command
    .addOption(setting("--nats <url>", "the cluster's NATS server: nats://[user:password@]host:port", "PARLUT_NATS"))
    .addOption(setting("--nats-creds <file>", "a NATS credentials file", "PARLUT_NATS_CREDS"))
    .addOption(setting("--nats-ca <file>", "the authority behind the server's TLS certificate", "PARLUT_NATS_CA"))
    .addOption(setting("--nats-cert <file>", "a TLS client certificate", "PARLUT_NATS_CERT"))
    .addOption(setting("--nats-key <file>", "that certificate's key", "PARLUT_NATS_KEY"))
    .addOption(setting("--nats-domain <name>", "the JetStream domain, if not the server's own", "PARLUT_NATS_DOMAIN"));
}

/** The flags that say where jobs run and where results are kept. `dispatchOptionsFrom` reads them. */
export function addClusterFlags(command: Command): Command {
  command.option(
    "-j, --jobs <n>",
    "local threads (default: all cores); on a cluster, the most jobs at once",
    wholeNumber(1, MOST_THREADS),
  );
  return addNatsFlags(command)
    .option("--wait <seconds>", "how long to wait for a cluster without workers", wholeNumber(0), DEFAULT_WAIT_SECONDS)
    .addOption(setting("--redis <url>", "keep results in Redis: redis://[:password@]host:port", "PARLUT_REDIS"))
    .addOption(setting("--redis-ca <file>", "the authority behind Redis's TLS certificate", "PARLUT_REDIS_CA"))
    .option("--no-cache", "neither read nor write the result cache")
    .addOption(setting("--cache-dir <dir>", "the local cache (default: ~/.cache/parlut)", "PARLUT_CACHE_DIR"))
    .addOption(
      setting("--cache-size <megabytes>", "the local cache's limit", "PARLUT_CACHE_SIZE")
        .argParser(wholeNumber(1))
        .default(DEFAULT_CACHE_MEGABYTES),
    );
}

/** Picks the dispatcher's options out of a command's parsed flags. An empty variable counts as unset. */
export function dispatchOptionsFrom(flags: DispatchOptions): DispatchOptions {
  const { jobs, wait, cache, cacheSize } = flags;
  const options: DispatchOptions = { jobs, wait, cache, cacheSize };
  for (const name of [
    "nats",
    "natsCreds",
    "natsCa",
    "natsCert",
    "natsKey",
    "natsDomain",
    "redis",
    "redisCa",
    "cacheDir",
  ] as const) {
    options[name] = flags[name] || undefined;
  }
  return options;
}

/** For the commands that can do nothing without a cluster. */
export function natsAccessFrom(flags: Partial<NatsAccess>): NatsAccess {
  const { nats, natsCreds, natsCa, natsCert, natsKey, natsDomain } = dispatchOptionsFrom(flags);
  if (nats === undefined) throw new InputError("Name the cluster with --nats URL, or in PARLUT_NATS.");
  return { nats, natsCreds, natsCa, natsCert, natsKey, natsDomain };
}
