/**
 * IMap (Manohararajah, Brown and Vranesic, TCAD 2006): forward passes choose a cone for each node by area flow under a
 * depth bound, and backward passes pick the cover, bound each node's depth and estimate its fanout again.
 * Unlike the paper it keeps only priority cuts, reads structural choices, and ends with passes of exact area.
 */
import type { Aig } from "../aig/aig.js";
import type { NodeId } from "../aig/literal.js";
import { fanoutCounts } from "../aig/traverse.js";
import type { Mapping } from "../netlist/lut-builder.js";
import type { LutNetwork } from "../netlist/lut-network.js";
import { ConeWalker, fanoutFreeRoots } from "./cone-walker.js";
import { Cover, lutCost } from "./cover.js";
import { CUT_STRIDE, type CutRanking, CutSets, copyCut, LEAVES, writeGateCut } from "./cuts.js";
import { type KnownCover, type KnownMapping, knownCoverOf } from "./known-cover.js";

/** `depth` meets the deadlines, or comes as near as it can; the other two ignore them. */
export type MapMode = "depth" | "area" | "duplication-free";

/** 0 is one quick look; 1 and 2 keep more cuts and take more passes. */
export type Thoroughness = 0 | 1 | 2;

export interface MapOptions {
  lutSize: number;
  mode?: MapMode;
  /** When each input arrives; by default at 0. */
  arrivals?: ArrayLike<number>;
  /** When each output is wanted; by default at the least depth that all can reach. */
  deadlines?: ArrayLike<number>;
  /**
   * Positive delays of each AND's two fanin edges, at 2 × node + pin; by default 1. Edges inside a LUT are free.
   * They cannot be combined with choices, whose edges differ.
   */
  edgeDelays?: Int32Array;
  /** By node: the literal of an earlier, unread node that equals it, or 0. That node may name a further one. */
  choices?: Int32Array;
  /** Its LUTs are always among the cuts, so any deadline that it meets can be met. */
  known?: KnownMapping;
  thoroughness?: Thoroughness;
  /** Overrides how many cuts a node keeps, up to 255. The least depth is certain only if none is dropped. */
  cutLimit?: number;
}

/** What a pass minimises. In capitals it enumerates cuts afresh; otherwise it chooses among those it has. */
type Pass = "DEPTH" | "FLOW" | "flow" | "exact";

const PLANS: readonly { cuts: number; passes: readonly Pass[] }[] = [
  { cuts: 5, passes: ["DEPTH", "FLOW", "flow", "exact"] },
  { cuts: 8, passes: ["DEPTH", "FLOW", "flow", "exact", "FLOW", "flow", "exact", "exact"] },
  { cuts: 14, passes: ["DEPTH", "FLOW", "flow", "exact", "FLOW", "flow", "exact", "FLOW", "flow", "exact", "exact"] },
];

/** The weight of the last cover's fanout in the estimate: the top of the paper's range. */
const ALPHA = 2.5;
/** The weight of a known mapping's fanout in the first estimate. */
const KNOWN_WEIGHT = 0.7;
/** Breaks near ties in area towards the earlier cut. */
const ARRIVAL_COST = 0.02;
const UNBOUNDED = 2 ** 29;

/** A node's readers in the AIG overstate those that it will have among LUTs, and more so with choices. */
function firstFanoutEstimates(aig: Aig, known?: KnownCover): Float32Array {
  const fanouts = fanoutCounts(aig);
  const estimates = new Float32Array(aig.size);
  for (let node = 0; node < aig.size; node++) {
    const guess = Math.sqrt(fanouts[node] || 1);
    estimates[node] = known ? KNOWN_WEIGHT * (known.references[node] || 1) + (1 - KNOWN_WEIGHT) * guess : guess;
  }
  return estimates;
}

class Mapper implements CutRanking {
  rank: number = 0;
  // Starts as a fraction, so that V8 stores it as one from the first.
  cost: number = 0.5;
  private arrival: number = 0;
  private forDepth: boolean = true;
  private readonly cover: Cover;
  private readonly sets: CutSets;
  private readonly arrivals: Int32Array;
  private readonly required: Int32Array;
  /** The area flow along each edge out of a node. */
  private readonly flows: Float64Array;
  private readonly fanoutEstimates: Float32Array;
  private readonly walker?: ConeWalker;
  private readonly roots?: Uint8Array;
  private readonly known?: KnownCover;
  private deadlines: number[] = [];
  private readonly earliest: Int32Array;

  constructor(
    private readonly aig: Aig,
    private readonly options: MapOptions,
    cutLimit: number,
  ) {
    this.cover = new Cover(aig);
    this.sets = new CutSets(aig, options.lutSize, cutLimit, this);
    this.arrivals = new Int32Array(aig.size);
    if (options.arrivals) this.arrivals.set(options.arrivals, 1);
    this.earliest = new Int32Array(aig.size);
    this.required = new Int32Array(aig.size).fill(UNBOUNDED);
    this.flows = new Float64Array(aig.size);
    this.known = options.known && knownCoverOf(aig, options.known);
    this.fanoutEstimates = firstFanoutEstimates(aig, this.known);
    if (options.mode === "duplication-free") this.roots = fanoutFreeRoots(aig);
    if (this.roots || options.edgeDelays) this.walker = new ConeWalker(aig, this.arrivals, options.edgeDelays);
    if (this.walker && options.choices) throw new RangeError("Choices need unit delays, and allow duplication");
  }

  run(passes: readonly Pass[]): Mapping {
    const timed = (this.options.mode ?? "depth") === "depth";
    passes.forEach((pass, index) => {
      this.forDepth = timed && pass === "DEPTH";
      this.forward(pass === pass.toUpperCase(), pass === "exact", index === 0);
      this.cover.recount();
      if (timed && index === 0) this.fixDeadlines();
      if (timed) this.boundDepths();
      this.estimateFanouts();
    });
    return this.cover.toMapping();
  }

  earliestTimes(): Int32Array {
    this.forward(true, false, true);
    return Int32Array.from(this.aig.outputs, (output) => this.arrivals[output >> 1]);
  }

  measure(node: NodeId, cuts: Int32Array, cut: number): void {
    const { arrivals, flows } = this;
    const size = cuts[cut];
    let arrival = 0;
    let flow = lutCost(size);
    for (let at = cut + LEAVES, end = at + size; at < end; at++) {
      const leaf = cuts[at];
      if (arrivals[leaf] > arrival) arrival = arrivals[leaf];
      flow += flows[leaf];
    }
    if (size > 1) arrival++;
    if (this.walker && size > 1) {
      this.walker.walk(node, cuts, cut);
      arrival = this.walker.arrival;
    }
    this.arrival = arrival;
    // Among equally early cuts the narrow ones are kept, since they are what lets readers be early too.
    this.rank = this.forDepth ? 8 * arrival + size : Math.max(arrival - this.required[node], 0);
    this.cost = flow + ARRIVAL_COST * arrival;
  }

  private forward(enumerate: boolean, exact: boolean, isFirst: boolean): void {
    const { aig, sets, cover, known } = this;
    const { choices } = this.options;
    for (let node = aig.firstAnd; node < aig.size; node++) {
      if (enumerate) {
        if (!isFirst) sets.offer(node, cover.cuts, node * CUT_STRIDE, 0);
        if (choices && choices[node] !== 0) sets.offerChoice(node, choices[node]);
        if (known && known.cuts[node * CUT_STRIDE] > 0) sets.offer(node, known.cuts, node * CUT_STRIDE, 0);
        sets.enumerate(node);
      }
      // A gate by itself is always a duplication-free cone, though it may rank too low to be kept.
      if (this.roots && isFirst) writeGateCut(aig, node, cover.cuts, node * CUT_STRIDE);
      this.select(node, exact, !isFirst || this.roots !== undefined);
      if (this.roots?.[node]) sets.hide(node);
    }
  }

  /** Gives the node the best of its cuts, or leaves it the one that it has. */
  private select(node: NodeId, exact: boolean, hasCut: boolean): void {
    const { sets, cover } = this;
    const own = node * CUT_STRIDE;
    const inCover = exact && cover.references[node] > 0;
    if (inCover) cover.lift(node);
    let best = -1;
    let bestRank = UNBOUNDED;
    let bestCost = 0;
    let bestFlow = 0;
    for (let index = hasCut ? -1 : 0; index < sets.counts[node]; index++) {
      const cuts = index < 0 ? cover.cuts : sets.data;
      const cut = index < 0 ? own : sets.first(node) + index * CUT_STRIDE;
      this.measure(node, cuts, cut);
      const rank = this.forDepth ? this.arrival : this.rank;
      if (rank > bestRank || (this.roots && cuts[cut] > 1 && !this.walker?.duplicationFree)) continue;
      const cost = exact ? cover.exactArea(cuts, cut) + ARRIVAL_COST * this.arrival : this.cost;
      if (rank === bestRank && cost >= bestCost) continue;
      best = index < 0 ? -1 : cut;
      bestRank = rank;
      bestCost = cost;
      bestFlow = this.cost - ARRIVAL_COST * this.arrival;
      this.arrivals[node] = this.arrival;
    }
    if (inCover) cover.restore();
    if (inCover && best >= 0) cover.recountSwap(node, sets.data, best);
    if (best >= 0) copyCut(sets.data, best, cover.cuts, own);
    this.flows[node] = bestFlow / this.fanoutEstimates[node];
  }

  /** After the pass for depth: no output is asked to come sooner than it can. */
  private fixDeadlines(): void {
    const earliest = this.aig.outputs.map((output) => this.arrivals[output >> 1]);
    const depth = earliest.reduce((deepest, time) => Math.max(deepest, time), 0);
    this.deadlines = earliest.map((time, index) => Math.max(time, this.options.deadlines?.[index] ?? depth));
    this.earliest.set(this.arrivals);
  }

  private boundDepths(): void {
    const { aig, required, walker } = this;
    const { cuts, references } = this.cover;
    required.fill(UNBOUNDED);
    aig.outputs.forEach((output, index) => {
      required[output >> 1] = Math.min(required[output >> 1], this.deadlines[index]);
    });
    // The bound that a node inherits from the cones that swallow it.
    const inherited = new Int32Array(aig.size).fill(UNBOUNDED);
    for (let node = aig.size - 1; node >= aig.firstAnd; node--) {
      if (references[node] === 0) {
        required[node] = Math.max(inherited[node], this.earliest[node]);
      } else {
        const cut = node * CUT_STRIDE;
        const isLut = cuts[cut] > 1;
        if (isLut) walker?.walk(node, cuts, cut);
        for (let pin = 0; pin < cuts[cut]; pin++) {
          const leaf = cuts[cut + LEAVES + pin];
          const delay = isLut ? (walker?.leafDelays[pin] ?? 1) : 0;
          required[leaf] = Math.min(required[leaf], required[node] - delay);
        }
        inherited[node] = required[node];
      }
      const a = aig.fanin0[node] >> 1;
      const b = aig.fanin1[node] >> 1;
      const choice = (this.options.choices?.[node] ?? 0) >> 1;
      inherited[a] = Math.min(inherited[a], inherited[node]);
      inherited[b] = Math.min(inherited[b], inherited[node]);
      inherited[choice] = Math.min(inherited[choice], inherited[node]);
    }
  }

  private estimateFanouts(): void {
    // Without duplication, a node's fanout does not change.
    if (this.roots) return;
    const { fanoutEstimates } = this;
    const { references } = this.cover;
    for (let node = this.aig.firstAnd; node < this.aig.size; node++) {
      fanoutEstimates[node] = (fanoutEstimates[node] + ALPHA * (references[node] || 1)) / (1 + ALPHA);
    }
  }
}

export function mapWithNets(aig: Aig, options: MapOptions): Mapping {
  const { cuts, passes } = PLANS[options.thoroughness ?? 1];
  return new Mapper(aig, options, options.cutLimit ?? cuts).run(passes);
}

/** The earliest time at which each output can come. */
export function earliestTimes(aig: Aig, options: MapOptions): Int32Array {
  return new Mapper(aig, options, PLANS[options.thoroughness ?? 1].cuts).earliestTimes();
}

export function mapToLuts(aig: Aig, options: MapOptions): LutNetwork {
  return mapWithNets(aig, options).network;
}
