import { Aig } from "../../shared/aig/aig.js";
import { translate } from "../../shared/aig/literal.js";
import { copyInto } from "../../shared/aig/traverse.js";

import { CheckError } from "../../shared/errors.js";
import { CircuitSolver } from "../../shared/sat/circuit-solver.js";

const NONE = -1;
/** Ten times the rows of the widest window that any pass uses. */
const MAX_CONFLICTS = 10_000;

/** A structure made from another. */
export interface Derived {
  aig: Aig;
  source: Aig;
  /** By node: the literal of the source that it is proved to equal, or −1. */
  origins: Int32Array;
}

export function unchanged(source: Aig): Derived {
  return { aig: source, source, origins: new Int32Array(source.size).map((_, node) => 2 * node) };
}

/** Proves, node by node, that each copy is the AND of its fanins' copies. False if a query runs out of conflicts. */
function proveCopies(source: Aig, built: Aig, copies: Int32Array): boolean {
  const solver = new CircuitSolver(built);
  const proved = copies.slice();
  for (let node = source.firstAnd; node < source.size; node++) {
    const plain = built.and(translate(proved, source.fanin0[node]), translate(proved, source.fanin1[node]));
    if (copies[node] === NONE) proved[node] = plain;
    const verdict = solver.distinguish(plain, proved[node], MAX_CONFLICTS);
    if (verdict === "satisfiable") throw new CheckError("a restructuring pass changed a node's function");
    if (verdict === "unknown") return false;
  }
  return true;
}

/**
 * Ends a pass that has built a copy of the source's nodes in `built`; `copies` is −1 for a node that it passed over.
 * Each change is proved here, while its two sides are still a few gates apart. Without a proof, the pass is undone.
 */
export function derive(source: Aig, built: Aig, copies: Int32Array): Derived {
  built.outputs = source.outputs.map((output) => translate(copies, output));
  const aig = new Aig(source.inputCount, built.andCount);
  const kept = copyInto(aig, built);
  aig.outputs = built.outputs.map((output) => translate(kept, output));
  if (!proveCopies(source, built, copies)) return unchanged(source);
  const origins = new Int32Array(aig.size).fill(NONE);
  for (let node = source.size - 1; node >= 0; node--) {
    if (copies[node] === NONE || kept[copies[node] >> 1] === NONE) continue;
    const copy = translate(kept, copies[node]);
    origins[copy >> 1] = 2 * node + (copy & 1);
  }
  return { aig, source, origins };
}
