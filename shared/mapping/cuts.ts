/**
 * Priority cuts with their truth tables (Mishchenko, Cho, Chatterjee and Brayton, ICCAD 2007). A leaf that a cut's
 * function ignores is dropped, so a cut may be narrower than any structural one.
 */
import type { Aig } from "../aig/aig.js";
import type { Literal, NodeId } from "../aig/literal.js";
import { MAX_LUT_SIZE } from "../netlist/lut-network.js";
import { shrinkSupport, swapVariables, VARIABLES } from "../truth/table.js";
import { popcount } from "../util/bits.js";
import { grown } from "../util/int-vector.js";

// A cut is a run of integers: its leaf count, a bit for each leaf modulo 32, its truth table, and its sorted leaves.
const SIGNATURE = 1;
export const TRUTH = 2;
export const LEAVES = 4;
export const CUT_STRIDE: number = LEAVES + MAX_LUT_SIZE;

/** Orders a node's cuts: the lower `rank` first, and then the lower `cost`. */
export interface CutRanking {
  rank: number;
  cost: number;
  /** Sets `rank` and `cost` for a cut of `node`. */
  measure(node: NodeId, cuts: Int32Array, cut: number): void;
}

export function copyCut(from: Int32Array, source: number, to: Int32Array, target: number): void {
  for (let at = LEAVES + from[source] - 1; at >= 0; at--) to[target + at] = from[source + at];
}

export function signCut(cuts: Int32Array, cut: number): void {
  let signature = 0;
  for (let leaf = 0; leaf < cuts[cut]; leaf++) signature |= 1 << cuts[cut + LEAVES + leaf];
  cuts[cut + SIGNATURE] = signature;
}

/** Writes the cut that is just an AND's two fanins. */
export function writeGateCut(aig: Aig, node: NodeId, cuts: Int32Array, cut: number): void {
  const a = aig.fanin0[node];
  const b = aig.fanin1[node];
  cuts[cut] = 2;
  cuts[cut + TRUTH] = cuts[cut + TRUTH + 1] = (VARIABLES[0] ^ -(a & 1)) & (VARIABLES[1] ^ -(b & 1));
  cuts[cut + LEAVES] = a >> 1;
  cuts[cut + LEAVES + 1] = b >> 1;
  signCut(cuts, cut);
}

function contains(cuts: Int32Array, outer: number, inner: number): boolean {
  if (cuts[inner] > cuts[outer] || (cuts[inner + SIGNATURE] & ~cuts[outer + SIGNATURE]) !== 0) return false;
  let at = inner + LEAVES;
  const end = at + cuts[inner];
  for (let leaf = 0; leaf < cuts[outer] && at < end; leaf++) if (cuts[outer + LEAVES + leaf] === cuts[at]) at++;
  return at === end;
}

export class CutSets {
  data: Int32Array;
  /** Each node's cuts. The cut that is just the node follows them, and is not counted. */
  counts: Uint8Array;
  /** Candidates for the node in hand, with one spare slot to merge into. */
  private readonly drafts: Int32Array;
  /** Slots of `drafts`, best first; those from `kept` on are free. */
  private readonly order: Int32Array;
  private readonly ranks: Float64Array;
  private readonly costs: Float64Array;
  /** The two cuts that each draft was merged from, or −1 if it has its truth table already. */
  private readonly parents: Int32Array;
  private readonly table: Int32Array = new Int32Array(2);
  private kept: number = 0;

  constructor(
    private readonly aig: Aig,
    private readonly lutSize: number,
    private readonly limit: number,
    private readonly ranking: CutRanking,
  ) {
    this.data = new Int32Array(aig.size * (limit + 1) * CUT_STRIDE);
    this.counts = new Uint8Array(aig.size);
    this.drafts = new Int32Array((limit + 1) * CUT_STRIDE);
    this.order = Int32Array.from({ length: limit + 1 }, (_, slot) => slot);
    this.ranks = new Float64Array(limit + 1);
    this.costs = new Float64Array(limit + 1);
    this.parents = new Int32Array(2 * (limit + 1));
    for (let node = 1; node < aig.firstAnd; node++) this.close(node);
  }

  /** Makes room for a graph that has grown. */
  reserve(nodes: number): void {
    if (nodes <= this.counts.length) return;
    this.counts = grown(this.counts, nodes);
    this.data = grown(this.data, this.first(this.counts.length));
  }

  first(node: NodeId): number {
    return node * (this.limit + 1) * CUT_STRIDE;
  }

  /** Offers a finished cut for the next `enumerate`. */
  offer(node: NodeId, cuts: Int32Array, cut: number, negated: number): void {
    const slot = this.order[this.kept];
    const draft = slot * CUT_STRIDE;
    copyCut(cuts, cut, this.drafts, draft);
    this.drafts[draft + TRUTH] ^= -negated;
    this.drafts[draft + TRUTH + 1] ^= -negated;
    this.parents[2 * slot] = -1;
    this.consider(node, slot);
  }

  /** Offers the cuts of an equal literal. */
  offerChoice(node: NodeId, choice: Literal): void {
    const first = this.first(choice >> 1);
    for (let index = 0; index < this.counts[choice >> 1]; index++) {
      this.offer(node, this.data, first + index * CUT_STRIDE, choice & 1);
    }
  }

  /** Keeps the best of the offered cuts and of those made from the fanins'. */
  enumerate(node: NodeId): void {
    const { data, lutSize } = this;
    const a = this.throughWire(this.aig.fanin0[node]);
    const b = this.throughWire(this.aig.fanin1[node]);
    const firstB = this.first(b >> 1);
    const lastA = this.lastOffered(a >> 1);
    const lastB = this.lastOffered(b >> 1);
    for (let left = this.first(a >> 1); left <= lastA; left += CUT_STRIDE) {
      for (let right = firstB; right <= lastB; right += CUT_STRIDE) {
        const signature = data[left + SIGNATURE] | data[right + SIGNATURE];
        if (popcount(signature) > lutSize) continue;
        const slot = this.order[this.kept];
        if (!this.merge(left, right, slot * CUT_STRIDE)) continue;
        this.drafts[slot * CUT_STRIDE + SIGNATURE] = signature;
        this.parents[2 * slot] = left;
        this.parents[2 * slot + 1] = right;
        this.consider(node, slot);
      }
    }
    this.store(node, -(a & 1), -(b & 1));
  }

  /** Takes a node's cuts away from its readers, so that no cone reaches through it. */
  hide(node: NodeId): void {
    this.counts[node] = 0;
    this.close(node);
  }

  /** A node that only repeats another has that one's cuts. */
  private throughWire(literal: Literal): Literal {
    const first = this.first(literal >> 1);
    return this.data[first] === 1
      ? (2 * this.data[first + LEAVES]) ^ ((this.data[first + TRUTH] ^ literal) & 1)
      : literal;
  }

  /** A constant node is never a leaf. */
  private lastOffered(node: NodeId): number {
    const first = this.first(node);
    return this.data[first] === 0 ? first : first + this.counts[node] * CUT_STRIDE;
  }

  private close(node: NodeId): void {
    const cut = this.first(node) + this.counts[node] * CUT_STRIDE;
    this.data[cut] = 1;
    this.data[cut + SIGNATURE] = 1 << node;
    this.data[cut + TRUTH] = this.data[cut + TRUTH + 1] = VARIABLES[0];
    this.data[cut + LEAVES] = node;
  }

  private merge(left: number, right: number, draft: number): boolean {
    const { data, drafts } = this;
    let a = left + LEAVES;
    let b = right + LEAVES;
    const endA = a + data[left];
    const endB = b + data[right];
    let out = draft + LEAVES;
    const end = out + this.lutSize;
    while (a < endA && b < endB) {
      if (out === end) return false;
      const x = data[a];
      const y = data[b];
      drafts[out++] = Math.min(x, y);
      a += +(x <= y);
      b += +(y <= x);
    }
    if (out + (endA - a) + (endB - b) > end) return false;
    while (a < endA) drafts[out++] = data[a++];
    while (b < endB) drafts[out++] = data[b++];
    drafts[draft] = out - draft - LEAVES;
    return true;
  }

  private consider(node: NodeId, slot: number): void {
    const { drafts, order, ranks, costs } = this;
    const draft = slot * CUT_STRIDE;
    this.ranking.measure(node, drafts, draft);
    const { rank, cost } = this.ranking;
    let place = this.kept;
    for (; place > 0; place--) {
      const other = order[place - 1];
      if (ranks[other] < rank || (ranks[other] === rank && costs[other] <= cost)) break;
    }
    if (place === this.limit) return;
    // A cut never ranks after one that contains it, so each side needs only one of the two tests.
    for (let index = 0; index < place; index++) if (contains(drafts, draft, order[index] * CUT_STRIDE)) return;
    let kept = place;
    for (let index = place; index < this.kept; index++) {
      const other = order[index];
      if (contains(drafts, other * CUT_STRIDE, draft)) continue;
      order[index] = order[kept];
      order[kept++] = other;
    }
    order[this.kept] = order[kept];
    for (let index = kept; index > place; index--) order[index] = order[index - 1];
    order[place] = slot;
    ranks[slot] = rank;
    costs[slot] = cost;
    this.kept = Math.min(kept + 1, this.limit);
  }

  private store(node: NodeId, negateA: number, negateB: number): void {
    const { data, table } = this;
    const first = this.first(node);
    let count = 0;
    while (count < this.kept) {
      const slot = this.order[count];
      const cut = first + CUT_STRIDE * count++;
      copyCut(this.drafts, slot * CUT_STRIDE, data, cut);
      if (this.parents[2 * slot] >= 0) {
        const left = this.parents[2 * slot];
        const right = this.parents[2 * slot + 1];
        this.spread(left, cut);
        const low = table[0] ^ negateA;
        const high = table[1] ^ negateA;
        this.spread(right, cut);
        data[cut + TRUTH] = low & (table[0] ^ negateB);
        data[cut + TRUTH + 1] = high & (table[1] ^ negateB);
        // Only halves that share a leaf, or a constant half, can make a leaf redundant.
        if (data[cut] < data[left] + data[right] || data[left] === 0 || data[right] === 0) {
          const size = shrinkSupport(data, cut + TRUTH, data, cut + LEAVES, data[cut]);
          if (size < data[cut]) {
            data[cut] = size;
            signCut(data, cut);
          }
        }
      }
      if (data[cut] > 1) continue;
      copyCut(data, cut, data, first);
      count = this.kept = 1;
    }
    this.counts[node] = count;
    this.kept = 0;
    this.close(node);
  }

  /** Puts the table of `inner` in `table`, over the leaves of `outer`. */
  private spread(inner: number, outer: number): void {
    const { data, table } = this;
    table[0] = data[inner + TRUTH];
    table[1] = data[inner + TRUTH + 1];
    for (let from = data[inner] - 1, to = data[outer] - 1; from >= 0 && from < to; to--) {
      if (data[inner + LEAVES + from] === data[outer + LEAVES + to]) swapVariables(table, 0, from--, to);
    }
  }
}
