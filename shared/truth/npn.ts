/** The 222 classes of four-input functions under negating and permuting inputs and negating the output. */

export interface NpnTable {
  /** Each class's least 16-bit truth table. */
  representatives: number[];
  /** By truth table. */
  classes: Uint8Array;
  /**
   * By truth table: how to get it from its class's representative. Bits 3i … 3i + 2 are the literal (twice the
   * variable, plus one if negated) to feed the representative's input i, and bit 12 negates the output.
   */
  transforms: Uint16Array;
}

export const OUTPUT_BIT = 12;

export function inputLiteral(transform: number, input: number): number {
  return (transform >> (3 * input)) & 7;
}

function inputTransforms(): number[] {
  const transforms: number[] = [];
  for (let transform = 0; transform < 1 << OUTPUT_BIT; transform++) {
    let used = 0;
    for (let input = 0; input < 4; input++) used |= 1 << (inputLiteral(transform, input) >> 1);
    if (used === 15) transforms.push(transform);
  }
  return transforms;
}

/** For each row of the transformed function, the representative's row that it reads. */
function sourceRows(transform: number): Uint8Array {
  return new Uint8Array(16).map((_, row) => {
    let source = 0;
    for (let input = 0; input < 4; input++) {
      const literal = inputLiteral(transform, input);
      source |= (((row >> (literal >> 1)) ^ literal) & 1) << input;
    }
    return source;
  });
}

function permuted(truth: number, rows: Uint8Array): number {
  let result = 0;
  for (let row = 0; row < 16; row++) result |= ((truth >> rows[row]) & 1) << row;
  return result;
}

let table: NpnTable | undefined;

export function npnTable(): NpnTable {
  if (table) return table;
  const all = inputTransforms();
  const rows = all.map(sourceRows);
  const representatives: number[] = [];
  const classes = new Uint8Array(1 << 16);
  const transforms = new Uint16Array(1 << 16);
  for (let truth = 0; truth < 1 << 16; truth++) {
    // No transform is 0, so 0 marks a function not yet reached.
    if (transforms[truth] !== 0) continue;
    for (let index = 0; index < all.length; index++) {
      const member = permuted(truth, rows[index]);
      if (transforms[member] !== 0) continue;
      classes[member] = classes[member ^ 0xffff] = representatives.length;
      transforms[member] = all[index];
      transforms[member ^ 0xffff] = all[index] | (1 << OUTPUT_BIT);
    }
    representatives.push(truth);
  }
  table = { representatives, classes, transforms };
  return table;
}
