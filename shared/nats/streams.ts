import { DiscardPolicy, type NatsError, nanos, RetentionPolicy, StorageType } from "nats";
import { CompileState, decodeMessage } from "../jobs/cluster-messages.js";
import type { Bus } from "./bus.js";
import { COMPILE_EXPIRY_MS, COMPILE_STREAM, compileSubject, EXPIRY_MS, JOB_STREAM, jobSubject } from "./layout.js";

const STREAM_NAME_IN_USE = 10058;
const STREAM_NOT_FOUND = 10059;
const MESSAGE_NOT_FOUND = 10037;

/** A rejection handler that lets one JetStream error pass. */
function tolerate(code: number): (error: NatsError) => undefined {
  return (error: NatsError): undefined => {
    if (error.api_error?.err_code !== code) throw error;
  };
}

/**
 * Creates the streams that are missing; one that an operator has configured is left alone.
 * They live in memory, because a coordinator keeps every job until it has the result, and sends it again if it is lost.
 */
export async function ensureStreams(bus: Bus): Promise<void> {
  const jobs = {
    name: JOB_STREAM,
    subjects: [jobSubject("*")],
    retention: RetentionPolicy.Workqueue,
    discard: DiscardPolicy.New,
    max_age: nanos(EXPIRY_MS),
  };
  const compiles = {
    name: COMPILE_STREAM,
    subjects: [compileSubject("*")],
    max_msgs_per_subject: 1,
    max_age: nanos(COMPILE_EXPIRY_MS),
  };
  for (const stream of [jobs, compiles]) {
    await bus.manager.streams.add({ ...stream, storage: StorageType.Memory }).catch(tolerate(STREAM_NAME_IN_USE));
  }
}

/** Resolves when the job is stored. */
export async function enqueue(bus: Bus, subject: string, message: Uint8Array): Promise<void> {
  await bus.manager.jetstream().publish(subject, message);
}

/** The subjects that have a message in a stream. A job's stays until a worker has finished it. */
export async function subjectsIn(bus: Bus, stream: string, filter: string): Promise<string[]> {
  const info = await bus.manager.streams.info(stream, { subjects_filter: filter }).catch(tolerate(STREAM_NOT_FOUND));
  return Object.keys(info?.state.subjects ?? {});
}

export async function purge(bus: Bus, stream: string, filter: string): Promise<void> {
  await bus.manager.streams.purge(stream, { filter }).catch(tolerate(STREAM_NOT_FOUND));
}

export interface ListedCompile extends CompileState {
  /** Seconds since the coordinator last spoke. */
  silent: number;
}

export async function listCompiles(bus: Bus): Promise<ListedCompile[]> {
  const read = async (subject: string): Promise<ListedCompile[]> => {
    const stored = await bus.manager.streams
      .getMessage(COMPILE_STREAM, { last_by_subj: subject })
      .catch(tolerate(MESSAGE_NOT_FOUND));
    const state = stored && decodeMessage(CompileState, stored.data);
    return state ? [{ ...state, silent: Math.max(0, Date.now() - stored.time.getTime()) / 1000 }] : [];
  };
  return (await Promise.all((await subjectsIn(bus, COMPILE_STREAM, compileSubject("*"))).map(read))).flat();
}
