/**
 * AssemblyScript. The frame that rewriting, refactoring and resubstitution share. It copies a graph node by node, and
 * lets a pass put a better literal in place of each copy. Nodes never change: reference counts alone say which are in
 * use, and the counts include the sinks that are still to be copied.
 */
import { Aig, NONE, NodeId, translate } from "../../../../shared/logic/aig/assembly/aig";
import { MAX_RECIPE_NODES, Recipe } from "../../../../shared/logic/truth/assembly/recipe";
import { Ints, ints, Vector, zeros } from "../../../../shared/util/assembly/ints";
import { Draft, Source, UNBOUNDED } from "./source";

/** The ANDs by level, so that a node meets as many of its neighbours as possible already copied. */
function inLevelOrder(source: Source): Ints {
  const levels = source.levels(false);
  const order = ints(source.size - source.firstAnd);
  const starts = zeros(order.length + 2);
  for (let node = source.firstAnd; node < source.size; node++) starts[levels[node] + 1]++;
  for (let level = 1; level < starts.length; level++) starts[level] += starts[level - 1];
  for (let node = source.firstAnd; node < source.size; node++) {
    order[starts[levels[node]]] = node;
    starts[levels[node]]++;
  }
  return order;
}

/** An output that misses its deadline already may stay as late as it is. */
function requiredLevels(source: Source): Ints {
  const levels = source.levels(true);
  const deadlines = ints(source.outputs.length);
  for (let at = 0; at < deadlines.length; at++)
    deadlines[at] = max(levels[source.outputs[at] >> 1], source.deadlines[at]);
  return source.requiredLevels(deadlines);
}

@unmanaged
export class Editor {
  readonly aig: Aig;
  references: Ints;
  /** Lists of fanin edges (2 × sink + pin), the newest sink first. They include unused sinks. */
  firstFanout: Ints;
  nextFanout: Ints;
  /** The level of the recipe that `price` last accepted. */
  pricedLevel: i32 = 0;
  private linked: NodeId;
  private readonly pending: Vector = new Vector();
  /** Two entries a recipe node: its literal here, negative if it is yet to be made, and its level. */
  private readonly slots: Ints = zeros(2 * MAX_RECIPE_NODES);

  constructor(private readonly draft: Draft) {
    const capacity = 2 * draft.source.size;
    this.aig = draft.aig;
    this.references = zeros(capacity);
    this.firstFanout = ints(capacity).fill(NONE);
    this.nextFanout = ints(2 * capacity);
    this.linked = draft.aig.firstAnd;
  }

  /** `pass.improve(root, required)` offers a literal equal to `root`, at level `required` or before, or NONE. */
  run<Pass>(pass: Pass): void {
    const source = this.draft.source;
    const copies = this.draft.copies;
    const required = requiredLevels(source);
    const fanouts = source.fanoutCounts();
    for (let node = 0; node < source.firstAnd; node++) this.references[node] = UNBOUNDED;
    const order = inLevelOrder(source);
    for (let index = 0; index < order.length; index++) {
      const node = order[index];
      const a = translate(copies, source.fanin0(node));
      const b = translate(copies, source.fanin1(node));
      const copy = this.aig.and(a, b);
      this.link();
      const isNew = this.references[copy >> 1] === 0;
      this.count(copy >> 1, fanouts[node]);
      this.count(a >> 1, -1);
      this.count(b >> 1, -1);
      const better = isNew ? pass.improve(copy >> 1, max(required[node], this.aig.level(copy))) : NONE;
      copies[node] = better === NONE ? copy : better ^ (copy & 1);
      if (better === NONE) continue;
      this.link();
      this.count(better >> 1, fanouts[node]);
      this.count(copy >> 1, -fanouts[node]);
    }
  }

  /** Takes out of use the nodes above the leaves that only `root` needs, and counts them. Undo it with `restore`. */
  lift(root: NodeId, leaves: Ints, count: i32): i32 {
    for (let leaf = 0; leaf < count; leaf++) this.references[leaves[leaf]]++;
    return this.spread(root, -1);
  }

  restore(root: NodeId, leaves: Ints, count: i32): void {
    this.spread(root, 1);
    for (let leaf = 0; leaf < count; leaf++) this.references[leaves[leaf]]--;
  }

  /** Sets the literals on which recipes are priced. */
  priceOn(leaves: Ints): void {
    for (let leaf = 0; leaf < leaves.length; leaf++) {
      this.slots[2 * leaf + 2] = leaves[leaf];
      this.slots[2 * leaf + 3] = this.aig.level(leaves[leaf]);
    }
  }

  /** How many nodes a recipe adds while `root` is lifted; NONE if over `most`, or if it is `root` all over again. */
  price(recipe: Recipe, root: NodeId, most: i32): i32 {
    const slots = this.slots;
    const first = 2 * i32(recipe.inputCount) + 2;
    let added = 0;
    for (let edge = 0, end = 2 * i32(recipe.gateCount); edge < end; edge += 2) {
      const left = recipe.fanin(edge);
      const right = recipe.fanin(edge + 1);
      const a = slots[left & ~1] ^ (left & 1);
      const b = slots[right & ~1] ^ (right & 1);
      const found = (a | b) < 0 ? NONE : this.aig.find(a, b);
      if (found >> 1 === root) return NONE;
      if ((found < 0 || this.references[found >> 1] === 0) && ++added > most) return NONE;
      slots[first + edge] = found;
      slots[first + edge + 1] = 1 + max(slots[left | 1], slots[right | 1]);
    }
    this.pricedLevel = slots[recipe.output | 1];
    return added > most ? NONE : added;
  }

  private count(node: NodeId, change: i32): void {
    const before = this.references[node];
    this.references[node] = before + change;
    if (before === 0) this.spread(node, 1);
    else if (before + change === 0) this.spread(node, -1);
  }

  /** Steps the counts of a node's fanins, and on through those that come into or go out of use. Counts all these. */
  private spread(root: NodeId, step: i32): i32 {
    const references = this.references;
    const pending = this.pending;
    const turning = i32(step > 0);
    let nodes = 1;
    for (let node = root; ; node = pending.pop(), nodes++) {
      const a = this.aig.fanin0(node) >> 1;
      const b = this.aig.fanin1(node) >> 1;
      references[a] += step;
      references[b] += step;
      if (references[a] === turning) pending.push(a);
      if (references[b] === turning) pending.push(b);
      if (pending.length === 0) break;
    }
    return nodes;
  }

  private link(): void {
    const size = this.aig.size;
    if (size > this.references.length) {
      this.references = this.references.grown(size);
      this.firstFanout = this.firstFanout.grown(size, NONE);
      this.nextFanout = this.nextFanout.grown(2 * this.references.length);
    }
    for (let edge = 2 * this.linked; edge < 2 * size; edge++) {
      const fanin = this.aig.fanins[edge] >> 1;
      this.nextFanout[edge] = this.firstFanout[fanin];
      this.firstFanout[fanin] = edge;
    }
    this.linked = size;
  }
}
