// AssemblyScript. Truth tables of six variables, in one 64-bit word.
import { Ints } from "../../../util/assembly/ints";

export const VARIABLE_COUNT: i32 = 6;
export const ALL_ROWS: u64 = u64.MAX_VALUE;

const VARIABLES: usize = memory.data<u32>(
  [
    0xaaaaaaaa, 0xaaaaaaaa, 0xcccccccc, 0xcccccccc, 0xf0f0f0f0, 0xf0f0f0f0, 0xff00ff00, 0xff00ff00, 0xffff0000,
    0xffff0000, 0, 0xffffffff,
  ],
  8,
);

export function variable(index: i32): u64 {
  return load<u64>(VARIABLES + 8 * usize(index));
}

/** All ones if the edge or literal is complemented. */
export function polarity(edge: usize): u64 {
  return 0 - u64(edge & 1);
}

export function dependsOn(truth: u64, index: i32): bool {
  return ((truth ^ (truth << u64(1 << index))) & variable(index)) !== 0;
}

export function cofactor(truth: u64, index: i32, value: i32): u64 {
  const kept = truth & (value ? variable(index) : ~variable(index));
  return kept | (value ? kept >> u64(1 << index) : kept << u64(1 << index));
}

export function swapVariables(truth: u64, first: i32, second: i32): u64 {
  const low = min(first, second);
  const high = max(first, second);
  const shift = u64((1 << high) - (1 << low));
  const moved = ((truth >> shift) ^ truth) & variable(low) & ~variable(high);
  return truth ^ moved ^ (moved << shift);
}

/** A bit for each variable that the table depends on. */
export function supportOf(truth: u64): i32 {
  let support = 0;
  for (let index = 0; index < VARIABLE_COUNT; index++) support |= i32(dependsOn(truth, index)) << index;
  return support;
}

/** Moves the variables that the table depends on to the front, in order, and their entries in `leaves` with them. */
export function packSupport(truth: u64, leaves: Ints): u64 {
  let packed = truth;
  for (let rest = supportOf(truth), kept = 0; rest !== 0; rest &= rest - 1, kept++) {
    packed = swapVariables(packed, kept, ctz(rest));
    leaves[kept] = leaves[ctz(rest)];
  }
  return packed;
}
