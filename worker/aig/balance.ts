import type { Aig } from "../../shared/aig/aig.js";
import { type Literal, type NodeId, translate } from "../../shared/aig/literal.js";
import { fanoutCounts } from "../../shared/aig/traverse.js";
import { type Derived, derive } from "./derived.js";
import { TimedAig } from "./timed-aig.js";

/** Wider gates are split, since joining terms in order of level is quadratic at worst. */
const MAX_TERMS = 512;
/** Proving a reordered XOR takes time exponential in its width. */
const MAX_XOR_TERMS = 8;

/** Whether the node is the XOR of its first fanin's two fanins, through gates that nothing else reads. */
function isPrivateXor(aig: Aig, fanouts: Int32Array, node: NodeId): boolean {
  if (!aig.isAnd(node) || (aig.fanin0[node] & aig.fanin1[node] & 1) === 0) return false;
  const a = aig.fanin0[node] >> 1;
  const b = aig.fanin1[node] >> 1;
  if (!aig.isAnd(a) || !aig.isAnd(b) || fanouts[a] > 1 || fanouts[b] > 1) return false;
  return aig.fanin0[a] === (aig.fanin0[b] ^ 1) && aig.fanin1[a] === (aig.fanin1[b] ^ 1);
}

/** The terms of the widest AND or XOR at `root` that duplicates nothing. */
function termsOf(aig: Aig, fanouts: Int32Array, root: NodeId, isXor: boolean): Literal[] {
  const terms = [2 * root];
  for (let at = 0; at < terms.length; ) {
    const term = terms[at];
    const node = term >> 1;
    const fits = isXor
      ? fanouts[node] === 2 && isPrivateXor(aig, fanouts, node)
      : fanouts[node] === 1 && (term & 1) === 0 && aig.isAnd(node) && !isPrivateXor(aig, fanouts, node);
    if (node !== root && (!fits || terms.length === (isXor ? MAX_XOR_TERMS : MAX_TERMS))) {
      at++;
      continue;
    }
    const gate = isXor ? aig.fanin0[node] >> 1 : node;
    terms[at] = aig.fanin0[gate] ^ (term & 1);
    terms.push(aig.fanin1[gate]);
  }
  return terms;
}

/** Rebuilds each multi-input AND and XOR as the shallowest tree for its terms' arrival times. */
export function balance(source: Aig, arrivals: Int32Array): Derived {
  const fanouts = fanoutCounts(source);
  const gates = new Array<Literal[] | undefined>(source.size).fill(undefined);
  const needed = new Uint8Array(source.size);
  for (const output of source.outputs) needed[output >> 1] = 1;
  for (let node = source.size - 1; node >= source.firstAnd; node--) {
    if (!needed[node]) continue;
    const terms = termsOf(source, fanouts, node, isPrivateXor(source, fanouts, node));
    for (const term of terms) needed[term >> 1] = 1;
    gates[node] = terms;
  }
  const timed = new TimedAig(source, arrivals);
  const copies = new Int32Array(source.size);
  for (let node = 0; node < source.size; node++) {
    const terms = gates[node]?.map((term) => translate(copies, term));
    if (terms) copies[node] = timed.tree(terms, isPrivateXor(source, fanouts, node));
    else copies[node] = source.isAnd(node) ? -1 : 2 * node;
  }
  return derive(source, timed.aig, copies);
}
