import type { Aig } from "../aig/aig.js";
import { type NodeId, translate } from "../aig/literal.js";
import { LutBuilder, type Mapping } from "../netlist/lut-builder.js";
import { MAX_LUT_SIZE } from "../netlist/lut-network.js";
import { IntVector } from "../util/int-vector.js";
import { CUT_STRIDE, LEAVES, TRUTH } from "./cuts.js";

/** Each pin costs a little, which makes edge flow the tie-break of area flow (Jang et al., FPGA 2008). */
const PIN_COST = 0.02;
/** Exact area looks this many LUTs far, which keeps a long chain from taking quadratic time. */
const EXACT_REACH = 24;

export function lutCost(size: number): number {
  return size <= 1 ? 0 : 1 + PIN_COST * size;
}

/** One chosen cut for each node, and how often the LUTs that the outputs need read each node. */
export class Cover {
  readonly cuts: Int32Array;
  readonly references: Int32Array;
  /** Nodes whose count a trial has changed, in order. */
  private readonly touched: IntVector = new IntVector();
  private readonly pending: IntVector = new IntVector();

  constructor(private readonly aig: Aig) {
    this.cuts = new Int32Array(aig.size * CUT_STRIDE);
    this.references = new Int32Array(aig.size);
  }

  /** Counts the references afresh, and returns the cover's cost. */
  recount(): number {
    const { aig, cuts, references } = this;
    let cost = 0;
    references.fill(0);
    for (const output of aig.outputs) references[output >> 1]++;
    for (let node = aig.size - 1; node >= aig.firstAnd; node--) {
      if (references[node] === 0) continue;
      const cut = node * CUT_STRIDE;
      cost += lutCost(cuts[cut]);
      for (let leaf = 0; leaf < cuts[cut]; leaf++) references[cuts[cut + LEAVES + leaf]]++;
    }
    return cost;
  }

  /** The area that a cut would add to the cover. */
  exactArea(cuts: Int32Array, cut: number): number {
    const mark = this.touched.length;
    const area = this.spread(cuts, cut, 1, EXACT_REACH);
    this.undo(mark, 1);
    return area;
  }

  /** Takes a node's LUT out of the counts, with those that only it needs, until `restore`. */
  lift(node: NodeId): void {
    this.spread(this.cuts, node * CUT_STRIDE, -1, EXACT_REACH);
  }

  restore(): void {
    this.undo(0, -1);
  }

  /** Moves the counts of a node that is in the cover from its cut to another. */
  recountSwap(node: NodeId, cuts: Int32Array, cut: number): void {
    this.spread(cuts, cut, 1, this.aig.size);
    this.spread(this.cuts, node * CUT_STRIDE, -1, this.aig.size);
    this.touched.clear();
  }

  toMapping(): Mapping {
    const { aig, cuts, references } = this;
    let count = 0;
    for (let node = aig.firstAnd; node < aig.size; node++) if (references[node] > 0) count++;
    const builder = new LutBuilder(aig.inputCount, count);
    const signals = new Int32Array(aig.size).fill(-1);
    const fanins = new Int32Array(MAX_LUT_SIZE);
    for (let node = 0; node < aig.size; node++) {
      if (!aig.isAnd(node)) signals[node] = 2 * node;
      else if (references[node] > 0) {
        const cut = node * CUT_STRIDE;
        for (let leaf = 0; leaf < cuts[cut]; leaf++) fanins[leaf] = signals[cuts[cut + LEAVES + leaf]];
        signals[node] = builder.add(fanins, cuts[cut], cuts[cut + TRUTH], cuts[cut + TRUTH + 1]);
      }
    }
    return builder.finish(
      signals,
      aig.outputs.map((output) => translate(signals, output)),
    );
  }

  /** Adds `step` to the counts of a cut's leaves, and on through each LUT that this brings in or drops. */
  private spread(cuts: Int32Array, cut: number, step: number, reach: number): number {
    const { references, touched, pending } = this;
    const { firstAnd } = this.aig;
    const turning = step > 0 ? 1 : 0;
    let area = 0;
    pending.clear();
    for (let next = 0, from = cuts, at = cut; ; from = this.cuts, at = pending.data[next++] * CUT_STRIDE) {
      area += lutCost(from[at]);
      for (let leaf = 0; leaf < from[at]; leaf++) {
        const node = from[at + LEAVES + leaf];
        if (node < firstAnd) continue;
        touched.push(node);
        references[node] += step;
        if (references[node] === turning) pending.push(node);
      }
      if (next === pending.length || next === reach) return area + pending.length - next;
    }
  }

  private undo(mark: number, step: number): void {
    while (this.touched.length > mark) this.references[this.touched.pop()] -= step;
  }
}
