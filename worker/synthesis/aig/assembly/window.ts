// AssemblyScript.
import { Aig, NodeId } from "../../../../shared/logic/aig/assembly/aig";
import { polarity, VARIABLE_COUNT, variable } from "../../../../shared/logic/truth/assembly/table";
import { allocateMany } from "../../../../shared/util/assembly/arena";
import { Ints, ints, zeros } from "../../../../shared/util/assembly/ints";

export const VECTOR_BYTES: usize = 16;

/** A table fills at least one vector, which is seven variables. */
function bytesFor(leaves: i32): usize {
  return max(VECTOR_BYTES, usize(1 << leaves) >> 3);
}

/** A cut below one node, the nodes above it, and their truth tables over it. */
@unmanaged
export class Window {
  readonly leaves: Ints;
  leafCount: i32 = 0;
  /** After `simulate`: the leaves, then the cone in topological order up to the root, then any that `add` took. */
  readonly nodes: Ints;
  size: i32 = 0;
  /** The length of each table. */
  bytes: usize = VECTOR_BYTES;
  private readonly tables: usize;
  private readonly cone: Ints;
  private coneSize: i32 = 0;
  private stamps: Ints = zeros(0);
  private places: Ints = zeros(0);
  private stamp: i32 = 0;

  /** A cut may pass through two more leaves than `maxLeaves` while it is grown, but is not simulated then. */
  constructor(
    private readonly aig: Aig,
    private readonly maxLeaves: i32,
    maxNodes: i32,
  ) {
    this.leaves = ints(maxLeaves + 4);
    this.cone = ints(maxNodes);
    this.nodes = ints(maxNodes);
    this.tables = allocateMany(maxNodes, bytesFor(maxLeaves));
  }

  @inline has(node: NodeId): bool {
    return this.stamps[node] === this.stamp;
  }

  /** The address of the table of `nodes[place]`. */
  @inline tableAt(place: i32): usize {
    return this.tables + usize(place) * this.bytes;
  }

  @inline tableOf(node: NodeId): usize {
    return this.tableAt(this.places[node]);
  }

  /** Starts again, with the root's fanins as the cut. */
  open(root: NodeId): void {
    if (this.aig.size > this.stamps.length) {
      this.stamps = this.stamps.grown(this.aig.levels.length);
      this.places = ints(this.stamps.length);
    }
    this.stamp++;
    this.stamps[root] = this.stamp;
    this.coneSize = 0;
    this.leaves[0] = root;
    this.leafCount = 1;
    this.expand(0);
  }

  /** Moves a leaf into the cone. */
  expand(index: i32): void {
    const cone = this.cone;
    const node = this.leaves[index];
    this.leafCount--;
    this.leaves[index] = this.leaves[this.leafCount];
    let at = this.coneSize++;
    for (; at > 0 && cone[at - 1] < node; at--) cone[at] = cone[at - 1];
    cone[at] = node;
    this.addLeaf(this.aig.fanin0(node) >> 1);
    this.addLeaf(this.aig.fanin1(node) >> 1);
  }

  /** Grows the cut where that adds the fewest leaves, so that it takes in reconvergence (Mishchenko, IWLS 2006). */
  growByReconvergence(): void {
    const aig = this.aig;
    while (2 * this.coneSize < this.nodes.length) {
      // The fewest new leaves, and then the newest node.
      let least = u64.MAX_VALUE;
      for (let index = 0; index < this.leafCount; index++) {
        const node = this.leaves[index];
        if (!aig.isAnd(node)) continue;
        const added = i32(!this.has(aig.fanin0(node) >> 1)) + i32(!this.has(aig.fanin1(node) >> 1));
        least = min(least, (u64(added) << 40) | (u64(u32(~node)) << 8) | u64(index));
      }
      if (least === u64.MAX_VALUE || this.leafCount + i32(least >> 40) - 1 > this.maxLeaves) return;
      this.expand(i32(least) & 255);
    }
  }

  simulate(): void {
    this.bytes = bytesFor(this.leafCount);
    for (let leaf = 0; leaf < this.leafCount; leaf++) {
      this.nodes[leaf] = this.leaves[leaf];
      this.places[this.leaves[leaf]] = leaf;
      const table = this.tableAt(leaf);
      for (let word: usize = 0; word < this.bytes >> 3; word++) {
        store<u64>(
          table + 8 * word,
          leaf < VARIABLE_COUNT ? variable(leaf) : polarity(word >> (leaf - VARIABLE_COUNT)),
        );
      }
    }
    this.size = this.leafCount;
    for (let index = this.coneSize - 1; index >= 0; index--) this.add(this.cone[index]);
  }

  /** Takes in a node whose fanins have their tables. */
  add(node: NodeId): void {
    const a = this.aig.fanin0(node);
    const b = this.aig.fanin1(node);
    const tableA = this.tableOf(a >> 1);
    const tableB = this.tableOf(b >> 1);
    const table = this.tableAt(this.size);
    for (let at: usize = 0, end = this.bytes; at < end; at += VECTOR_BYTES) {
      v128.store(table + at, v128.and(vectorOf(tableA + at, a), vectorOf(tableB + at, b)));
    }
    this.stamps[node] = this.stamp;
    this.places[node] = this.size;
    this.nodes[this.size] = node;
    this.size++;
  }

  @inline private addLeaf(node: NodeId): void {
    this.leaves[this.leafCount] = node;
    this.leafCount += i32(!this.has(node));
    this.stamps[node] = this.stamp;
  }
}

/** The vector at an address, complemented if `literal` is odd. */
export function vectorOf(address: usize, literal: i32): v128 {
  return v128.xor(v128.load(address), i32x4.splat(0 - (literal & 1)));
}
