/**
 * Function classes under permutation, and under inversion too. Variables are ordered by their cofactors' counts of
 * ones. Ties can split a class in several, which costs a second look and nothing else.
 */
import { type Rows, variablesOf } from "./block.js";

export interface FunctionClass {
  key: string;
  /** The function that stands for the class. */
  rows: Rows;
  /** Its variable i is the member's variable `order[i]`, inverted if that bit of `invertedInputs` is set. */
  order: number[];
  invertedInputs: number;
  invertedOutput: number;
}

export function classOf(member: Rows, inverts: boolean): FunctionClass {
  const ones = member.reduce((sum, value) => sum + value, 0);
  const invertedOutput = Number(inverts && 2 * ones > member.length);
  const total = invertedOutput ? member.length - ones : ones;
  const counts = new Array<number>(variablesOf(member)).fill(0);
  member.forEach((value, row) => {
    if (value !== invertedOutput) for (let at = 0; at < counts.length; at++) counts[at] += (row >> at) & 1;
  });
  let invertedInputs = 0;
  for (let at = 0; inverts && at < counts.length; at++) {
    if (2 * counts[at] >= total) continue;
    invertedInputs |= 1 << at;
    counts[at] = total - counts[at];
  }
  const order = [...counts.keys()].sort((a, b) => counts[a] - counts[b]);
  const rows = member.map((_, row) => {
    let own = invertedInputs;
    for (let at = 0; at < order.length; at++) own ^= ((row >> at) & 1) << order[at];
    return member[own] ^ invertedOutput;
  });
  return { key: rows.join(""), rows, order, invertedInputs, invertedOutput };
}

export function dependsOnAll(rows: Rows): boolean {
  for (let bit = 1; bit < rows.length; bit *= 2)
    if (rows.every((value, row) => value === rows[row ^ bit])) return false;
  return true;
}
