import type { Floor } from "./floor.js";

export interface Tiles {
  xs: Int32Array;
  ys: Int32Array;
}

/**
 * Gives each point a cluster tile of its own, near where it is. The floor is halved again and again, and points
 * cross a cut only when their side is full. Empty parts cost nothing.
 */
export function legaliseClusters(
  floor: Floor,
  wantedXs: Float32Array,
  wantedYs: Float32Array,
  isOpen?: (x: number, y: number) => boolean,
): Tiles {
  const roomIn = (x: number, y: number, columns: number, rows: number): number => {
    let room = columns * rows;
    for (let at = 0; isOpen && at < columns * rows; at++)
      if (!isOpen(x + (at % columns), y + Math.floor(at / columns))) room--;
    return room;
  };
  const count = wantedXs.length;
  const tiles: Tiles = { xs: new Int32Array(count), ys: new Int32Array(count) };
  const split = (points: Int32Array, x: number, y: number, columns: number, rows: number): void => {
    if (points.length === 0) return;
    if (columns * rows === 1) {
      tiles.xs[points[0]] = x;
      tiles.ys[points[0]] = y;
      return;
    }
    const upright = columns >= rows;
    const wanted = upright ? wantedXs : wantedYs;
    const half = (upright ? columns : rows) >> 1;
    const room = roomIn(x, y, upright ? half : columns, upright ? rows : half);
    const cut = (upright ? x : y) + half - 0.5;
    points.sort((a, b) => wanted[a] - wanted[b] || a - b);
    let low = Math.max(0, points.length - (roomIn(x, y, columns, rows) - room));
    while (low < Math.min(room, points.length) && wanted[points[low]] < cut) low++;
    split(points.subarray(0, low), x, y, upright ? half : columns, upright ? rows : half);
    if (upright) split(points.subarray(low), x + half, y, columns - half, rows);
    else split(points.subarray(low), x, y + half, columns, rows - half);
  };
  split(Int32Array.from(wantedXs.keys()), 1, 1, floor.columns, floor.rows);
  return tiles;
}

/** The rank, in ring order, of a pad that no overflow pushes past, so that the ring can be cut open before it. */
function quietestPad(order: Int32Array, wanted: Float64Array, padsPerTile: number): number {
  let quietest = 0;
  let lowest = Infinity;
  for (const [rank, pad] of order.entries()) {
    const surplus = rank - wanted[pad] * padsPerTile;
    if (surplus < lowest) {
      lowest = surplus;
      quietest = rank;
    }
  }
  return quietest;
}

/**
 * Gives each pad a site of its own, `ring tile × padsPerTile + slot`, in the order of the ring places that they want
 * and with the least squared movement. Runs of pads that collide are pooled, as in isotonic regression.
 */
export function legalisePads(floor: Pick<Floor, "ringLength">, wanted: Float64Array, padsPerTile: number): Int32Array {
  const count = wanted.length;
  const siteCount = floor.ringLength * padsPerTile;
  const order = Int32Array.from(wanted.keys()).sort((a, b) => wanted[a] - wanted[b]);
  const first = quietestPad(order, wanted, padsPerTile);
  // A run holds the mean of (wanted site − rank) over its pads, which must not fall from one run to the next.
  const means: number[] = [];
  const lengths: number[] = [];
  for (let rank = 0; rank < count; rank++) {
    const lap = first + rank >= count ? siteCount : 0;
    let mean = (wanted[order[(first + rank) % count]] + 0.5) * padsPerTile - 0.5 + lap - rank;
    let length = 1;
    while (means.length > 0 && means[means.length - 1] > mean) {
      const earlier = lengths.pop() as number;
      mean = (mean * length + (means.pop() as number) * earlier) / (length + earlier);
      length += earlier;
    }
    means.push(mean);
    lengths.push(length);
  }
  const sites = new Int32Array(count);
  let rank = 0;
  for (const [run, mean] of means.entries()) {
    // The last run must not wrap round into the first.
    const offset = Math.min(Math.round(mean), Math.round(means[0]) + siteCount - count) + siteCount;
    for (const end = rank + lengths[run]; rank < end; rank++) {
      sites[order[(first + rank) % count]] = (offset + rank) % siteCount;
    }
  }
  return sites;
}
