import type { Literal } from "../aig/literal.js";
import { cofactor, flipVariable, shrinkSupport, swapVariables, variableWord } from "./table.js";

const whenTrue = new Int32Array(2);

/** Makes the table read variable `kept` wherever it read `dropped`. */
function tie(table: Int32Array, kept: number, dropped: number): void {
  whenTrue.set(table);
  cofactor(whenTrue, 0, dropped, 1);
  cofactor(table, 0, dropped, 0);
  for (let word = 0; word < 2; word++) table[word] ^= (table[word] ^ whenTrue[word]) & variableWord(kept, word);
}

/**
 * Turns a six-variable table over literals into one over sorted, distinct nodes that it really depends on.
 * Changes `table`, fills `leaves`, and returns how many there are.
 */
export function normaliseLut(fanins: ArrayLike<Literal>, count: number, table: Int32Array, leaves: Int32Array): number {
  for (let pin = 0; pin < count; pin++) {
    leaves[pin] = fanins[pin] >> 1;
    if (fanins[pin] & 1) flipVariable(table, 0, pin);
    if (leaves[pin] === 0) cofactor(table, 0, pin, 0);
    for (let at = pin; at > 0 && leaves[at - 1] > leaves[at]; at--) {
      leaves[at] = leaves[at - 1];
      leaves[at - 1] = fanins[pin] >> 1;
      swapVariables(table, 0, at - 1, at);
    }
  }
  for (let pin = count - 1; pin > 0; pin--) if (leaves[pin] === leaves[pin - 1]) tie(table, pin - 1, pin);
  return shrinkSupport(table, 0, leaves, 0, count);
}
