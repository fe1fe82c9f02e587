/**
 * AssemblyScript. Irredundant sums of products from truth tables (Minato, SASIMI 1992). A cube is a product of
 * literals: bit 2v stands for variable v, and bit 2v + 1 for its complement.
 */
import { Vector, zeros } from "../../../util/assembly/ints";
import { ALL_ROWS, cofactor, dependsOn, polarity, VARIABLE_COUNT, variable } from "./table";

export const MAX_VARIABLES: i32 = 10;
export const MAX_CUBES: i32 = 128;

/** The last cover. A search that passes its limit may still add a few cubes on its way out. */
export const cubes = new Vector(2 * MAX_CUBES);
/** Each level of the recursion takes three half-size tables above its three arguments. */
const stack = zeros(2 * (8 << (MAX_VARIABLES - VARIABLE_COUNT)));
let cubeLimit: i32 = 0;

/** Returns the table of the cubes that it adds. */
function coverWord(lower: u64, upper: u64, variables: i32, cube: i32): u64 {
  if (lower === 0 || cubes.length > cubeLimit) return 0;
  if (upper === ALL_ROWS) {
    cubes.push(cube);
    return ALL_ROWS;
  }
  let top = variables - 1;
  while (!dependsOn(lower, top) && !dependsOn(upper, top)) top--;
  const lower0 = cofactor(lower, top, 0);
  const lower1 = cofactor(lower, top, 1);
  const upper0 = cofactor(upper, top, 0);
  const upper1 = cofactor(upper, top, 1);
  const covered0 = coverWord(lower0 & ~upper1, upper0, top, cube | (2 << (2 * top)));
  const covered1 = coverWord(lower1 & ~upper0, upper1, top, cube | (1 << (2 * top)));
  const shared = coverWord((lower0 & ~covered0) | (lower1 & ~covered1), upper0 & upper1, top, cube);
  return shared | (covered0 & ~variable(top)) | (covered1 & variable(top));
}

/** `lower`, `upper` and `result` are words of the stack, and `free` is where its unused part starts. */
function cover(lower: i32, upper: i32, result: i32, variables: i32, cube: i32, free: i32): void {
  if (variables <= VARIABLE_COUNT) {
    stack.setPair(result, coverWord(stack.pair(lower), stack.pair(upper), VARIABLE_COUNT, cube));
    return;
  }
  const top = variables - 1;
  const half = 1 << (top - VARIABLE_COUNT);
  let anyLower: u64 = 0;
  let allUpper = ALL_ROWS;
  for (let word = 0; word < 2 * half; word++) {
    anyLower |= stack.pair(lower + word);
    allUpper &= stack.pair(upper + word);
  }
  if (anyLower === 0 || allUpper === ALL_ROWS || cubes.length > cubeLimit) {
    if (anyLower !== 0) cubes.push(cube);
    for (let word = 0; word < 2 * half; word++) stack.setPair(result + word, anyLower === 0 ? 0 : ALL_ROWS);
    return;
  }
  const wanted = free;
  const allowed = free + half;
  const shared = free + 2 * half;
  const next = free + 3 * half;
  for (let value = 0; value < 2; value++) {
    const own = value * half;
    for (let word = 0; word < half; word++) {
      stack.setPair(wanted + word, stack.pair(lower + own + word) & ~stack.pair(upper + half - own + word));
    }
    cover(wanted, upper + own, result + own, top, cube | ((2 - value) << (2 * top)), next);
  }
  for (let word = 0; word < half; word++) {
    const left0 = stack.pair(lower + word) & ~stack.pair(result + word);
    stack.setPair(wanted + word, left0 | (stack.pair(lower + half + word) & ~stack.pair(result + half + word)));
    stack.setPair(allowed + word, stack.pair(upper + word) & stack.pair(upper + half + word));
  }
  cover(wanted, allowed, shared, top, cube, next);
  for (let word = 0; word < 2 * half; word++) {
    stack.setPair(result + word, stack.pair(result + word) | stack.pair(shared + (word & (half - 1))));
  }
}

/** Leaves in `cubes` a cover of the table at an address, or of its complement. False if it needs too many. */
export function wideIsop(table: usize, variables: i32, negated: i32, maxCubes: i32): bool {
  const words = 1 << max(variables - VARIABLE_COUNT, 0);
  for (let word = 0; word < words; word++) stack.setPair(word, load<u64>(table + 8 * usize(word)) ^ polarity(negated));
  cubes.clear();
  cubeLimit = min(maxCubes, MAX_CUBES);
  cover(0, 0, words, variables, 0, 2 * words);
  return cubes.length <= cubeLimit;
}

function coverBetween(lower: u64, upper: u64, maxCubes: i32): u64 {
  cubes.clear();
  cubeLimit = maxCubes;
  return coverWord(lower, upper, VARIABLE_COUNT, 0);
}

/** Leaves a cover in `cubes`. False if it needs too many. */
export function isop(truth: u64, maxCubes: i32): bool {
  coverBetween(truth, truth, maxCubes);
  return cubes.length <= maxCubes;
}

export function literalCount(): i32 {
  let literals = 0;
  for (let index = 0; index < cubes.length; index++) literals += popcnt(cubes[index]);
  return literals;
}

/** Gives the free rows the values that leave the table, or its complement, the fewest literals. */
export function simplestCompletion(truth: u64, free: u64): u64 {
  const plain = coverBetween(truth & ~free, truth | free, MAX_CUBES);
  const fewest = literalCount();
  const negated = coverBetween(~plain & ~free, ~plain | free, MAX_CUBES);
  return literalCount() < fewest ? ~negated : plain;
}
