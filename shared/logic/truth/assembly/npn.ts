// AssemblyScript. The classes of four-input functions under negating and permuting inputs and negating the output.
import { Ints, ints, Vector, zeros } from "../../../util/assembly/ints";

export const CLASS_COUNT: i32 = 222;
const FUNCTIONS: i32 = 1 << 16;
const OUTPUT_BIT: i32 = 12;
const CLASS_SHIFT: i32 = 16;

/**
 * By truth table: its class, and below that how to get it from the class's least table. Bits 3i … 3i + 2 are the
 * literal (twice the variable, plus one if negated) to feed the representative's input i, and bit 12 negates the output.
 */
const entries = zeros(FUNCTIONS);

function inputLiteral(transform: i32, input: i32): i32 {
  return (transform >> (3 * input)) & 7;
}

function inputTransforms(): Vector {
  const transforms = new Vector();
  for (let transform = 0; transform < 1 << OUTPUT_BIT; transform++) {
    let used = 0;
    for (let input = 0; input < 4; input++) used |= 1 << (inputLiteral(transform, input) >> 1);
    if (used === 15) transforms.push(transform);
  }
  return transforms;
}

/** For each row of the representative, the row of the transformed function that reads it: four bits a row. */
function targetRows(transform: i32): u64 {
  let rows: u64 = 0;
  for (let row = 0; row < 16; row++) {
    let source = 0;
    for (let input = 0; input < 4; input++) {
      const literal = inputLiteral(transform, input);
      source |= (((row >> (literal >> 1)) ^ literal) & 1) << input;
    }
    rows |= u64(row) << u64(4 * source);
  }
  return rows;
}

function classify(): void {
  const transforms = inputTransforms();
  const rows = ints(2 * transforms.length);
  for (let index = 0; index < transforms.length; index++) rows.setPair(index, targetRows(transforms[index]));
  for (let truth = 0, found = 0; found < CLASS_COUNT; truth++) {
    // No transform is 0, so 0 marks a function not yet reached.
    if (entries[truth] !== 0) continue;
    for (let index = 0; index < transforms.length; index++) {
      const targets = rows.pair(index);
      let member = 0;
      for (let rest = truth; rest !== 0; rest &= rest - 1) member |= 1 << (i32(targets >> u64(4 * ctz(rest))) & 15);
      if (entries[member] !== 0) continue;
      entries[member] = (found << CLASS_SHIFT) | transforms[index];
      entries[member ^ (FUNCTIONS - 1)] = entries[member] | (1 << OUTPUT_BIT);
    }
    found++;
  }
}

classify();

export function classOf(truth: u16): i32 {
  return entries[truth] >> CLASS_SHIFT;
}

export function transformOf(truth: u16): i32 {
  return entries[truth] & ((1 << CLASS_SHIFT) - 1);
}

/** Fills `arranged` with the leaves as the table's representative takes them. Returns 1 if its output is negated. */
export function arrange(truth: u16, leaves: Ints, arranged: Ints): i32 {
  const transform = transformOf(truth);
  for (let input = 0; input < 4; input++) {
    const literal = inputLiteral(transform, input);
    arranged[input] = leaves[literal >> 1] ^ (literal & 1);
  }
  return transform >> OUTPUT_BIT;
}
