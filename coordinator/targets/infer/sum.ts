/** Sums of any number of terms: counters in LUTs bring them down to two words (after Dadda), and one adder does the rest. */
import type { Aig } from "../../../shared/logic/aig/aig.js";
import { FALSE, type Literal, TRUE } from "../../../shared/logic/aig/literal.js";
import { add, type ChainRules, fullAdder } from "./adder.js";
import type { Draft, Word } from "./draft.js";

/** A word times a power of two. */
export interface Term {
  bits: Word;
  isSigned: boolean;
  shift: number;
  isNegative: boolean;
}

export interface Sum {
  terms: Term[];
  constant: bigint;
}

export interface SumRules extends ChainRules {
  /** The most bits of a column that one level of LUTs can count. */
  lutSize: number;
}

/** The word as a term or a constant, without the bits that only extend it. Only its lowest `width` bits count. */
export function sumOf(word: Word, isSigned: boolean, width: number): Sum {
  const bits = word.slice(0, width);
  let signed = isSigned || bits.length === width;
  if (signed && bits.at(-1) === FALSE) signed = false;
  const fullLength = bits.length;
  while (signed ? bits.length > 1 && bits.at(-1) === bits.at(-2) : bits.at(-1) === FALSE) bits.pop();
  // A word that fills the width is the same either way.
  if (bits.length === fullLength && fullLength === width && !isSigned) signed = false;
  if (bits.every((bit) => bit <= TRUE)) {
    const value = bits.reduce((sum: bigint, bit, at) => sum | (BigInt(bit) << BigInt(at)), 0n);
    return { terms: [], constant: signed ? BigInt.asIntN(bits.length, value) : value };
  }
  const shift = bits.findIndex((bit) => bit !== FALSE);
  return { terms: [{ bits: bits.slice(shift), isSigned: signed, shift, isNegative: false }], constant: 0n };
}

export function scaled({ terms, constant }: Sum, shift: number, isNegative: boolean): Sum {
  return {
    terms: terms.map((term) => ({ ...term, shift: term.shift + shift, isNegative: term.isNegative !== isNegative })),
    constant: (isNegative ? -constant : constant) << BigInt(shift),
  };
}

export function total(sums: Sum[]): Sum {
  return {
    terms: sums.flatMap(({ terms }) => terms),
    constant: sums.reduce((sum, { constant }) => sum + constant, 0n),
  };
}

/** The least and the greatest value that it can have. */
export function rangeOf({ terms, constant }: Sum): [least: bigint, most: bigint] {
  let [least, most] = [constant, constant];
  for (const { bits, isSigned, shift, isNegative } of terms) {
    const span = 1n << BigInt(bits.length - Number(isSigned));
    const [low, high] = [isSigned ? -span : 0n, span - 1n].map((value) => value << BigInt(shift));
    least += isNegative ? -high : low;
    most += isNegative ? -low : high;
  }
  return [least, most];
}

/** By column: bits to add. Signs are repeated to the top if `repeatsSigns`, and else inverted and paid for by a constant. */
function columnsOf({ terms, constant }: Sum, width: number, repeatsSigns: boolean): Word[] {
  const columns = Array.from({ length: width }, (): Word => []);
  let rest = constant;
  const put = (bit: Literal, column: number, isNegative: boolean): void => {
    if (column >= width) return;
    // −x is ¬x − 1.
    const value = bit ^ Number(isNegative);
    rest += BigInt(Number(value === TRUE) - Number(isNegative)) << BigInt(column);
    if (value > TRUE) columns[column].push(value);
  };
  for (const { bits, isSigned, shift, isNegative } of terms) {
    const last = bits.length - 1;
    const length = isSigned && repeatsSigns ? width - shift : bits.length;
    for (let at = 0; at < length; at++)
      put(bits[Math.min(at, last)], shift + at, isNegative !== (isSigned && !repeatsSigns && at === last));
  }
  for (const [column, bits] of columns.entries()) if ((rest >> BigInt(column)) & 1n) bits.push(TRUE);
  return columns;
}

/** How many of some bits are 1, lowest digit first. */
function count(aig: Aig, bits: Word): Word {
  if (bits.length < 2) return bits;
  const [rest, carries] = [[...bits], [] as Word];
  while (rest.length > 1) {
    const [a, b, c = FALSE] = rest.splice(0, 3);
    const [sum, carry] = fullAdder(aig, a, b, c);
    rest.push(sum);
    carries.push(carry);
  }
  return [rest[0], ...count(aig, carries)];
}

/** The lowest column may keep a third bit, which enters as the carry. */
function excessOf(columns: Word[], column: number, height: number): number {
  return columns[column].length - Math.max(height, column === 0 ? 3 : 0);
}

/** One level of counters, the earliest bits first, and no more of them than the next level needs. */
function compress(draft: Draft, columns: Word[], lutSize: number): Word[] {
  const tallest = Math.max(...columns.map(({ length }) => length));
  const isWide = lutSize >= 6;
  const height = Math.max(
    2,
    isWide ? (tallest > 3 ? Math.max(3, Math.ceil(tallest / 2)) : 2) : Math.ceil((2 * tallest) / 3),
  );
  const next = columns.map((): Word => []);
  for (const [column, bits] of columns.entries()) {
    const waiting = bits.toSorted((a, b) => draft.timeOf(a) - draft.timeOf(b));
    for (let excess = 0; waiting.length > 1; ) {
      excess = waiting.length + excessOf(next, column, height);
      if (excess <= 0) break;
      const size = isWide && excess >= 4 && waiting.length >= 5 ? 6 : excess >= 2 ? 3 : 2;
      for (const [digit, bit] of count(draft.aig, waiting.splice(0, size)).entries())
        if (bit !== FALSE) next[column + digit]?.push(bit);
    }
    next[column].push(...waiting);
  }
  return next;
}

/** Adds the two earliest terms again and again. Chains take half the area of counters, but each one takes longer. */
function inPairs(draft: Draft, name: string, { terms, constant }: Sum, width: number, rules: SumRules): Sum {
  const timeOf = ({ bits }: Term): number => Math.max(...bits.map((bit) => draft.timeOf(bit)));
  const waiting = [...terms];
  let rest = constant;
  while (waiting.length + Number(rest !== 0n) > 2) {
    waiting.sort((a, b) => Math.floor(timeOf(a)) - Math.floor(timeOf(b)) || a.shift - b.shift);
    const isNegative = waiting[0].isNegative && waiting[1].isNegative;
    const pair = scaled({ terms: waiting.splice(0, 2), constant: 0n }, 0, isNegative);
    const sum = scaled(sumOf(build(draft, name, pair, width, rules, true), false, width), 0, isNegative);
    waiting.push(...sum.terms);
    rest += sum.constant;
  }
  return { terms: waiting, constant: rest };
}

/** The lowest `width` bits of a sum. If it is not urgent it is built for area. */
export function build(draft: Draft, name: string, given: Sum, width: number, rules: SumRules, isUrgent: boolean): Word {
  const sum = isUrgent || rules.longest === 0 ? given : inPairs(draft, name, given, width, rules);
  const [least, most] = rangeOf(sum);
  const bitsFor = (value: bigint): number => (value > 0n ? value.toString(2).length : 0);
  const needed = Math.min(width, least < 0n ? 1 + Math.max(bitsFor(most), bitsFor(-least - 1n)) : bitsFor(most));
  const isLow = (columns: Word[]): boolean => columns.every((_, column) => excessOf(columns, column, 2) <= 0);
  // The columns below every term hold only the constant.
  const first = Math.min(needed, ...sum.terms.map(({ shift }) => shift));
  const repeated = columnsOf(sum, needed, true);
  let columns = repeated.slice(first);
  if (!isLow(columns)) columns = columnsOf(sum, needed, false).slice(first);
  while (!isLow(columns)) columns = compress(draft, columns, rules.lutSize);
  const [a, b] = [0, 1].map((row) => columns.map((bits) => bits[row] ?? FALSE));
  const bits = [
    ...repeated.slice(0, first).map(([bit = FALSE]) => bit),
    ...add(draft, name, a, b, columns[0]?.[2] ?? FALSE, rules),
  ];
  return Array.from({ length: width }, (_, at) => bits[at] ?? (least < 0n ? bits[needed - 1] : FALSE));
}
