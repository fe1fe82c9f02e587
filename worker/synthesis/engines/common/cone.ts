import { Aig } from "../../../../shared/logic/aig/aig.js";
import type { Literal, NodeId } from "../../../../shared/logic/aig/literal.js";
import { Bdd, type Edge } from "../../../../shared/logic/bdd/bdd.js";
import { bddsOfAig } from "../../../../shared/logic/bdd/from-aig.js";
import type { Meter } from "../../../../shared/logic/bdd/meter.js";
import { sift } from "../../../../shared/logic/bdd/reorder.js";
import { load, type StoredBdd, store } from "../../../../shared/logic/bdd/stored.js";

/** Nodes as functions of other nodes. An id past the AIG's last node is a signal that an engine has introduced. */
export interface Cone {
  roots: NodeId[];
  /** The node behind each variable. */
  leaves: NodeId[];
  bdd: StoredBdd;
}

/** The gates between some roots and leaves, as a circuit of their own: leaf i is input i. */
export interface Region {
  roots: NodeId[];
  leaves: NodeId[];
  logic: Aig;
  /** The node behind each of its gates. */
  gates: NodeId[];
}

/** A manager keeps supports as 32-bit masks, and the decompositions need a few variables to spare. */
export const MAX_CONE_WIDTH = 28;

/** Makes a cone from functions in a manager whose variable i stands for `leaves[i]`. */
export function coneOf(bdd: Bdd, functions: readonly Edge[], roots: NodeId[], leaves: readonly NodeId[]): Cone {
  const { stored, support } = store(bdd, functions);
  return { roots, leaves: support.map((variable) => leaves[variable]), bdd: stored };
}

/** One cone for each root, each on the leaves that it needs. */
export function singleCones(cone: Cone, meter: Meter): Cone[] {
  if (cone.roots.length === 1) return [cone];
  const bdd = new Bdd(cone.leaves.length, meter);
  return load(bdd, cone.bdd).map((f, index) => coneOf(bdd, [f], [cone.roots[index]], cone.leaves));
}

/** Copies out the logic under `roots`. Leaves come in depth-first order, which is a fair start for a BDD. */
export function regionOf(aig: Aig, roots: NodeId[], isLeaf?: (node: NodeId) => boolean): Region {
  const leaves: NodeId[] = [];
  const gates: NodeId[] = [];
  const copies = new Map<NodeId, Literal>();
  const stack = roots.toReversed();
  for (let node = stack.pop(); node !== undefined; node = stack.pop()) {
    if (node < 0) gates.push(~node);
    if (node < 0 || copies.has(node)) continue;
    copies.set(node, 0);
    if (!aig.isAnd(node) || isLeaf?.(node)) leaves.push(node);
    else stack.push(~node, aig.fanin0[node] >> 1, aig.fanin1[node] >> 1);
  }
  const logic = new Aig(leaves.length, gates.length);
  for (const [index, leaf] of leaves.entries()) copies.set(leaf, logic.input(index));
  const copy = (literal: Literal): Literal => (copies.get(literal >> 1) as Literal) ^ (literal & 1);
  for (const gate of gates) copies.set(gate, logic.and(copy(aig.fanin0[gate]), copy(aig.fanin1[gate])));
  logic.outputs = roots.map((root) => copy(2 * root));
  return { roots, leaves, logic, gates };
}

/** The functions of a region, in a sifted order. Throws `LimitReached` past `nodeLimit` nodes. */
export function collapseRegion(region: Region, meter: Meter, nodeLimit: number): Cone {
  const bdd = new Bdd(region.leaves.length, meter, nodeLimit);
  const functions = bddsOfAig(bdd, region.logic);
  sift(bdd, functions, 2);
  return coneOf(bdd, functions, region.roots, region.leaves);
}
