import type { Aig } from "../aig/aig.js";
import type { NodeId } from "../aig/literal.js";
import { fanoutCounts } from "../aig/traverse.js";
import { IntVector } from "../util/int-vector.js";
import { LEAVES } from "./cuts.js";

/** Answers the questions about a cut that its leaves alone cannot: they depend on the edges inside its cone. */
export class ConeWalker {
  /** After `walk`: the latest arrival over the cone's input edges. */
  arrival: number = 0;
  /** After `walk`: for each leaf, the longest delay of its edges into the cone. */
  readonly leafDelays: Int32Array = new Int32Array(6);
  /** After `walk`: whether only the root is read from outside the cone. */
  duplicationFree: boolean = true;
  private readonly fanouts: Int32Array;
  /** Edges into the cone from each of its nodes. */
  private readonly inside: Int32Array;
  private readonly nodes: IntVector = new IntVector();

  constructor(
    private readonly aig: Aig,
    private readonly arrivals: Int32Array,
    private readonly edgeDelays?: Int32Array,
  ) {
    this.fanouts = fanoutCounts(aig);
    this.inside = new Int32Array(aig.size);
  }

  walk(root: NodeId, cuts: Int32Array, cut: number): void {
    const { aig, nodes, inside, leafDelays } = this;
    const size = cuts[cut];
    leafDelays.fill(0);
    nodes.clear();
    nodes.push(root);
    for (let next = 0; next < nodes.length; next++) {
      const node = nodes.data[next];
      for (let pin = 0; pin < 2; pin++) {
        const fanin = (pin === 0 ? aig.fanin0[node] : aig.fanin1[node]) >> 1;
        let leaf = 0;
        while (leaf < size && cuts[cut + LEAVES + leaf] !== fanin) leaf++;
        if (leaf < size) leafDelays[leaf] = Math.max(leafDelays[leaf], this.edgeDelays?.[2 * node + pin] ?? 1);
        // What lies before every leaf is logic that the function ignores.
        else if (aig.isAnd(fanin) && fanin > cuts[cut + LEAVES] && inside[fanin]++ === 0) nodes.push(fanin);
      }
    }
    this.arrival = 0;
    for (let leaf = 0; leaf < size; leaf++) {
      // A leaf that is reached only through ignored logic still passes through the LUT.
      leafDelays[leaf] ||= 1;
      this.arrival = Math.max(this.arrival, this.arrivals[cuts[cut + LEAVES + leaf]] + leafDelays[leaf]);
    }
    this.duplicationFree = true;
    for (let index = 1; index < nodes.length; index++) {
      const node = nodes.data[index];
      if (inside[node] < this.fanouts[node]) this.duplicationFree = false;
      inside[node] = 0;
    }
  }
}

/** 1 for each node whose paths to the outputs meet in no one AND: no duplication-free cone can swallow it. */
export function fanoutFreeRoots(aig: Aig): Uint8Array {
  const owners = new Int32Array(aig.size);
  for (const output of aig.outputs) owners[output >> 1] = output >> 1;
  const roots = new Uint8Array(aig.size);
  for (let node = aig.size - 1; node >= aig.firstAnd; node--) {
    if (owners[node] === 0) continue;
    roots[node] = Number(owners[node] === node);
    for (let pin = 0; pin < 2; pin++) {
      const fanin = (pin === 0 ? aig.fanin0[node] : aig.fanin1[node]) >> 1;
      owners[fanin] = owners[fanin] === 0 || owners[fanin] === owners[node] ? owners[node] : fanin;
    }
  }
  return roots;
}
