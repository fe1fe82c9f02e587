/** A Boolean network with a small BDD at each node, for partial collapsing. It starts as one node for each AND gate. */
import type { Aig } from "../../../../shared/logic/aig/aig.js";
import type { NodeId } from "../../../../shared/logic/aig/literal.js";
import { liveNodes } from "../../../../shared/logic/aig/traverse.js";
import { Bdd, type Edge } from "../../../../shared/logic/bdd/bdd.js";
import type { Meter } from "../../../../shared/logic/bdd/meter.js";
import { load } from "../../../../shared/logic/bdd/stored.js";
import { type Cone, coneOf, MAX_CONE_WIDTH } from "./cone.js";

/** The scratch manager is emptied at this size. Until then it remembers compositions that regular logic repeats. */
const SCRATCH_NODES = 20_000;

/** The fixed cost of a trial merge, in BDD steps. */
const TRIAL_STEPS = 20;

export class LocalNetwork {
  private readonly nodes: (Cone | undefined)[];
  private readonly sinks: Set<NodeId>[];
  private readonly outputs: Set<NodeId>;
  private readonly scratch: Bdd;

  constructor(
    readonly aig: Aig,
    readonly meter: Meter,
  ) {
    this.nodes = new Array(aig.size).fill(undefined);
    this.sinks = this.nodes.map(() => new Set());
    this.outputs = new Set(aig.outputs.map((output) => output >> 1));
    this.scratch = new Bdd(MAX_CONE_WIDTH + 1, meter);
    const { scratch } = this;
    const live = liveNodes(aig);
    for (let node = aig.firstAnd; node < aig.size; node++) {
      if (!live[node]) continue;
      const [late, early] = [aig.fanin1[node], aig.fanin0[node]];
      const second = scratch.variable(1) ^ (early & 1);
      const gate = late & 1 ? scratch.node(0, second, 0) : scratch.node(0, 0, second);
      this.replace(coneOf(scratch, [gate], [node], [late >> 1, early >> 1]));
    }
  }

  coneAt(node: NodeId): Cone | undefined {
    return this.nodes[node];
  }

  /** The nodes that remain, in topological order. */
  cones(): Cone[] {
    return this.nodes.filter((cone) => cone !== undefined);
  }

  fanoutsOf(node: NodeId): NodeId[] {
    return [...this.sinks[node]];
  }

  /** How many nodes read it, and one more if it is an output. */
  fanout(node: NodeId): number {
    return this.sinks[node].size + Number(this.outputs.has(node));
  }

  /** Each node's depth in network nodes, with the inputs at `arrivals`. */
  depths(arrivals: ArrayLike<number>): Int32Array {
    const depths = new Int32Array(this.aig.size);
    depths.set(arrivals, 1);
    for (const { roots, leaves } of this.cones()) depths[roots[0]] = 1 + Math.max(0, ...leaves.map((at) => depths[at]));
    return depths;
  }

  /**
   * What `outer` would be with `inner` collapsed into it, or undefined if that has more than `width` leaves.
   * The new leaves take the inner node's place in the order, which keeps related variables together.
   */
  merged(inner: Cone, outer: Cone, width: number): Cone | undefined {
    const { scratch } = this;
    const [node] = inner.roots;
    const added = inner.leaves.filter((leaf) => !outer.leaves.includes(leaf));
    if (outer.leaves.length - 1 + added.length > width) return undefined;
    this.meter.charge(TRIAL_STEPS);
    if (scratch.nodeCount > SCRATCH_NODES) scratch.collect([]);
    const leaves = outer.leaves.toSpliced(outer.leaves.indexOf(node), 1, ...added);
    const variableOf = (leaf: NodeId): Edge => scratch.variable(leaves.indexOf(leaf));
    const [part] = load(scratch, inner.bdd, inner.leaves.map(variableOf));
    const inputs = outer.leaves.map((leaf) => (leaf === node ? part : variableOf(leaf)));
    return coneOf(scratch, load(scratch, outer.bdd, inputs), outer.roots, leaves);
  }

  /** Gives a node a new cone, and removes the nodes that nothing reads any more. */
  replace(cone: Cone): void {
    const [root] = cone.roots;
    const old = this.nodes[root];
    this.nodes[root] = cone;
    for (const leaf of old?.leaves ?? []) this.sinks[leaf].delete(root);
    for (const leaf of cone.leaves) this.sinks[leaf].add(root);
    const suspects = [...(old?.leaves ?? [])];
    for (let node = suspects.pop(); node !== undefined; node = suspects.pop()) {
      const unread = this.nodes[node];
      if (!unread || this.fanout(node) > 0) continue;
      this.nodes[node] = undefined;
      for (const leaf of unread.leaves) this.sinks[leaf].delete(node);
      suspects.push(...unread.leaves);
    }
  }

  /** Collapses a node into all its sinks, if each stays within `width` leaves and `accept` agrees. */
  eliminate(inner: Cone, width: number, accept: (before: Cone[], after: Cone[]) => boolean): boolean {
    const before = this.fanoutsOf(inner.roots[0]).map((sink) => this.nodes[sink] as Cone);
    const after: Cone[] = [];
    for (const outer of before) {
      const merged = this.merged(inner, outer, width);
      if (!merged) return false;
      after.push(merged);
    }
    if (before.length === 0 || !accept(before, after)) return false;
    // One sink may lose its last sink when another is simplified.
    for (const cone of after) if (this.nodes[cone.roots[0]]) this.replace(cone);
    return true;
  }

  /** Offers each node to `step` in topological order, again and again until it changes nothing. */
  repeat(step: (cone: Cone) => boolean): void {
    for (let changed = true; changed; ) {
      changed = false;
      for (const cone of this.nodes) if (cone && step(cone)) changed = true;
    }
  }
}
