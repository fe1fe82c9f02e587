/** Functional decomposition on truth tables of one byte a row (Ashenhurst 1959; Curtis 1961). Sets of variables are bit masks. */

import { VARIABLES } from "../../../shared/logic/truth/table.js";
import type { AtomId } from "../../../shared/netlist/atoms/atom.js";
import { type SmallLut, tabulate, tidied } from "../../../shared/netlist/atoms/small-lut.js";

/** Bit i of a row is the value of `inputs[i]`. */
export interface WideFunction {
  inputs: AtomId[];
  rows: Uint8Array;
}

/** Variables whose effect on the function `codeBits` LUTs can pass on, if those in `shared` also go round the LUTs. */
export interface BoundSet {
  bound: number;
  shared: number;
  codeBits: number;
  /** How many inputs fewer the remaining function has. */
  saving: number;
}

/** Two 6-LUTs have this many. Each further input triples the search. */
export const MAX_INPUTS = 11;
/** A chart with more distinct columns needs more than three signals, which leaves too little to gain. */
const MAX_COLUMNS = 8;

const scratch = Array.from({ length: MAX_INPUTS + 1 }, (_, width) => new Int32Array(1 << width));
/** By kind of column: its signature, and the columns of that kind as a 64-bit set. */
const distinct = new Int32Array(MAX_COLUMNS);
const columnsOfKind = new Int32Array(2 * MAX_COLUMNS);
/** By variable of a chart: the columns in which it is 1. */
const LOW_WORDS = Int32Array.of(...VARIABLES, 0);
const HIGH_WORDS = Int32Array.of(...VARIABLES, -1);

function bitsOf(mask: number): number[] {
  const bits: number[] = [];
  for (let bit = 0; mask >> bit; bit++) if ((mask >> bit) & 1) bits.push(bit);
  return bits;
}

/** Spreads the low bits of `value` over the positions in `mask`. */
function deposit(value: number, mask: number): number {
  let result = 0;
  for (let rest = mask, bits = value; rest !== 0; rest &= rest - 1, bits >>= 1) if (bits & 1) result |= rest & -rest;
  return result;
}

/**
 * The bound sets of at most `lutSize` of the `allowed` variables that save at least `leastSaving` inputs.
 * Each free variable is hashed out of the table in turn, which leaves a signature for each column of the chart and
 * visits all sets in 3^n steps. A collision can only offer a set that `split` then refuses.
 */
export function findBoundSets(rows: Uint8Array, allowed: number, lutSize: number, leastSaving: number): BoundSet[] {
  const variables = Math.log2(rows.length);
  const found: BoundSet[] = [];
  scratch[variables].set(rows);
  let width = variables;
  for (let variable = variables - 1; variable >= 0; variable--)
    if (!((allowed >> variable) & 1)) hashOut(width--, variable);
  const visit = (bound: number, size: number, below: number): void => {
    const best = size <= lutSize && size > leastSaving ? cheapestCode(bound, size, leastSaving) : undefined;
    if (best) found.push(best);
    // Variables go from the highest down, so a position below the last one taken still means the same variable.
    for (let position = below - 1; position >= Math.max(0, size - lutSize - 1) && size > leastSaving + 1; position--) {
      hashOut(size, position);
      visit(bound ^ deposit(1 << position, bound), size - 1, position);
    }
  };
  visit(allowed, width, width);
  return found;
}

function hashOut(width: number, position: number): void {
  const from = scratch[width];
  const to = scratch[width - 1];
  const low = (1 << position) - 1;
  for (let row = 0; row < to.length; row++) {
    const at = ((row & ~low) << 1) | (row & low);
    const hash = (Math.imul(from[at] + 1, 0x9e3779b1) + Math.imul(from[at + low + 1], 0x85ebca6b)) | 0;
    to[row] = hash ^ (hash >>> 15);
  }
}

/** Sorts the columns of a chart into kinds, and returns how many there are; it stops counting beyond `limit`. */
function sortColumns(signatures: Int32Array, limit: number): number {
  let kinds = 0;
  for (let column = 0; column < signatures.length; column++) {
    let kind = 0;
    while (kind < kinds && distinct[kind] !== signatures[column]) kind++;
    if (kind === kinds) {
      if (++kinds > limit) break;
      distinct[kind] = signatures[column];
      columnsOfKind[2 * kind] = columnsOfKind[2 * kind + 1] = 0;
    }
    columnsOfKind[2 * kind + (column >> 5)] |= 1 << (column & 31);
  }
  return kinds;
}

/** Whether each value of two variables of the chart, which may be the same one, leaves at most `limit` kinds of column. */
function sharingFits(kinds: number, first: number, second: number, limit: number): boolean {
  for (let values = 0; values < 4; values++) {
    const low = (LOW_WORDS[first] ^ -(values & 1)) & (LOW_WORDS[second] ^ -(values >> 1));
    const high = (HIGH_WORDS[first] ^ -(values & 1)) & (HIGH_WORDS[second] ^ -(values >> 1));
    let count = 0;
    for (let kind = 0; kind < kinds; kind++) {
      if ((columnsOfKind[2 * kind] & low) | (columnsOfKind[2 * kind + 1] & high)) count++;
    }
    if (count > limit) return false;
  }
  return true;
}

/** The code of fewest LUTs that takes no more signals than the columns demand: each shared variable saves a LUT. */
function cheapestCode(bound: number, size: number, leastSaving: number): BoundSet | undefined {
  const limit = Math.min(MAX_COLUMNS, 1 << (size - leastSaving));
  const kinds = sortColumns(scratch[size], limit);
  if (kinds > limit) return undefined;
  const signals = Math.max(1, 32 - Math.clz32(kinds - 1));
  for (let codeBits = 1; codeBits < signals; codeBits++) {
    const isPair = signals - codeBits === 2;
    for (let high = 0; high < size; high++) {
      for (let low = isPair ? 0 : high; low < (isPair ? high : high + 1); low++) {
        if (!sharingFits(kinds, high, low, 1 << codeBits)) continue;
        return { bound, shared: deposit((1 << high) | (1 << low), bound), codeBits, saving: size - signals };
      }
    }
  }
  return { bound, shared: 0, codeBits: signals, saving: size - signals };
}

/** The LUTs of a bound set, and the function that remains, which reads them as `names`. */
export function split(
  { inputs, rows }: WideFunction,
  { bound, shared, codeBits }: BoundSet,
  names: AtomId[],
): { luts: SmallLut[]; rest: WideFunction } | undefined {
  const free = (rows.length - 1) & ~bound;
  const sameColumn = (a: number, b: number): boolean => {
    for (let row = free; ; row = (row - 1) & free) {
      if (rows[row | a] !== rows[row | b]) return false;
      if (row === 0) return true;
    }
  };
  // For each value of the shared variables, one column of each kind; a column's code is its kind's place in that list.
  const kinds = new Map<number, number[]>();
  const codes: number[] = [];
  const boundInputs = bitsOf(bound).map((variable) => inputs[variable]);
  for (let index = 0; index < 1 << boundInputs.length; index++) {
    const column = deposit(index, bound);
    const known = kinds.get(column & shared) ?? [];
    kinds.set(column & shared, known);
    const code = known.findIndex((other) => sameColumn(column, other));
    codes.push(code >= 0 ? code : known.push(column) - 1);
    if (known.length > 1 << codeBits) return undefined;
  }
  const luts = names.map((_, bit) => tidied(tabulate(boundInputs, (row) => (codes[row] >> bit) & 1)));
  const kept = free | shared;
  const keptInputs = bitsOf(kept).map((variable) => inputs[variable]);
  const rest = new Uint8Array(1 << (keptInputs.length + codeBits)).map((_, row) => {
    const given = deposit(row, kept);
    const known = kinds.get(given & shared) as number[];
    const code = row >> keptInputs.length;
    return rows[(given & free) | (known[code] ?? known[code & 1] ?? known[0])];
  });
  return { luts, rest: { inputs: [...keptInputs, ...names], rows: rest } };
}

/** The same function without the inputs that it does not depend on. */
export function withoutIdleInputs(whole: WideFunction): WideFunction {
  const { inputs, rows } = whole;
  let needed = 0;
  for (let variable = 0; variable < inputs.length; variable++) {
    if (rows.some((value, row) => value !== rows[row ^ (1 << variable)])) needed |= 1 << variable;
  }
  if (needed === rows.length - 1) return whole;
  const kept = bitsOf(needed).map((variable) => inputs[variable]);
  return { inputs: kept, rows: new Uint8Array(1 << kept.length).map((_, row) => rows[deposit(row, needed)]) };
}
