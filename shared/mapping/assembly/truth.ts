// AssemblyScript. Truth tables of six variables, in one 64-bit word.
import { Cut } from "./records";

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

/** All ones if the edge is complemented. */
export function polarity(edge: usize): u64 {
  return 0 - u64(edge & 1);
}

export function swapVariables(truth: u64, first: i32, second: i32): u64 {
  const low = min(first, second);
  const high = max(first, second);
  const shift = u64((1 << high) - (1 << low));
  const moved = ((truth >> shift) ^ truth) & variable(low) & ~variable(high);
  return truth ^ moved ^ (moved << shift);
}

/** Drops the leaves that the table ignores. */
export function shrinkSupport(cut: Cut): void {
  let truth = cut.truth;
  let size = cut.size;
  for (let pin = size - 1; pin >= 0; pin--) {
    if (((truth ^ (truth << u64(1 << pin))) & variable(pin)) !== 0) continue;
    size--;
    truth = swapVariables(truth, pin, size);
    cut.setLeaf(pin, cut.leaf(size));
  }
  cut.truth = truth;
  cut.size = size;
}
