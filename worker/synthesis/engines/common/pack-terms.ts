/** Packs the terms of a wide gate into LUTs, earliest first (Francis, Rose and Vranesic, ICCAD 1991). */

export interface Box<Content> {
  /** How many LUT inputs it takes. */
  size: number;
  /** When they are all ready. */
  time: number;
  content: Content;
}

export interface Packing<Content> {
  time: number;
  luts: number;
  content: Content;
}

/** First-fit decreasing among the boxes of each time; each bin is then a box of one input, `lutDelay` later. */
export function packTerms<Content>(
  boxes: readonly Box<Content>[],
  { lutSize, lutDelay }: { lutSize: number; lutDelay: number },
  join: (a: Content, b: Content) => Content,
): Packing<Content> {
  let waiting = [...boxes];
  for (let luts = 0; ; ) {
    waiting.sort((a, b) => a.time - b.time || b.size - a.size);
    const { time } = waiting[0];
    const bins: Box<Content>[] = [];
    let next = 0;
    for (; next < waiting.length && waiting[next].time === time; next++) {
      const box = waiting[next];
      const bin = bins.find((open) => open.size + box.size <= lutSize);
      if (!bin) bins.push({ ...box });
      else Object.assign(bin, { size: bin.size + box.size, content: join(bin.content, box.content) });
    }
    waiting = waiting.slice(next);
    for (const bin of bins) {
      // A lone signal needs no LUT: it waits for the next group.
      const isWire = bin.size <= 1;
      if (!isWire) luts++;
      const ready = isWire ? time : time + lutDelay;
      if (bins.length === 1 && next > 0 && waiting.length === 0) return { time: ready, luts, content: bin.content };
      const joins = Math.min(time + lutDelay, bins.length === 1 ? waiting[0].time : Infinity);
      waiting.push({ size: 1, time: isWire ? joins : ready, content: bin.content });
    }
  }
}
