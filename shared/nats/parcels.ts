/** Payloads with their checksums: whole within a message, or in pieces that the receiver fetches at its own pace. */
import { randomUUID } from "node:crypto";
import { MOST_PAYLOAD_BYTES, type Parcel, type Pieces } from "../jobs/cluster-messages.js";
import { digest } from "../util/digest.js";
import type { Bus } from "./bus.js";

/** Small enough that heartbeats get through between pieces, even on a slow link. */
const PIECE_BYTES = 131_072;

export function messageLimit(bus: Bus): number {
  return bus.client.info?.max_payload ?? PIECE_BYTES;
}

export function checkSize(payload: Uint8Array): void {
  if (payload.length > MOST_PAYLOAD_BYTES) throw new RangeError(`${payload.length} bytes are too many to send`);
}

/** A payload of over `mostWhole` bytes is only named. Its sender must then make the pieces available. */
export function parcelOf(bus: Bus, payload: Uint8Array, mostWhole: number): Parcel {
  checkSize(payload);
  if (payload.length <= mostWhole) return { digest: digest(payload), content: payload };
  // Half a message, since a stream returns a piece in base 64.
  const piece = Math.min(PIECE_BYTES, messageLimit(bus) >> 1);
  return { digest: digest(payload), content: { name: randomUUID(), size: payload.length, piece } };
}

export function pieceCount({ size, piece }: Pieces): number {
  return Math.ceil(size / piece);
}

export function pieceOf(payload: Uint8Array, { piece }: Pieces, index: number): Uint8Array {
  return payload.subarray(index * piece, (index + 1) * piece);
}

type Fetch = (name: string, index: number) => Promise<Uint8Array>;

async function gather(bus: Bus, pieces: Pieces, fetch: Fetch): Promise<Uint8Array> {
  let failure: unknown;
  const fetchInTurn = (_: unknown, index: number): Promise<Uint8Array> =>
    bus.downlink.run(async (charge) => {
      if (failure) throw failure;
      charge(Math.min(pieces.piece, pieces.size - index * pieces.piece));
      return fetch(pieces.name, index).catch((error) => {
        failure = error;
        throw error;
      });
    });
  const parts = await Promise.all(Array.from({ length: pieceCount(pieces) }, fetchInTurn));
  return parts.length === 1 ? parts[0] : Buffer.concat(parts);
}

/** Returns the bytes that were sent, or throws. */
export async function openParcel(bus: Bus, { content, digest: sum }: Parcel, fetch: Fetch): Promise<Uint8Array> {
  const payload = content instanceof Uint8Array ? content : await gather(bus, content, fetch);
  if (!digest(payload).equals(sum)) throw new Error("the payload does not match its checksum");
  return payload;
}
