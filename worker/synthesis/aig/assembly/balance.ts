// AssemblyScript.
import { Gates, NodeId, translate } from "../../../../shared/logic/aig/assembly/aig";
import { Ints, ints, Vector, zeros } from "../../../../shared/util/assembly/ints";
import { Draft } from "./source";
import { tree } from "./tree";

/** Wider gates are split, since joining terms in order of level is quadratic at worst. */
const MAX_TERMS: i32 = 512;
/** Proving a reordered XOR takes time exponential in its width. */
const MAX_XOR_TERMS: i32 = 8;

/** Whether the node is the XOR of its first fanin's two fanins, through gates that nothing else reads. */
function isPrivateXor(aig: Gates, fanouts: Ints, node: NodeId): bool {
  if (!aig.isAnd(node) || (aig.fanin0(node) & aig.fanin1(node) & 1) === 0) return false;
  const a = aig.fanin0(node) >> 1;
  const b = aig.fanin1(node) >> 1;
  if (!aig.isAnd(a) || !aig.isAnd(b) || fanouts[a] > 1 || fanouts[b] > 1) return false;
  return aig.fanin0(a) === (aig.fanin0(b) ^ 1) && aig.fanin1(a) === (aig.fanin1(b) ^ 1);
}

/** Appends the terms of the widest AND or XOR at `root` that duplicates nothing. */
function addTerms(aig: Gates, fanouts: Ints, root: NodeId, terms: Vector): void {
  const isXor = isPrivateXor(aig, fanouts, root);
  const first = terms.length;
  terms.push(2 * root);
  for (let at = first; at < terms.length; ) {
    const term = terms[at];
    const node = term >> 1;
    const fits = isXor
      ? fanouts[node] === 2 && isPrivateXor(aig, fanouts, node)
      : fanouts[node] === 1 && (term & 1) === 0 && aig.isAnd(node) && !isPrivateXor(aig, fanouts, node);
    if (node !== root && (!fits || terms.length - first === (isXor ? MAX_XOR_TERMS : MAX_TERMS))) {
      at++;
      continue;
    }
    const gate = isXor ? aig.fanin0(node) >> 1 : node;
    terms[at] = aig.fanin0(gate) ^ (term & 1);
    terms.push(aig.fanin1(gate));
  }
}

/** Rebuilds each multi-input AND and XOR as the shallowest tree for its terms' arrival times. */
export function balance(draft: Draft): void {
  const source = draft.source;
  const fanouts = source.fanoutCounts();
  const needed = zeros(source.size);
  const starts = ints(source.size);
  const terms = new Vector(2 * source.size);
  for (let index = 0; index < source.outputs.length; index++) needed[source.outputs[index] >> 1] = 1;
  for (let node = source.size - 1; node >= source.firstAnd; node--) {
    if (!needed[node]) continue;
    starts[node] = terms.length;
    addTerms(source, fanouts, node, terms);
    for (let at = starts[node]; at < terms.length; at++) needed[terms[at] >> 1] = 1;
  }
  const copied = new Vector(MAX_TERMS);
  for (let node = source.firstAnd; node < source.size; node++) {
    if (!needed[node]) continue;
    while (terms.length > starts[node]) copied.push(translate(draft.copies, terms.pop()));
    draft.copies[node] = tree(draft.aig, copied, isPrivateXor(source, fanouts, node));
  }
}
