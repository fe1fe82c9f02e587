import { dependsOn, variableWord } from "../../logic/truth/table.js";
import type { AtomId } from "./atom.js";
import type { AtomNetlist } from "./atom-netlist.js";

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

/** The two words of each variable's table. */
const VARIABLES = Int32Array.from({ length: 12 }, (_, at) => variableWord(at >> 1, at & 1));
const branches = new Int32Array(64);

/** One word of the table of `lut`, given that word for each of its fanins. */
function evaluate(lut: SmallLut, wordOf: (fanin: AtomId) => number): number {
  let count = 1 << lut.fanins.length;
  const words = lut.fanins.map(wordOf);
  for (let row = 0; row < count; row++) branches[row] = -valueAt(lut, row);
  for (const select of words) {
    count >>= 1;
    for (let at = 0; at < count; at++) branches[at] = (~select & branches[2 * at]) | (select & branches[2 * at + 1]);
  }
  return branches[0];
}

/** `outer` over `support`, with `inners` in place of some fanins. Any other signal outside the support reads as 0. */
function over(support: AtomId[], outer: SmallLut, inners?: Map<AtomId, SmallLut>): SmallLut {
  const wordAt = (word: number): number => {
    const input = (fanin: AtomId): number => {
      const pin = support.indexOf(fanin);
      return pin < 0 ? 0 : VARIABLES[2 * pin + word];
    };
    return evaluate(outer, (fanin) => {
      const inner = inners?.get(fanin);
      return inner ? evaluate(inner, input) : input(fanin);
    });
  };
  const low = wordAt(0);
  return { fanins: support, low, high: support.length < 6 ? low : wordAt(1) };
}

/** The same function without repeated or idle fanins; `lut` itself if it has none. */
export function tidied(lut: SmallLut): SmallLut {
  const distinct = lut.fanins.filter((fanin, pin) => lut.fanins.indexOf(fanin) === pin);
  const plain = distinct.length === lut.fanins.length ? lut : over(distinct, lut);
  const needed = distinct.filter((_, pin) => dependsOn(plain.low, plain.high, pin));
  return needed.length === distinct.length ? plain : over(needed, plain);
}

/** `outer` with functions in place of some of its fanins, unless that needs more than `lutSize` inputs. */
export function composed(outer: SmallLut, inners: Map<AtomId, SmallLut>, lutSize: number): SmallLut | undefined {
  const support = outer.fanins.filter((fanin) => !inners.has(fanin));
  for (const fanin of outer.fanins) {
    for (const input of inners.get(fanin)?.fanins ?? []) if (!support.includes(input)) support.push(input);
  }
  return support.length > lutSize ? undefined : tidied(over(support, outer, inners));
}

/** The same for one fanin, `input`. */
export function substituted(outer: SmallLut, input: AtomId, inner: SmallLut, lutSize: number): SmallLut | undefined {
  return outer.fanins.includes(input) ? composed(outer, new Map([[input, inner]]), lutSize) : outer;
}

/** `lut` with each of `selects` fixed at its bit of `row`. */
export function cofactorOf(lut: SmallLut, selects: AtomId[], row: number): SmallLut {
  const values = new Map(selects.map((select, bit) => [select, constant((row >> bit) & 1)]));
  return composed(lut, values, lut.fanins.length) as SmallLut;
}

/** The same function over its fanins in rising order, so that equal functions have equal tables. */
export function sorted(lut: SmallLut): SmallLut {
  return over(
    lut.fanins.toSorted((a, b) => a - b),
    lut,
  );
}

export function keyOf({ fanins, low, high }: SmallLut): string {
  return `${fanins} ${low} ${high}`;
}
