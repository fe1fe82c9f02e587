/** Jobs that are over the server's limit for a message wait in a stream of their own, in pieces. */
import type { Parcel } from "../jobs/cluster-messages.js";
import type { Bus } from "./bus.js";
import { store } from "./jetstream.js";
import { PAYLOAD_STREAM, pieceSubject } from "./layout.js";
import { messageLimit, openParcel, parcelOf, pieceCount, pieceOf } from "./parcels.js";
import { ensurePayloadStream } from "./provision.js";
import { lastMessage, purge } from "./streams.js";

/** Room in a message for all but the payload: the longest list of workers to avoid fits. */
const ENVELOPE_BYTES = 16_384;

/** Enough to keep a distant link busy. */
const PIECES_AT_ONCE = 4;

/** Makes a job fit in a message. The sender discards it afterwards. */
export async function wrap(bus: Bus, payload: Uint8Array): Promise<Parcel> {
  const parcel = parcelOf(bus, payload, messageLimit(bus) - ENVELOPE_BYTES);
  const { content } = parcel;
  if (content instanceof Uint8Array) return parcel;
  await ensurePayloadStream(bus);
  const indices = Array.from({ length: pieceCount(content) }, (_, index) => index);
  const put = (index: number): Promise<number> =>
    store(bus, PAYLOAD_STREAM, pieceSubject(content.name, index), pieceOf(payload, content, index));
  while (indices.length > 0) {
    const outcomes = await Promise.allSettled(indices.splice(0, PIECES_AT_ONCE).map(put));
    const failed = outcomes.find((outcome) => outcome.status === "rejected");
    if (!failed) continue;
    // Parts of several jobs could otherwise fill the stream, and none of them ever be whole.
    await discard(bus, parcel);
    throw failed.reason;
  }
  return parcel;
}

export function unwrap(bus: Bus, parcel: Parcel): Promise<Uint8Array> {
  return openParcel(bus, parcel, async (name, index) => {
    const piece = await lastMessage(bus, PAYLOAD_STREAM, pieceSubject(name, index));
    if (!piece) throw new Error(`the payload is missing from stream ${PAYLOAD_STREAM}`);
    return piece.data;
  });
}

/** Never fails: what cannot be removed now expires. */
export async function discard(bus: Bus, { content }: Parcel): Promise<void> {
  if (!(content instanceof Uint8Array))
    await purge(bus, PAYLOAD_STREAM, pieceSubject(content.name, "*")).catch(() => {});
}
