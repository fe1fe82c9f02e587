import { Aig } from "../../shared/aig/aig.js";
import { FALSE, type Literal, type NodeId } from "../../shared/aig/literal.js";
import type { Cone } from "./express.js";
import type { Net, Patchwork } from "./patchwork.js";

/** A gate with no more than this many under it, counted as a tree, costs about one LUT. */
const SMALL_CONE = 12;

export interface Cutout extends Cone {
  /** The literal that each of its nodes has in the whole. */
  originals: Map<NodeId, Literal>;
  /** Nodes of the whole that lie in it and would be cheap to make, the last first. */
  smallGates: NodeId[];
}

/** The gates of `root`, back to `extra` and to the nets that exist outside an anchor's fanout and come in time. */
export function cutOut(work: Patchwork, anchor: Net, root: Literal, extra?: Net): Cutout {
  const { aig } = work.guide;
  const barred = work.fanoutOf(anchor);
  const nets = new Map<NodeId, Net>();
  for (const net of extra === undefined ? work.order : [...work.order, extra]) {
    const node = work.values[net] >> 1;
    if (net !== extra && work.levels[anchor] > 0 && work.isTooLate(net, anchor)) continue;
    if (!barred.has(net) && aig.isAnd(node) && !nets.has(node)) nets.set(node, net);
  }
  const isGate = (node: NodeId): boolean => aig.isAnd(node) && !nets.has(node);
  const reached = new Set([root >> 1]);
  for (const node of reached) if (isGate(node)) reached.add(aig.fanin0[node] >> 1).add(aig.fanin1[node] >> 1);
  const nodes = [...Int32Array.from(reached).sort()].filter((node) => node > 0);
  const leaves = nodes.filter((node) => !isGate(node)).map((node) => nets.get(node) ?? node - 1);

  const logic = new Aig(leaves.length, nodes.length);
  const copies = new Map(
    leaves.map((leaf, index) => [work.values[leaf] >> 1, logic.input(index) ^ (work.values[leaf] & 1)]),
  );
  const copy = (literal: Literal): Literal => (copies.get(literal >> 1) ?? FALSE) ^ (literal & 1);
  const originals = new Map<NodeId, Literal>();
  const sizes = new Map<NodeId, number>();
  for (const node of nodes.filter(isGate)) {
    const [a, b] = [aig.fanin0[node], aig.fanin1[node]];
    const gate = logic.and(copy(a), copy(b));
    copies.set(node, gate);
    originals.set(gate >> 1, 2 * node + (gate & 1));
    sizes.set(node, 1 + (sizes.get(a >> 1) ?? 0) + (sizes.get(b >> 1) ?? 0));
  }
  logic.addOutput(copy(root));
  const smallGates = [...sizes].flatMap(([node, size]) => (size <= SMALL_CONE ? [node] : [])).reverse();
  return { leaves, logic, originals, smallGates };
}
