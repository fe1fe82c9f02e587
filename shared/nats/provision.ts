/** Finds the streams, or makes them in the best form that the servers and the account allow. */
import { DiscardPolicy, nanos, RetentionPolicy, StorageType, type StreamConfig, type StreamInfo } from "nats";
import type { Bus } from "./bus.js";
import { isFault, NatsFault, tolerate } from "./fault.js";
import { callApi, STREAM_NOT_FOUND } from "./jetstream.js";
import {
  COMPILE_EXPIRY_MS,
  COMPILE_STREAM,
  compileSubject,
  EXPIRY_MS,
  JOB_STREAM,
  jobSubject,
  PAYLOAD_PREFIX,
  PAYLOAD_STREAM,
} from "./layout.js";

const NAME_IN_USE = 10058;
const MAX_BYTES_REQUIRED = 10113;

/** The fewest that survive the loss of a server. */
const REPLICAS = 3;

/** Marks the streams that we may change. Any other is the operator's, and is left alone. */
const OURS = "Made by parlut";

interface Plan {
  config: Partial<StreamConfig> & { name: string };
  /** The megabytes to reserve where the account demands a limit: the first that it has room for. */
  sizes: number[];
}

const BULK_SIZES: number[] = [512, 128, 32, 8, 2];

const JOBS: Plan = {
  config: {
    name: JOB_STREAM,
    subjects: [jobSubject("*")],
    retention: RetentionPolicy.Workqueue,
    discard: DiscardPolicy.New,
    max_age: nanos(EXPIRY_MS),
  },
  sizes: BULK_SIZES,
};

const COMPILES: Plan = {
  config: {
    name: COMPILE_STREAM,
    subjects: [compileSubject("*")],
    max_msgs_per_subject: 1,
    max_age: nanos(COMPILE_EXPIRY_MS),
  },
  sizes: [1],
};

/** A full object store, because earlier versions on the same server use it as one. */
const PAYLOADS: Plan = {
  config: {
    name: PAYLOAD_STREAM,
    subjects: [`${PAYLOAD_PREFIX}.C.>`, `${PAYLOAD_PREFIX}.M.>`],
    discard: DiscardPolicy.New,
    allow_rollup_hdrs: true,
    max_age: nanos(EXPIRY_MS),
  },
  sizes: BULK_SIZES,
};

/**
 * Best first. One server keeps the streams in memory, since coordinators send again whatever is lost. Replicas go in
 * files, because one that restarts empty has forgotten its votes, and can then split its group.
 */
function* forms(sizes: (number | undefined)[]): Iterable<Partial<StreamConfig>> {
  const { File, Memory } = StorageType;
  for (const replicas of [REPLICAS, 1]) {
    for (const size of sizes) {
      for (const storage of replicas > 1 ? [File, Memory] : [Memory, File]) {
        yield { num_replicas: replicas, storage, max_bytes: size && size * 2 ** 20 };
      }
    }
  }
}

/** The server's limits are not published to an account, so the only way to learn them is to ask. */
async function create(bus: Bus, plan: Plan, limited: boolean = false): Promise<StreamInfo> {
  const { name } = plan.config;
  const causes = new Set<string>();
  for (const form of forms(limited ? plan.sizes : [undefined])) {
    try {
      return await callApi(bus, `STREAM.CREATE.${name}`, { ...plan.config, ...form, description: OURS });
    } catch (error) {
      if (isFault(error, "denied")) throw new NatsFault("denied", `stream ${name} is missing, and ${error.message}`);
      if (!isFault(error, "refused")) throw error;
      if (error.code === NAME_IN_USE) return callApi(bus, `STREAM.INFO.${name}`);
      if (error.code === MAX_BYTES_REQUIRED && !limited) return create(bus, plan, true);
      if (form.num_replicas === 1 || bus.client.info?.cluster) causes.add(error.message);
    }
  }
  throw new NatsFault("refused", `stream ${name} cannot be made, in memory or in files (${[...causes].join("; ")})`);
}

async function ensure(bus: Bus, plan: Plan): Promise<StreamConfig> {
  const found = await callApi<StreamInfo>(bus, `STREAM.INFO.${plan.config.name}`).catch(tolerate(STREAM_NOT_FOUND));
  return (found ?? (await create(bus, plan))).config;
}

export async function ensureStreams(bus: Bus): Promise<StreamConfig[]> {
  // The small one goes first, so that the other's reservation leaves room for it.
  return [await ensure(bus, COMPILES), await ensure(bus, JOBS)];
}

export async function ensurePayloadStream(bus: Bus): Promise<void> {
  await replicate(bus, [await ensure(bus, PAYLOADS)]);
}

/**
 * Adds replicas to those of our streams that were made while a server was down. Returns the names of the streams
 * that still have too few, although the cluster shows enough servers.
 */
export async function replicate(bus: Bus, streams: StreamConfig[]): Promise<string[]> {
  if (new Set(bus.client.info?.connect_urls).size < REPLICAS) return [];
  const fragile: string[] = [];
  for (const config of streams.filter(({ num_replicas }) => num_replicas < REPLICAS)) {
    const grow = (): Promise<unknown> =>
      callApi(bus, `STREAM.UPDATE.${config.name}`, { ...config, num_replicas: REPLICAS }).catch(() => undefined);
    if (config.description !== OURS || !(await grow())) fragile.push(config.name);
  }
  return fragile;
}
