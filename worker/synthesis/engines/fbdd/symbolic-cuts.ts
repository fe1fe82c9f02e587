/**
 * BddCut (Ling, Zhu and Brown, ASP-DAC 2007): a node's K-feasible cuts as one BDD with a variable for each node,
 * in which the positive edges of a path to 1 are a cut. Cuts share their parts, so K can reach 10.
 */
import type { Aig } from "../../../../shared/logic/aig/aig.js";
import type { NodeId } from "../../../../shared/logic/aig/literal.js";
import { Bdd, type Edge, MISS, ONE, Operation, tagOf, ZERO } from "../../../../shared/logic/bdd/bdd.js";
import type { Meter } from "../../../../shared/logic/bdd/meter.js";

/** The AND of two cut sets, without the cuts that have more than `room` leaves. */
function andPruned(bdd: Bdd, f: Edge, g: Edge, room: number): Edge {
  if (f === ZERO || g === ZERO) return ZERO;
  if (f === ONE && g === ONE) return ONE;
  if (room === 0) return ZERO;
  const tag = tagOf(Operation.AndPruned, room);
  const known = bdd.recall(f, g, tag);
  if (known !== MISS) return known;
  const level = Math.min(bdd.level(f), bdd.level(g));
  const without = andPruned(bdd, bdd.branch(f, level, 0), bdd.branch(g, level, 0), room);
  const within = andPruned(bdd, bdd.branch(f, level, 1), bdd.branch(g, level, 1), room - 1);
  // No cut fits with this leaf, and a cut without it is still a cut with it.
  return bdd.remember(f, g, tag, within === ZERO ? without : bdd.node(bdd.order[level], without, within));
}

/** A node whose cuts take too many steps gets cuts of this many leaves fewer. */
const RETREAT = 2;

export class SymbolicCuts {
  private readonly bdd: Bdd;
  /** Each node's cuts, without the trivial one. */
  private readonly sets: Int32Array;

  constructor(
    private readonly aig: Aig,
    size: number,
    meter: Meter,
    stepsPerNode: number = Infinity,
  ) {
    const bdd = new Bdd(aig.size, meter);
    const sets = new Int32Array(aig.size);
    // Later nodes are higher in the order, so adding the trivial cut takes one BDD node.
    const withTrivial = (node: NodeId): Edge => bdd.node(this.mirror(node), sets[node], ONE);
    for (let node = aig.firstAnd; node < aig.size; node++) {
      const [a, b] = [aig.fanin0[node] >> 1, aig.fanin1[node] >> 1];
      for (let room = size; room >= 2 && sets[node] === ZERO; room -= RETREAT) {
        sets[node] = meter.attempt(stepsPerNode, () => andPruned(bdd, withTrivial(a), withTrivial(b), room)) ?? ZERO;
      }
      if (sets[node] === ZERO) sets[node] = bdd.node(this.mirror(b), ZERO, bdd.variable(this.mirror(a)));
    }
    this.bdd = bdd;
    this.sets = sets;
  }

  /** Every cut of a node that holds no other, each in descending order. */
  cutsOf(node: NodeId): NodeId[][] {
    const { bdd } = this;
    const paths = (f: Edge): NodeId[][] => {
      if (f <= ONE) return f === ONE ? [[]] : [];
      return [...paths(bdd.low(f)), ...paths(bdd.high(f)).map((rest) => [this.mirror(bdd.top(f)), ...rest])];
    };
    const cuts = paths(this.sets[node]);
    const dominates = (a: NodeId[], b: NodeId[]): boolean => a.length < b.length && a.every((leaf) => b.includes(leaf));
    return cuts.filter((cut) => !cuts.some((other) => dominates(other, cut)));
  }

  /**
   * Returns a search for a node's cheapest cut, which never lists the cuts. It remembers what it has seen,
   * so a leaf's cost must not change once a node that reads it has been searched.
   */
  cheapestUnder(leafCosts: Float64Array): (node: NodeId) => { cost: number; leaves: NodeId[] } {
    const { bdd } = this;
    const costs = new Float64Array(bdd.capacity).fill(-1);
    const within = (f: Edge): number => costOf(bdd.high(f)) + leafCosts[this.mirror(bdd.top(f))];
    const costOf = (f: Edge): number => {
      if (f <= ONE) return f === ONE ? 0 : Infinity;
      if (costs[f >> 1] < 0) costs[f >> 1] = Math.min(costOf(bdd.low(f)), within(f));
      return costs[f >> 1];
    };
    return (node) => {
      const leaves: NodeId[] = [];
      for (let f = this.sets[node]; f !== ONE; ) {
        const isLeaf = within(f) < costOf(bdd.low(f));
        if (isLeaf) leaves.push(this.mirror(bdd.top(f)));
        f = isLeaf ? bdd.high(f) : bdd.low(f);
      }
      return { cost: costOf(this.sets[node]), leaves };
    };
  }

  /** A node's variable, and a variable's node. */
  private mirror(index: number): number {
    return this.aig.size - 1 - index;
  }
}
