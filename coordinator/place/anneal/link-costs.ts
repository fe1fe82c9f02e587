import { NONE } from "../../pack/atom-netlist.js";
import type { Problem } from "../problem.js";
import { tune } from "../tune.js";

/** Links are left out of the cost if leaving a cluster would cost them less than this many tiles of wire... */
const NEGLIGIBLE_COST = tune("NEG", 0.03);
/** ...and they have slack for this many such departures. */
const AMPLE_SLACK = tune("AMP", 2);
const SHARE = tune("SHARE", 1);

/** The timing part of the anneal's cost, in tiles of wire. Each block lists only those of its links that matter now. */
export class LinkCosts {
  period: number = 0;
  /** By distance along one axis: the delay of the wires that span it. */
  private readonly wireDelays: Int32Array;
  /** What leaving a cluster costs beyond the wires. */
  private readonly exitDelay: number;
  private readonly shortestDetour: number;
  /** A block's entries lie from its start in `blockLinks` to its end here. */
  private readonly ends: Int32Array;
  private readonly others: Int32Array;
  private readonly weights: Float32Array;
  /** The detour beyond which a link would lengthen the period. */
  private readonly limits: Int32Array;
  private overrunWeight: number = 0;

  constructor(
    private readonly problem: Problem,
    private readonly xs: Int32Array,
    private readonly ys: Int32Array,
  ) {
    const { arch, blocks, floor } = problem;
    const { wire, connectionBlock, crossbar, feedback } = arch.delays;
    const longest = Math.max(floor.columns, floor.rows) + 2;
    this.wireDelays = Int32Array.from({ length: longest }, (_, tiles) => Math.ceil(tiles / arch.wireLength) * wire);
    this.exitDelay = connectionBlock + crossbar - feedback;
    this.shortestDetour = this.exitDelay + wire;
    this.ends = blocks.blockLinks.starts.slice();
    this.others = new Int32Array(blocks.linkEnds.length);
    this.weights = new Float32Array(blocks.linkEnds.length);
    this.limits = new Int32Array(blocks.linkEnds.length);
  }

  /** Times the placement as it stands, and lets the link flows learn from it. */
  analyse(softness: number, rate: number): Float32Array {
    const { blocks, timing } = this.problem;
    const { xs, ys } = this;
    for (let link = 0; link < timing.detours.length; link++) {
      const a = blocks.linkEnds[2 * link];
      const b = blocks.linkEnds[2 * link + 1];
      // Two pads on one tile are still joined through a wire.
      const least = a >= blocks.elementCount ? this.shortestDetour : -Infinity;
      timing.detours[link] = Math.max(least, this.detour(xs[a] - xs[b], ys[a] - ys[b]));
    }
    const analysis = timing.analyse();
    this.period = analysis.period;
    if (this.period > 0) timing.learn(analysis, softness, rate);
    return analysis.slacks;
  }

  /** Sets the cost: `tilesPerPs` for the period through each link's flow, and `overrunWeight` a ps beyond its slack. */
  weigh(slacks: Float32Array, tilesPerPs: number, overrunWeight: number): void {
    const { blocks, timing } = this.problem;
    const { ends, others, weights, limits, shortestDetour } = this;
    this.overrunWeight = overrunWeight;
    ends.set(blocks.blockLinks.starts);
    for (let link = 0; link < timing.flows.length; link++) {
      const weight = tilesPerPs * timing.flows[link];
      const slack = slacks[blocks.linkConnections[link]];
      if (weight * shortestDetour < NEGLIGIBLE_COST && slack > AMPLE_SLACK * shortestDetour) continue;
      for (let end = 0; end < 2; end++) {
        const at = ends[blocks.linkEnds[2 * link + end]]++;
        others[at] = blocks.linkEnds[2 * link + 1 - end];
        weights[at] = weight;
        limits[at] = timing.detours[link] + Math.min(SHARE * slack, 2 ** 30);
      }
    }
  }

  /** The change if the block moved to (x, y). Links to `partner`, which a swap leaves as long as they were, are skipped. */
  costOfMove(block: number, x: number, y: number, partner: number): number {
    const { xs, ys, others, limits } = this;
    const fromX = xs[block];
    const fromY = ys[block];
    let cost = 0;
    let overrun = 0;
    for (let at = this.problem.blocks.blockLinks.starts[block], end = this.ends[block]; at < end; at++) {
      const other = others[at];
      if (other === partner) continue;
      const before = this.detour(fromX - xs[other], fromY - ys[other]);
      const after = this.detour(x - xs[other], y - ys[other]);
      cost += this.weights[at] * (after - before);
      const overBefore = before - limits[at];
      const overAfter = after - limits[at];
      overrun += (overAfter & ~(overAfter >> 31)) - (overBefore & ~(overBefore >> 31));
    }
    return cost + this.overrunWeight * overrun;
  }

  /** The block across one of this block's links that matter, chosen by 16 random bits; NONE if it has none. */
  pickNeighbour(block: number, bits: number): number {
    const start = this.problem.blocks.blockLinks.starts[block];
    const count = this.ends[block] - start;
    return count === 0 ? NONE : this.others[start + (bits % count)];
  }

  private detour(dx: number, dy: number): number {
    const across = (dx ^ (dx >> 31)) - (dx >> 31);
    const up = (dy ^ (dy >> 31)) - (dy >> 31);
    return this.wireDelays[across] + this.wireDelays[up] + (this.exitDelay & ((0 - (across | up)) >> 31));
  }
}
