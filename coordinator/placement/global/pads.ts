import { legalisePads } from "../legalise.js";
import type { Problem } from "../problem.js";
import type { Bodies } from "./bodies.js";

/**
 * Sends each pad to the ring beside the blocks that it is linked to, and returns the pads' sites.
 * While the blocks still huddle in the middle, a pad goes `byDirection` from there and not to the nearest side.
 */
export function movePads(
  { arch, blocks, floor, pads }: Problem,
  { xs, ys }: Bodies,
  linkPulls: Float32Array,
  byDirection: boolean,
): Int32Array {
  const { starts, items } = blocks.blockLinks;
  const middleX = (floor.columns + 1) / 2;
  const middleY = (floor.rows + 1) / 2;
  const wanted = new Float64Array(blocks.padCount);
  for (let pad = blocks.firstPad; pad < blocks.count; pad++) {
    // A pad joined to another pad counts its own place too, so that the two meet and do not trade places.
    const isAdrift = starts[pad] === starts[pad + 1] || blocks.across(items[starts[pad]], pad) >= blocks.firstPad;
    let total = isAdrift ? 1 : 0;
    let x = total * (xs[pad] - middleX);
    let y = total * (ys[pad] - middleY);
    for (let at = starts[pad]; at < starts[pad + 1]; at++) {
      const other = blocks.across(items[at], pad);
      const weight = 1 + linkPulls[items[at]];
      x += weight * (xs[other] - middleX);
      y += weight * (ys[other] - middleY);
      total += weight;
    }
    const divisor = byDirection ? Math.max(Math.abs(x) / middleX, Math.abs(y) / middleY, Number.EPSILON) : total;
    wanted[pad - blocks.firstPad] = floor.nearestOnRing(middleX + x / divisor, middleY + y / divisor);
  }
  const sites = pads ? pads.seat(wanted) : legalisePads(floor, wanted, arch.padsPerTile);
  for (let index = 0; index < sites.length; index++) {
    const tile = Math.floor(sites[index] / arch.padsPerTile);
    xs[blocks.firstPad + index] = floor.ringXs[tile];
    ys[blocks.firstPad + index] = floor.ringYs[tile];
  }
  return sites;
}
