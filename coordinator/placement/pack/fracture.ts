/** Which halves share an element of a fracturable cluster. */
import type { Arch, Fracture } from "../../../shared/device/arch.js";
import { type AtomId, PINS } from "../../../shared/netlist/atoms/atom.js";
import type { AtomNetlist } from "../../../shared/netlist/atoms/atom-netlist.js";

/** By how many more inputs a half could have: about the share of an element that it ends up with. */
const HALF_AREAS = [0.8, 0.7, 0.55, 0.5];

/** The least share of an element that a LUT or lone register of this many inputs takes. */
export function leastArea({ fracture }: Arch, inputs: number): number {
  return fracture && inputs <= fracture.lutSize ? 0.5 : 1;
}

/** The share that it can be expected to take: the more inputs it has, the fewer partners it finds. */
export function expectedArea({ fracture }: Arch, inputs: number): number {
  if (!fracture || inputs > fracture.lutSize) return 1;
  return HALF_AREAS[Math.min(Math.floor(fracture.inputs - inputs), HALF_AREAS.length - 1)] ?? 1;
}

/** A half's sort key holds its atom below this bit. */
const ATOM_BITS = 27;
const ATOM_MASK = (1 << ATOM_BITS) - 1;
const TAKEN = -1;

/** Pairs halves greedily, the widest first. The result depends on the set alone, and not on the order of `add`. */
export class HalfPairer {
  count: number = 0;
  private keys: Int32Array = new Int32Array(64);

  constructor(
    private readonly netlist: AtomNetlist,
    private readonly fracture: Fracture,
  ) {}

  /** A LUT, or a register that passes through one. */
  add(atom: AtomId): void {
    if (this.count === this.keys.length) this.keys = Int32Array.from([...this.keys, ...this.keys]);
    const { keys } = this;
    const key = ((PINS - this.netlist.faninCounts[atom]) << ATOM_BITS) | atom;
    let at = this.count++;
    for (; at > 0 && keys[at - 1] > key; at--) keys[at] = keys[at - 1];
    keys[at] = key;
  }

  /** Finds at most `wanted` pairs, and returns how many. Each goes into `pairs`, if that is given. */
  pair(wanted: number, pairs?: [AtomId, AtomId][]): number {
    const { keys, count } = this;
    let found = 0;
    for (let first = 0; first < count && found < wanted; first++) {
      if (keys[first] === TAKEN) continue;
      const atom = keys[first] & ATOM_MASK;
      for (let second = first + 1; second < count; second++) {
        if (keys[second] === TAKEN || !this.mayShare(atom, keys[second] & ATOM_MASK)) continue;
        pairs?.push([atom, keys[second] & ATOM_MASK]);
        keys[second] = TAKEN;
        found++;
        break;
      }
    }
    return found;
  }

  private mayShare(wide: AtomId, narrow: AtomId): boolean {
    const { fanins, faninCounts } = this.netlist;
    let spare = this.fracture.inputs - faninCounts[wide];
    if (faninCounts[narrow] <= spare) return true;
    const first = PINS * wide;
    const last = first + faninCounts[wide];
    for (let at = PINS * narrow, end = at + faninCounts[narrow]; at < end; at++) {
      let match = first;
      while (match < last && fanins[match] !== fanins[at]) match++;
      if (match === last && --spare < 0) return false;
    }
    return true;
  }
}
