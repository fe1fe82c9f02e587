import type { LutNetwork, NetId } from "../netlist/lut-network.js";

/** A LUT's table as digits in base 2 or 16, its last row first. */
export function lutDigits(logic: LutNetwork, net: NetId, base: 2 | 16): string {
  const rows = 1 << logic.faninCounts[net];
  const perWord = base === 2 ? 32 : 8;
  const digits = (word: number): string => (word >>> 0).toString(base).padStart(perWord, "0");
  const low = logic.truths[2 * net];
  if (rows === 64) return digits(logic.truths[2 * net + 1]) + digits(low);
  return digits(rows === 32 ? low : low & ((1 << rows) - 1)).slice(-Math.ceil((rows * perWord) / 32));
}
