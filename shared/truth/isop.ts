/** Irredundant sums of products from truth tables (Minato, SASIMI 1992). */
import { popcount } from "../util/bits.js";
import { VARIABLES, wordCofactor, wordsFor } from "./table.js";

/** A product of literals: bit 2v stands for variable v, and bit 2v + 1 for its complement. */
export type Cube = number;

/** A cube must stay a positive 32-bit integer. */
const MAX_ISOP_VARIABLES = 15;

// Each level of the recursion takes three half-size tables above its three arguments.
const stack = new Int32Array(8 * wordsFor(MAX_ISOP_VARIABLES));
let cubes: Cube[] = [];
let cubeLimit = 0;

function coverWord(lower: number, upper: number, variables: number, cube: Cube): number {
  if (lower === 0 || cubes.length > cubeLimit) return 0;
  if (upper === -1) {
    cubes.push(cube);
    return -1;
  }
  for (let variable = variables - 1; ; variable--) {
    const lower0 = wordCofactor(lower, variable, 0);
    const lower1 = wordCofactor(lower, variable, 1);
    const upper0 = wordCofactor(upper, variable, 0);
    const upper1 = wordCofactor(upper, variable, 1);
    if (lower0 === lower1 && upper0 === upper1) continue;
    const covered0 = coverWord(lower0 & ~upper1, upper0, variable, cube | (2 << (2 * variable)));
    const covered1 = coverWord(lower1 & ~upper0, upper1, variable, cube | (1 << (2 * variable)));
    const shared = coverWord((lower0 & ~covered0) | (lower1 & ~covered1), upper0 & upper1, variable, cube);
    const mask = VARIABLES[variable];
    return shared | (covered0 & ~mask) | (covered1 & mask);
  }
}

/** `lower`, `upper` and `result` are offsets in the stack, and `free` is where its unused part starts. */
function cover(lower: number, upper: number, result: number, variables: number, cube: Cube, free: number): void {
  if (variables <= 5) {
    stack[result] = coverWord(stack[lower], stack[upper], 5, cube);
    return;
  }
  const half = 1 << (variables - 6);
  let anyLower = 0;
  let allUpper = -1;
  for (let word = 0; word < 2 * half; word++) {
    anyLower |= stack[lower + word];
    allUpper &= stack[upper + word];
  }
  if (anyLower === 0 || allUpper === -1 || cubes.length > cubeLimit) {
    if (anyLower !== 0) cubes.push(cube);
    for (let word = 0; word < 2 * half; word++) stack[result + word] = anyLower === 0 ? 0 : -1;
    return;
  }
  const top = variables - 1;
  const wanted = free;
  const allowed = free + half;
  const shared = free + 2 * half;
  const next = free + 3 * half;
  for (let word = 0; word < half; word++) stack[wanted + word] = stack[lower + word] & ~stack[upper + half + word];
  cover(wanted, upper, result, top, cube | (2 << (2 * top)), next);
  for (let word = 0; word < half; word++) stack[wanted + word] = stack[lower + half + word] & ~stack[upper + word];
  cover(wanted, upper + half, result + half, top, cube | (1 << (2 * top)), next);
  for (let word = 0; word < half; word++) {
    const left0 = stack[lower + word] & ~stack[result + word];
    stack[wanted + word] = left0 | (stack[lower + half + word] & ~stack[result + half + word]);
    stack[allowed + word] = stack[upper + word] & stack[upper + half + word];
  }
  cover(wanted, allowed, shared, top, cube, next);
  for (let word = 0; word < half; word++) {
    stack[result + word] |= stack[shared + word];
    stack[result + half + word] |= stack[shared + word];
  }
}

export interface IsopOptions {
  /** Covers the complement instead. */
  complement?: boolean;
  /** A table at offset 0 of the rows that may take either value. */
  dontCare?: Int32Array;
  /** Gives up beyond this many cubes. */
  maxCubes?: number;
}

/** A cover of the table at `at`, or nothing if it needs too many cubes. */
export function isop(table: Int32Array, at: number, variables: number, options: IsopOptions = {}): Cube[] | undefined {
  const words = wordsFor(variables);
  const flip = options.complement ? -1 : 0;
  for (let word = 0; word < words; word++) {
    const free = options.dontCare ? options.dontCare[word] : 0;
    stack[word] = (table[at + word] ^ flip) & ~free;
    stack[words + word] = stack[word] | free;
  }
  cubes = [];
  cubeLimit = options.maxCubes ?? 1 << MAX_ISOP_VARIABLES;
  cover(0, words, 2 * words, variables, 0, 3 * words);
  return cubes.length > cubeLimit ? undefined : cubes;
}

/** Gives the free rows of a six-variable table the values that leave it, or its complement, the fewest literals. */
export function simplestCompletion(table: Int32Array, dontCare: Int32Array): void {
  let fewest = Number.POSITIVE_INFINITY;
  for (let negated = 0; negated < 2; negated++) {
    let literals = 0;
    for (const cube of isop(table, 0, 6, { complement: negated === 1, dontCare }) ?? []) literals += popcount(cube);
    if (literals >= fewest) continue;
    fewest = literals;
    // The cover's own table is left on the stack, after the two bounds.
    table[0] = stack[4] ^ -negated;
    table[1] = stack[5] ^ -negated;
  }
}
