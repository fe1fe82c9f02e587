import { randomUUID } from "node:crypto";
import { nanos, type ObjectStore, StorageType } from "nats";
import { MOST_PAYLOAD_BYTES, type Parcel } from "../jobs/cluster-messages.js";
import { withDeadline } from "../util/deadline.js";
import { digest } from "../util/digest.js";
import type { Bus } from "./bus.js";
import { EXPIRY_MS, PAYLOAD_BUCKET } from "./layout.js";
import { purge } from "./streams.js";

/** Room in a message for all but the payload: the longest list of workers to avoid fits. */
const ENVELOPE_BYTES = 16_384;

/** The object store's own chunk size, unless the server's limit is lower. */
const CHUNK_BYTES = 131_072;

/** A transfer may take ten seconds, and one more for each megabyte, before it counts as broken. */
export function transferTimeout(bytes: number): number {
  return 10_000 + bytes / 1000;
}

function openBucket(bus: Bus): Promise<ObjectStore> {
  return bus.manager.jetstream().views.os(PAYLOAD_BUCKET, { storage: StorageType.Memory, ttl: nanos(EXPIRY_MS) });
}

/** Makes a payload fit in a message, through the object store if need be. The sender discards it afterwards. */
export async function wrap(bus: Bus, payload: Uint8Array): Promise<Parcel> {
  if (payload.length > MOST_PAYLOAD_BYTES) throw new Error(`${payload.length} bytes are too many to send`);
  const limit = bus.client.info?.max_payload ?? CHUNK_BYTES;
  if (payload.length + ENVELOPE_BYTES <= limit) return { digest: digest(payload), content: payload };
  const name = randomUUID();
  const options = { max_chunk_size: Math.min(CHUNK_BYTES, limit >> 1) };
  const storing = (await openBucket(bus)).putBlob({ name, options }, payload);
  await withDeadline(storing, transferTimeout(payload.length), "storing a payload");
  return { digest: digest(payload), content: name };
}

/** Returns the bytes that were wrapped, or throws. */
export async function unwrap(bus: Bus, parcel: Parcel): Promise<Uint8Array> {
  const payload = typeof parcel.content === "string" ? await fetchObject(bus, parcel.content) : parcel.content;
  if (!digest(payload).equals(parcel.digest)) throw new Error("the payload does not match its checksum");
  return payload;
}

async function fetchObject(bus: Bus, name: string): Promise<Uint8Array> {
  const bucket = await openBucket(bus);
  const size = (await bucket.info(name))?.size ?? 0;
  if (size > MOST_PAYLOAD_BYTES) throw new Error(`the payload of ${size} bytes is too large`);
  const payload = await withDeadline(bucket.getBlob(name), transferTimeout(size), "fetching a payload");
  if (!payload) throw new Error("the payload is missing from the object store");
  return payload;
}

/** Never fails: what cannot be removed now expires. */
export async function discard(bus: Bus, parcel: Parcel): Promise<void> {
  if (typeof parcel.content !== "string") return;
  try {
    await (await openBucket(bus)).delete(parcel.content);
    // Deleting leaves a marker under the name in base 64. A UUID's 36 characters need no padding.
    const marker = `$O.${PAYLOAD_BUCKET}.M.${Buffer.from(parcel.content).toString("base64url")}`;
    await purge(bus, `OBJ_${PAYLOAD_BUCKET}`, marker);
  } catch {
    // See above.
  }
}
