import { dependsOn } from "../../shared/truth/table.js";
import type { AtomId, AtomNetlist } from "../pack/atom-netlist.js";

/** A function of at most six named inputs, outside any netlist. Its table repeats to fill 64 bits. */
export interface SmallLut {
  fanins: AtomId[];
  low: number;
  high: number;
}

export function faninsOf(netlist: AtomNetlist, atom: AtomId): AtomId[] {
  const fanins: AtomId[] = [];
  for (let pin = 0; pin < netlist.faninCounts[atom]; pin++) fanins.push(netlist.fanin(atom, pin));
  return fanins;
}

export function lutOf(netlist: AtomNetlist, atom: AtomId): SmallLut {
  return { fanins: faninsOf(netlist, atom), low: netlist.truths[2 * atom], high: netlist.truths[2 * atom + 1] };
}

export function valueAt({ low, high }: SmallLut, row: number): number {
  return ((row & 32 ? high : low) >>> (row & 31)) & 1;
}

export function tabulate(fanins: AtomId[], value: (row: number) => number): SmallLut {
  const rows = 1 << fanins.length;
  let low = 0;
  let high = 0;
  for (let row = 0; row < rows; row++) {
    if (row < 32) low |= value(row) << row;
    else high |= value(row) << (row - 32);
  }
  for (let width = rows; width < 32; width *= 2) low |= low << width;
  return { fanins, low, high: rows < 64 ? low : high };
}

export function constant(value: number): SmallLut {
  return { fanins: [], low: -value, high: -value };
}

export function isBuffer(lut: SmallLut): boolean {
  return lut.fanins.length === 1 && (lut.low & 3) === 2;
}

/** Evaluates `lut` on a row of a table over `support`. A fanin outside the support reads as 0. */
function readerOver(lut: SmallLut, support: AtomId[]): (row: number, extra?: number) => number {
  const positions = lut.fanins.map((fanin) => support.indexOf(fanin));
  return (row, extra = 0) => {
    let own = extra;
    for (let pin = 0; pin < positions.length; pin++)
      if (positions[pin] >= 0) own |= ((row >> positions[pin]) & 1) << pin;
    return valueAt(lut, own);
  };
}

/** The same function without repeated or idle fanins; `lut` itself if it has none. */
export function tidied(lut: SmallLut): SmallLut {
  const distinct = lut.fanins.filter((fanin, pin) => lut.fanins.indexOf(fanin) === pin);
  const plain = distinct.length === lut.fanins.length ? lut : tabulate(distinct, readerOver(lut, distinct));
  const needed = distinct.filter((_, pin) => dependsOn(plain.low, plain.high, pin));
  return needed.length === distinct.length ? plain : tabulate(needed, readerOver(plain, needed));
}

/** `outer` with the function `inner` in place of its fanin `input`, unless that needs more than `lutSize` inputs. */
export function substituted(outer: SmallLut, input: AtomId, inner: SmallLut, lutSize: number): SmallLut | undefined {
  const pin = outer.fanins.indexOf(input);
  if (pin < 0) return outer;
  const support = outer.fanins.filter((fanin) => fanin !== input);
  for (const fanin of inner.fanins) if (!support.includes(fanin)) support.push(fanin);
  if (support.length > lutSize) return undefined;
  const outerAt = readerOver(outer, support);
  const innerAt = readerOver(inner, support);
  return tidied(tabulate(support, (row) => outerAt(row, innerAt(row) << pin)));
}
