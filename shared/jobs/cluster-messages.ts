/**
 * What travels over NATS. A job and its reports stay within one engine version. The other messages pass between
 * versions, so they may gain optional fields but never change one.
 */
import { Packr } from "msgpackr";
import { z } from "zod";

/** The largest job or result: several times what a million nodes need in one partition. */
export const MOST_PAYLOAD_BYTES: number = 256 * 2 ** 20;

/** Longer texts are cut by their sender, to stay within the schema. */
export const MOST_REASON_CHARACTERS = 1000;

/** Safe both as a token of a subject and on a terminal. */
const name = z.string().regex(/^[\w-]{1,128}$/);
const text = z
  .string()
  .max(2000)
  .transform((words) => words.replace(/\p{Cc}/gu, " "));
const count = z.int().min(0);
const bytes = z.custom<Uint8Array>((value) => value instanceof Uint8Array && value.length <= MOST_PAYLOAD_BYTES);

/** A payload that is kept elsewhere, and fetched `piece` bytes at a time. The least piece bounds their number. */
const pieces = z.object({ name, size: count.max(MOST_PAYLOAD_BYTES), piece: count.min(512) });
export type Pieces = z.infer<typeof pieces>;

/** A payload and its SHA-256. */
const parcel = z.object({ digest: bytes, content: z.union([bytes, pieces]) });
export type Parcel = z.infer<typeof parcel>;

export const JobMessage = z.object({
  compile: name,
  job: count,
  /** Workers that should leave this job to others, having failed it or being slow at it. */
  avoid: z.array(name).max(64),
  parcel,
});
export type JobMessage = z.infer<typeof JobMessage>;

/** What a worker tells a coordinator about a job. */
export const Report = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("started"), job: count, worker: name }),
  z.object({ kind: z.literal("failed"), job: count, worker: name, reason: text }),
  z.object({ kind: z.literal("done"), job: count, worker: name, seconds: z.number().min(0), parcel }),
]);
export type Report = z.infer<typeof Report>;

/** Asks a worker for a piece of a result. The answer is its bare bytes. */
export const PieceRequest = z.object({ name, index: count });
export type PieceRequest = z.infer<typeof PieceRequest>;

/** Stops one job of a compile, or all of them. */
export const Withdrawal = z.object({ compile: name, job: count.optional() });
export type Withdrawal = z.infer<typeof Withdrawal>;

export const WorkerState = z.object({
  name,
  version: text,
  engine: name,
  state: z.enum(["ready", "draining", "gone"]),
  host: text,
  cores: count,
  threads: count.max(4096),
  running: z.array(z.object({ compile: name, job: count })).max(4096),
  done: count,
  failed: count,
  /** Why it can take no job, if so. */
  trouble: text.optional(),
});
export type WorkerState = z.infer<typeof WorkerState>;

export const CompileState = z.object({
  name,
  version: text,
  engine: name,
  round: count,
  /** Jobs of this round that were not in the cache, and how many of them are finished. */
  total: count,
  done: count,
  seconds: z.number().min(0),
});
export type CompileState = z.infer<typeof CompileState>;

export const RollCall = z.object({});

export type Schema<Message> = z.ZodType<Message>;

const packer: Packr = new Packr({ useRecords: false });

export function encodeMessage(message: object): Uint8Array {
  return packer.pack(message);
}

/** Returns undefined for anything but a well-formed message. */
export function decodeMessage<Message>(schema: Schema<Message>, data: Uint8Array): Message | undefined {
  try {
    return schema.parse(packer.unpack(data));
  } catch {
    return undefined;
  }
}
