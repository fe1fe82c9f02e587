import { NONE } from "../../../shared/netlist/atoms/atom.js";
import type { Timing } from "../../../shared/timing/analyser.js";
import { detourOf } from "../../../shared/timing/delays.js";
import type { Problem } from "../problem.js";

/** The farthest, in tiles along each axis, that one move takes an element. */
export const LONGEST_STEP = 4;
/** A link is left out of the cost if leaving a cluster would cost it less than this many tiles of wire... */
const NEGLIGIBLE_COST = 0.03;
/** ...and it has the slack for this many of the longest steps. */
const AMPLE_STEPS = 2;
/** The links of a path all see the same slack and move between two analyses, so each may use only this share of it. */
const SLACK_SHARE = 0.3;
/** Slack is counted against the best recent period, which creeps up by this share of the gap at each analysis. */
const TARGET_DRIFT = 0.02;

/** The timing part of the anneal's cost, in tiles of wire. Each block lists only those of its links that matter now. */
export class LinkCosts {
  private targetPeriod: number = Number.MAX_VALUE;
  private readonly ampleSlack: number;
  /** By distance along one axis: the delay of the wires that span it. */
  private readonly wireDelays: Int32Array;
  /** What leaving a cluster costs beyond the wires. */
  private readonly exitDelay: number;
  /** By rows apart × `wireDelays.length` + columns apart, where routes were measured: their detours are no sum over the two axes. */
  private readonly measured?: Int32Array;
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
    const { wire } = arch.delays;
    const longest = Math.max(floor.columns, floor.rows) + 2;
    this.wireDelays = Int32Array.from({ length: longest }, (_, tiles) => Math.ceil(tiles / arch.wireLength) * wire);
    this.exitDelay = problem.timing.shortestDetour - wire;
    if (arch.routes) {
      this.measured = new Int32Array(longest ** 2).map((_, at) =>
        detourOf(arch, at % longest, Math.floor(at / longest)),
      );
    }
    this.ampleSlack = AMPLE_STEPS * (this.exitDelay + 2 * Math.ceil(LONGEST_STEP / arch.wireLength) * wire);
    this.ends = blocks.blockLinks.starts.slice();
    this.others = new Int32Array(blocks.linkEnds.length);
    this.weights = new Float32Array(blocks.linkEnds.length);
    this.limits = new Int32Array(blocks.linkEnds.length);
  }

  /** Times the placement as it stands. */
  analyse(): Timing {
    const { blocks, timing } = this.problem;
    const { xs, ys } = this;
    for (let link = 0; link < timing.detours.length; link++) {
      const a = blocks.linkEnds[2 * link];
      const b = blocks.linkEnds[2 * link + 1];
      const detour = this.detour(xs[a] - xs[b], ys[a] - ys[b]);
      // Two pads or hard blocks on one tile are still joined through a wire.
      timing.detours[link] = detour === 0 && a >= blocks.elementCount ? timing.shortestDetour : detour;
    }
    return timing.analyse();
  }

  /** Prices the period at `tilesPerPs`, shared out by the link flows, and each shortest detour beyond a link's slack. */
  weigh({ period, slacks }: Timing, tilesPerPs: number, overrunPrice: number): void {
    const { blocks, timing } = this.problem;
    const { ends, others, weights, limits } = this;
    const { linkEnds } = blocks;
    this.overrunWeight = overrunPrice / Math.max(1, Math.abs(timing.shortestDetour));
    this.targetPeriod = Math.min(period, this.targetPeriod + TARGET_DRIFT * (period - this.targetPeriod));
    // Aiming one detour below the target keeps up the pressure on the paths that only just meet it.
    const lateness = period - this.targetPeriod + timing.shortestDetour;
    ends.set(blocks.blockLinks.starts);
    for (let link = 0; link < timing.flows.length; link++) {
      const weight = tilesPerPs * timing.flows[link];
      const slack = slacks[blocks.linkConnections[link]] - lateness;
      const isIdle = weight * timing.shortestDetour < NEGLIGIBLE_COST && slack > this.ampleSlack;
      // A pad or a hard block may jump any distance, so no slack is ample for its links.
      if (isIdle && Math.max(linkEnds[2 * link], linkEnds[2 * link + 1]) < blocks.elementCount) continue;
      for (let end = 0; end < 2; end++) {
        const at = ends[linkEnds[2 * link + end]]++;
        others[at] = linkEnds[2 * link + 1 - end];
        weights[at] = weight;
        limits[at] = timing.detours[link] + Math.min(SLACK_SHARE * slack, 2 ** 29);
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

  /** The cost of the links of some blocks, as they stand. */
  costAround(blocks: Int32Array): number {
    const { xs, ys, others, limits } = this;
    const { starts } = this.problem.blocks.blockLinks;
    let cost = 0;
    for (let index = 0; index < blocks.length; index++) {
      const block = blocks[index];
      for (let at = starts[block], end = this.ends[block]; at < end; at++) {
        const detour = this.detour(xs[block] - xs[others[at]], ys[block] - ys[others[at]]);
        cost += this.weights[at] * detour + this.overrunWeight * Math.max(0, detour - limits[at]);
      }
    }
    return cost;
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
    if (this.measured) return this.measured[up * this.wireDelays.length + across];
    return this.wireDelays[across] + this.wireDelays[up] + (this.exitDelay & ((0 - (across | up)) >> 31));
  }
}
