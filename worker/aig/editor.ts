/**
 * The frame that rewriting, refactoring and resubstitution share. It copies a graph node by node, and lets a pass put
 * a better literal in place of each copy. Nodes never change: reference counts alone say which are in use, and the
 * counts include the readers that are still to be copied.
 */
import type { Aig } from "../../shared/aig/aig.js";
import { type Literal, type NodeId, translate } from "../../shared/aig/literal.js";
import { fanoutCounts, levelsOf } from "../../shared/aig/traverse.js";
import { FIRST_GATE, type Recipe } from "../../shared/truth/recipe.js";
import { grown, IntVector } from "../../shared/util/int-vector.js";
import { type Derived, derive } from "./derived.js";
import { type LevelBounds, requiredLevels, TimedAig } from "./timed-aig.js";

export const NO_CHANGE: Literal = -1;
export const NO_EDGE = -1;

/** Offers a literal equal to `root`, at level `required` or before, or `NO_CHANGE`. */
export interface LocalPass {
  improve(root: NodeId, required: number): Literal;
}

/** The ANDs by level, so that a node meets as many of its neighbours as possible already copied. */
function inLevelOrder(aig: Aig): Int32Array {
  const levels = levelsOf(aig);
  const starts = new Int32Array(aig.andCount + 2);
  for (let node = aig.firstAnd; node < aig.size; node++) starts[levels[node] + 1]++;
  for (let level = 1; level < starts.length; level++) starts[level] += starts[level - 1];
  const order = new Int32Array(aig.andCount);
  for (let node = aig.firstAnd; node < aig.size; node++) order[starts[levels[node]]++] = node;
  return order;
}

export class Editor {
  readonly timed: TimedAig;
  readonly aig: Aig;
  references: Int32Array;
  /** Lists of fanin edges (2 × reader + pin), the newest reader first. They include unused readers. */
  firstReader: Int32Array;
  nextReader: Int32Array;
  /** The level of the recipe that `price` last accepted. */
  pricedLevel: number = 0;
  private linked: NodeId;
  private readonly pending: IntVector = new IntVector();
  private slots: Int32Array = new Int32Array(512);

  constructor(
    private readonly source: Aig,
    private readonly bounds: LevelBounds,
  ) {
    this.timed = new TimedAig(source, bounds.arrivals);
    this.aig = this.timed.aig;
    this.references = new Int32Array(2 * source.size);
    this.firstReader = new Int32Array(2 * source.size).fill(NO_EDGE);
    this.nextReader = new Int32Array(4 * source.size);
    this.linked = this.aig.firstAnd;
  }

  /** An output that misses its deadline already may stay as late as it is. The source must have no dead nodes. */
  run(pass: LocalPass): Derived {
    const { source, aig } = this;
    const levels = levelsOf(source, this.bounds.arrivals);
    const deadlines = source.outputs.map((output, index) =>
      Math.max(levels[output >> 1], this.bounds.deadlines[index]),
    );
    const required = requiredLevels(source, deadlines);
    const fanouts = fanoutCounts(source);
    const copies = new Int32Array(source.size);
    for (let node = 0; node < source.firstAnd; node++) copies[node] = 2 * node;
    this.references.fill(2 ** 29, 0, source.firstAnd);
    const order = inLevelOrder(source);
    for (let index = 0; index < order.length; index++) {
      const node = order[index];
      const a = translate(copies, source.fanin0[node]);
      const b = translate(copies, source.fanin1[node]);
      copies[node] = this.visit(a, b, fanouts[node], required[node], pass);
    }
    return derive(source, aig, copies);
  }

  /** Takes out of use the nodes above the leaves that only `root` needs, and counts them. Undo it with `restore`. */
  lift(root: NodeId, leaves: Int32Array, from: number, count: number): number {
    for (let leaf = 0; leaf < count; leaf++) this.references[leaves[from + leaf]]++;
    return this.spread(root, -1);
  }

  restore(root: NodeId, leaves: Int32Array, from: number, count: number): void {
    this.spread(root, 1);
    for (let leaf = 0; leaf < count; leaf++) this.references[leaves[from + leaf]]--;
  }

  /** How many nodes a recipe adds while `root` is lifted; −1 if over `most`, or if it is `root` all over again. */
  price(recipe: Recipe, leaves: Int32Array, root: NodeId, most: number): number {
    const { aig, references, timed } = this;
    if (recipe.length + 2 * recipe[0] > this.slots.length)
      this.slots = grown(this.slots, recipe.length + 2 * recipe[0]);
    // Two entries a recipe node: its literal here, negative if it is yet to be made, and its level.
    const { slots } = this;
    let slot = 2;
    for (let leaf = 0; leaf < recipe[0]; leaf++, slot += 2) {
      slots[slot] = leaves[leaf];
      slots[slot + 1] = timed.level(leaves[leaf]);
    }
    let added = 0;
    for (let at = FIRST_GATE; at < recipe.length; at += 2, slot += 2) {
      const a = slots[recipe[at] & ~1] ^ (recipe[at] & 1);
      const b = slots[recipe[at + 1] & ~1] ^ (recipe[at + 1] & 1);
      const found = (a | b) < 0 ? -1 : aig.find(a, b);
      if (found >> 1 === root) return -1;
      if ((found < 0 || references[found >> 1] === 0) && ++added > most) return -1;
      slots[slot] = found;
      slots[slot + 1] = 1 + Math.max(slots[recipe[at] | 1], slots[recipe[at + 1] | 1]);
    }
    this.pricedLevel = slots[recipe[1] | 1];
    return added > most ? -1 : added;
  }

  private visit(a: Literal, b: Literal, fanout: number, required: number, pass: LocalPass): Literal {
    const copy = this.aig.and(a, b);
    this.link();
    const isNew = this.references[copy >> 1] === 0;
    this.count(copy >> 1, fanout);
    this.count(a >> 1, -1);
    this.count(b >> 1, -1);
    const better = isNew ? pass.improve(copy >> 1, Math.max(required, this.timed.level(copy))) : NO_CHANGE;
    if (better === NO_CHANGE) return copy;
    this.link();
    this.count(better >> 1, fanout);
    this.count(copy >> 1, -fanout);
    return better ^ (copy & 1);
  }

  private count(node: NodeId, change: number): void {
    const before = this.references[node];
    this.references[node] += change;
    if (before === 0) this.spread(node, 1);
    else if (before + change === 0) this.spread(node, -1);
  }

  /** Steps the counts of a node's fanins, and on through those that come into or go out of use. Counts all these. */
  private spread(root: NodeId, step: number): number {
    const { references, pending } = this;
    const { fanin0, fanin1 } = this.aig;
    const turning = step > 0 ? 1 : 0;
    let nodes = 0;
    for (pending.push(root); pending.length > 0; nodes++) {
      const node = pending.pop();
      const a = fanin0[node] >> 1;
      const b = fanin1[node] >> 1;
      references[a] += step;
      references[b] += step;
      if (references[a] === turning) pending.push(a);
      if (references[b] === turning) pending.push(b);
    }
    return nodes;
  }

  private link(): void {
    const { fanin0, fanin1, size } = this.aig;
    const known = this.references.length;
    if (size > known) {
      this.references = grown(this.references, size);
      this.firstReader = grown(this.firstReader, size).fill(NO_EDGE, known);
      this.nextReader = grown(this.nextReader, 2 * this.references.length);
    }
    for (let edge = 2 * this.linked; edge < 2 * size; edge++) {
      const fanin = (edge & 1 ? fanin1[edge >> 1] : fanin0[edge >> 1]) >> 1;
      this.nextReader[edge] = this.firstReader[fanin];
      this.firstReader[fanin] = edge;
    }
    this.linked = size;
  }
}
