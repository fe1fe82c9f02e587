/**
 * A result waits with its worker until the coordinator fetches it. If a large pool pushed its results instead, they
 * would pile up in the server, which would drop the coordinator as a slow consumer.
 */
import { encodeMessage, type Parcel, PieceRequest, type Pieces } from "../jobs/cluster-messages.js";
import type { Bus } from "./bus.js";
import { resultSubject } from "./layout.js";
import { messageLimit, openParcel, parcelOf, pieceOf } from "./parcels.js";

/** A result this small goes with its report: those of 4,000 threads at once are half of what a server will hold. */
const MOST_PUSHED_BYTES = 8192;

/** One worker's results that are waiting to be fetched. */
export class ResultShelf {
  private readonly offered: Map<string, { payload: Uint8Array; pieces: Pieces }> = new Map();

  constructor(
    private readonly bus: Bus,
    worker: string,
  ) {
    bus.listen(resultSubject(worker), PieceRequest, ({ name, index }) => {
      const offer = this.offered.get(name);
      return offer && pieceOf(offer.payload, offer.pieces, index);
    });
  }

  /** Keeps the payload available for as long as `report` runs. */
  async offer(payload: Uint8Array, report: (parcel: Parcel) => Promise<void>): Promise<void> {
    const parcel = parcelOf(this.bus, payload, Math.min(MOST_PUSHED_BYTES, messageLimit(this.bus) >> 1));
    const { content } = parcel;
    if (content instanceof Uint8Array) return report(parcel);
    this.offered.set(content.name, { payload, pieces: content });
    await report(parcel).finally(() => this.offered.delete(content.name));
  }
}

export function fetchResult(bus: Bus, worker: string, parcel: Parcel): Promise<Uint8Array> {
  return openParcel(bus, parcel, async (name, index) => {
    const piece = await bus.ask(resultSubject(worker), encodeMessage({ name, index } satisfies PieceRequest));
    if (piece.length === 0) throw new Error("the worker no longer has it");
    return piece;
  });
}
