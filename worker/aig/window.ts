import type { Aig } from "../../shared/aig/aig.js";
import type { NodeId } from "../../shared/aig/literal.js";
import { variableWord, wordsFor } from "../../shared/truth/table.js";
import { grown } from "../../shared/util/int-vector.js";

/** A cut below one node, the nodes above it, and their truth tables over it. */
export class Window {
  readonly leaves: Int32Array;
  leafCount: number = 0;
  /** After `simulate`: the leaves, then the cone in topological order up to the root, then any that `add` took. */
  readonly nodes: Int32Array;
  size: number = 0;
  /** The table of `nodes[i]` starts at i × words. */
  readonly tables: Int32Array;
  words: number = 1;
  private readonly cone: Int32Array;
  private coneSize: number = 0;
  private stamps: Int32Array = new Int32Array(0);
  private places: Int32Array = new Int32Array(0);
  private stamp: number = 0;

  /** A cut may pass through two more leaves than `maxLeaves` while it is grown, but is not simulated then. */
  constructor(
    private readonly aig: Aig,
    private readonly maxLeaves: number,
    private readonly maxNodes: number,
  ) {
    this.leaves = new Int32Array(maxLeaves + 4);
    this.cone = new Int32Array(maxNodes);
    this.nodes = new Int32Array(maxNodes);
    this.tables = new Int32Array(maxNodes * wordsFor(Math.max(maxLeaves, 6)));
  }

  has(node: NodeId): boolean {
    return this.stamps[node] === this.stamp;
  }

  /** Where a node's table starts. */
  tableOf(node: NodeId): number {
    return this.places[node] * this.words;
  }

  /** Starts again, with the root's fanins as the cut. */
  open(root: NodeId): void {
    if (this.aig.size > this.stamps.length) {
      this.stamps = grown(this.stamps, this.aig.size);
      this.places = grown(this.places, this.aig.size);
    }
    this.stamps[root] = ++this.stamp;
    this.coneSize = 0;
    this.leaves[0] = root;
    this.leafCount = 1;
    this.expand(0);
  }

  /** Moves a leaf into the cone. */
  expand(index: number): void {
    const node = this.leaves[index];
    this.leaves[index] = this.leaves[--this.leafCount];
    let at = this.coneSize++;
    for (; at > 0 && this.cone[at - 1] < node; at--) this.cone[at] = this.cone[at - 1];
    this.cone[at] = node;
    this.addLeaf(this.aig.fanin0[node] >> 1);
    this.addLeaf(this.aig.fanin1[node] >> 1);
  }

  /** Grows the cut where that adds the fewest leaves, so that it takes in reconvergence (Mishchenko, IWLS 2006). */
  growByReconvergence(): void {
    const { aig, leaves } = this;
    while (2 * this.coneSize < this.maxNodes) {
      let best = -1;
      let fewest = 3;
      for (let index = 0; index < this.leafCount; index++) {
        const node = leaves[index];
        if (!aig.isAnd(node)) continue;
        const added = Number(!this.has(aig.fanin0[node] >> 1)) + Number(!this.has(aig.fanin1[node] >> 1));
        if (added > fewest || (added === fewest && node < leaves[best])) continue;
        best = index;
        fewest = added;
      }
      if (best < 0 || this.leafCount + fewest - 1 > this.maxLeaves) return;
      this.expand(best);
    }
  }

  /** Tables span at least six variables. */
  simulate(): void {
    const words = wordsFor(Math.max(this.leafCount, 6));
    this.words = words;
    for (let leaf = 0; leaf < this.leafCount; leaf++) {
      this.nodes[leaf] = this.leaves[leaf];
      this.places[this.leaves[leaf]] = leaf;
      for (let word = 0; word < words; word++) this.tables[leaf * words + word] = variableWord(leaf, word);
    }
    this.size = this.leafCount;
    for (let index = this.coneSize - 1; index >= 0; index--) this.add(this.cone[index]);
  }

  /** Takes in a node whose fanins have their tables. */
  add(node: NodeId): void {
    const { tables, words } = this;
    const a = this.aig.fanin0[node];
    const b = this.aig.fanin1[node];
    const tableA = this.tableOf(a >> 1);
    const tableB = this.tableOf(b >> 1);
    const table = this.size * words;
    for (let word = 0; word < words; word++) {
      tables[table + word] = (tables[tableA + word] ^ -(a & 1)) & (tables[tableB + word] ^ -(b & 1));
    }
    this.stamps[node] = this.stamp;
    this.places[node] = this.size;
    this.nodes[this.size++] = node;
  }

  private addLeaf(node: NodeId): void {
    if (this.has(node)) return;
    this.stamps[node] = this.stamp;
    this.leaves[this.leafCount++] = node;
  }
}
