import { mix } from "../../util/random.js";

/** Entries in a cache. Designs repeat their functions so much that few are ever pushed out. */
const SLOTS = 1 << 16;

/** Remembers a pure function of six-input truth tables, in bounded memory. */
export function cachedByTable<T>(compute: (low: number, high: number) => T): (low: number, high: number) => T {
  const keys = new Int32Array(2 * SLOTS);
  const values = new Array<T | undefined>(SLOTS).fill(undefined);
  return (low: number, high: number): T => {
    const slot = mix(low ^ mix(high)) & (SLOTS - 1);
    const known = values[slot];
    if (known !== undefined && keys[2 * slot] === low && keys[2 * slot + 1] === high) return known;
    const value = compute(low, high);
    keys[2 * slot] = low;
    keys[2 * slot + 1] = high;
    values[slot] = value;
    return value;
  };
}
