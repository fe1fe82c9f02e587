/** Reads and removes what the streams hold. */
import type { StreamInfo } from "nats";
import { CompileState, decodeMessage } from "../jobs/cluster-messages.js";
import type { Bus } from "./bus.js";
import { tolerate } from "./fault.js";
import { callApi, MESSAGE_NOT_FOUND, STREAM_NOT_FOUND } from "./jetstream.js";
import { COMPILE_STREAM, compileSubject, JOB_STREAM, type PAYLOAD_STREAM } from "./layout.js";

/** The subjects that have a message in a stream. A job's stays until a worker has finished it. */
export async function subjectsIn(bus: Bus, stream: string, filter: string): Promise<string[]> {
  const asking = callApi<StreamInfo>(bus, `STREAM.INFO.${stream}`, { subjects_filter: filter });
  return Object.keys((await asking.catch(tolerate(STREAM_NOT_FOUND)))?.state.subjects ?? {});
}

export async function lastMessage(
  bus: Bus,
  stream: string,
  subject: string,
): Promise<{ data: Buffer; time: number } | undefined> {
  const request = { last_by_subj: subject };
  const asking = callApi<{ message: { data?: string; time: string } }>(bus, `STREAM.MSG.GET.${stream}`, request);
  const message = (await asking.catch(tolerate(MESSAGE_NOT_FOUND)))?.message;
  return message && { data: Buffer.from(message.data ?? "", "base64"), time: Date.parse(message.time) };
}

/** Never for the jobs: on NATS 2.9 a purge makes their consumer skip all that is queued, and forget all that is on loan. */
export async function purge(
  bus: Bus,
  stream: typeof COMPILE_STREAM | typeof PAYLOAD_STREAM,
  filter: string,
): Promise<void> {
  await callApi(bus, `STREAM.PURGE.${stream}`, { filter }).catch(tolerate(STREAM_NOT_FOUND));
}

export async function deleteJob(bus: Bus, sequence: number): Promise<void> {
  await callApi(bus, `STREAM.MSG.DELETE.${JOB_STREAM}`, { seq: sequence, no_erase: true });
}

export interface ListedCompile extends CompileState {
  /** Seconds since the coordinator last spoke. */
  silent: number;
}

export async function listCompiles(bus: Bus): Promise<ListedCompile[]> {
  const read = async (subject: string): Promise<ListedCompile[]> => {
    const stored = await lastMessage(bus, COMPILE_STREAM, subject);
    const state = stored && decodeMessage(CompileState, stored.data);
    return state ? [{ ...state, silent: Math.max(0, Date.now() - stored.time) / 1000 }] : [];
  };
  return (await Promise.all((await subjectsIn(bus, COMPILE_STREAM, compileSubject("*"))).map(read))).flat();
}
