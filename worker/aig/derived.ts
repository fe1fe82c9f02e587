import { Aig } from "../../shared/aig/aig.js";
import { translate } from "../../shared/aig/literal.js";
import { copyInto } from "../../shared/aig/traverse.js";

const NONE = -1;

/** A structure made from another, by steps that keep the functions of its nodes. */
export interface Derived {
  aig: Aig;
  source: Aig;
  /** By node: the literal of the source that it equals, or −1. */
  origins: Int32Array;
}

/** Ends a pass that has built a copy of the source's nodes in `built`. `copies` is −1 for a node that it passed over. */
export function derive(source: Aig, built: Aig, copies: Int32Array): Derived {
  built.outputs = source.outputs.map((output) => translate(copies, output));
  const aig = new Aig(source.inputCount, built.andCount);
  const kept = copyInto(aig, built);
  aig.outputs = built.outputs.map((output) => translate(kept, output));
  const origins = new Int32Array(aig.size).fill(NONE);
  for (let node = source.size - 1; node >= 0; node--) {
    if (copies[node] === NONE || kept[copies[node] >> 1] === NONE) continue;
    const copy = translate(kept, copies[node]);
    origins[copy >> 1] = 2 * node + (copy & 1);
  }
  return { aig, source, origins };
}

/** Carries literals, and the −1 that stands for none, through a table that may itself hold −1. */
export function translateAll(table: Int32Array, literals: Int32Array): Int32Array {
  return literals.map((literal) => (literal === NONE || table[literal >> 1] === NONE ? NONE : translate(table, literal)));
}
