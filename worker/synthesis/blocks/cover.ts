/**
 * Covers an AIG with blocks, by area flow and then exact area, under deadlines. The paper maps first and leaves the
 * cascade rule to a later step. Here the cover is legal at all times: a match is taken only if the polarities that it
 * needs are free to have, and no other block has its cascade inputs already.
 */

import type { Schedule } from "../../../shared/jobs/job.js";
import type { Aig } from "../../../shared/logic/aig/aig.js";
import type { NodeId } from "../../../shared/logic/aig/literal.js";
import { fanoutCounts } from "../../../shared/logic/aig/traverse.js";
import { EITHER, type Match } from "./matches.js";

/** Dearer than any saving: the cost of each level by which a match is late. */
const LATE = 10_000;
/** Between matches of one area, the one that ties its neighbours' hands less is better. */
const DEMAND_COST = 0.01;
const NEVER = 2 ** 28;

export class BlockCover {
  /** By node: its match, while `fanouts` is above 0. */
  readonly chosen: Match[] = [];
  readonly fanouts: Int32Array;
  /** The match that each node takes, if it can, when it comes to be read. */
  readonly preferred: Match[] = [];
  /** By literal: how many outputs and pins need that polarity. */
  private readonly needs: Int32Array;
  private readonly cascades: Uint8Array;
  private readonly arrivals: Int32Array;
  private readonly requireds: Int32Array;
  private readonly expectedFanouts: Float32Array;
  private readonly pending: NodeId[] = [];

  constructor(
    private readonly aig: Aig,
    private readonly matches: Match[][],
    private readonly limit: Schedule,
  ) {
    [this.fanouts, this.arrivals, this.requireds] = [0, 1, 2].map(() => new Int32Array(aig.size));
    this.needs = new Int32Array(2 * aig.size);
    this.cascades = new Uint8Array(aig.size);
    this.expectedFanouts = Float32Array.from(fanoutCounts(aig));
    this.arrivals.set(limit.arrivals, 1);
  }

  /** The polarity that a node's block gives. */
  phaseOf(node: NodeId): number {
    if (!this.aig.isAnd(node)) return 0;
    const { phase } = this.chosen[node];
    return phase !== EITHER ? phase : Number(this.needs[2 * node] === 0 && this.needs[2 * node + 1] > 0);
  }

  /** Builds the cover afresh from the preferred matches. */
  select(): void {
    const { aig } = this;
    for (const column of [this.fanouts, this.needs, this.cascades]) column.fill(0);
    for (let node = aig.firstAnd; node < aig.size; node++) this.arrivals[node] = this.arrivalOf(this.preferred[node]);
    for (const literal of aig.outputs) {
      this.needs[literal]++;
      this.fanouts[literal >> 1]++;
    }
    this.chosen.length = 0;
    this.setDeadlines();
    for (let node = aig.size - 1; node >= aig.firstAnd; node--) {
      if (this.fanouts[node] === 0) continue;
      this.chosen[node] = this.legalMatch(node, this.requireds[node]);
      this.hold(this.chosen[node], 1);
      this.pending.length = 0;
      this.passDeadline(node);
    }
  }

  flowPass(): void {
    const { aig, expectedFanouts } = this;
    /** By literal: the flow of the best match that can give it. */
    const flows = new Float32Array(2 * aig.size);
    const flowOf = ({ cut: { leaves }, demands }: Match): number => {
      let flow = 1;
      for (const leaf of leaves)
        flow += Math.min(flows[2 * leaf], flows[2 * leaf + 1]) / Math.max(1, expectedFanouts[leaf]);
      for (const { index, phase } of demands) {
        const literal = 2 * leaves[index] + phase;
        flow +=
          DEMAND_COST * expectedFanouts[literal >> 1] + Math.min(1, Math.max(0, flows[literal] - flows[literal ^ 1]));
      }
      return flow;
    };
    flows.fill(LATE * LATE, 2 * aig.firstAnd);
    for (let node = aig.firstAnd; node < aig.size; node++) {
      expectedFanouts[node] = (expectedFanouts[node] + 2 * Math.max(1, this.fanouts[node])) / 3;
      const ranked = this.matches[node].map((match) => ({
        match,
        cost: flowOf(match) + this.lateness(match, this.requireds[node]),
      }));
      ranked.sort((a, b) => a.cost - b.cost);
      for (const { match, cost } of ranked) {
        for (let phase = 0; phase < 2; phase++) {
          if (match.phase !== 1 - phase) flows[2 * node + phase] = Math.min(flows[2 * node + phase], cost % LATE);
        }
        if (match.phase === EITHER) break;
      }
      this.matches[node] = ranked.map(({ match }) => match);
      this.prefer(node, ranked[0].match);
    }
    this.select();
  }

  exactPass(): void {
    const { aig } = this;
    for (let node = aig.firstAnd; node < aig.size; node++) {
      const isUsed = this.fanouts[node] > 0;
      if (isUsed) this.release(this.chosen[node]);
      let [best, least] = [this.matches[node][0], Infinity];
      for (const match of this.matches[node]) {
        let cost =
          this.lateness(match, this.requireds[node]) +
          DEMAND_COST * (match.demands.length + this.arrivalOf(match) / LATE);
        if (cost >= least || !this.isLegal(node, match)) continue;
        cost += this.take(match);
        this.release(match);
        if (cost < least) [best, least] = [match, cost];
      }
      this.prefer(node, best);
      if (!isUsed) continue;
      this.chosen[node] = best;
      this.take(best);
    }
    this.setDeadlines();
    for (let node = aig.size - 1; node >= aig.firstAnd; node--) if (this.fanouts[node] > 0) this.passDeadline(node);
  }

  private prefer(node: NodeId, match: Match): void {
    this.preferred[node] = match;
    this.arrivals[node] = this.arrivalOf(match);
  }

  private setDeadlines(): void {
    this.requireds.fill(NEVER);
    this.aig.outputs.forEach((literal, index) => {
      this.requireds[literal >> 1] = Math.min(this.requireds[literal >> 1], this.limit.deadlines[index]);
    });
  }

  private passDeadline(node: NodeId): void {
    for (const leaf of this.chosen[node].cut.leaves)
      this.requireds[leaf] = Math.min(this.requireds[leaf], this.requireds[node] - 1);
  }

  private arrivalOf({ cut }: Match): number {
    let latest = -1;
    for (const leaf of cut.leaves) latest = Math.max(latest, this.arrivals[leaf]);
    return latest + 1;
  }

  private lateness(match: Match, deadline: number): number {
    return LATE * Math.max(0, this.arrivalOf(match) - deadline);
  }

  private isLegal(node: NodeId, { phase, demands, cut }: Match): boolean {
    if (phase !== EITHER && this.needs[2 * node + 1 - phase] > 0) return false;
    for (const demand of demands) {
      const leaf = cut.leaves[demand.index];
      const opposite = 1 - demand.phase;
      const isSetAgainst = this.fanouts[leaf] > 0 && this.chosen[leaf]?.phase === opposite;
      if (isSetAgainst || this.needs[2 * leaf + opposite] > 0 || (demand.isCascade && this.cascades[leaf]))
        return false;
    }
    return true;
  }

  /** There always is one: a plain LUT asks nothing. */
  private legalMatch(node: NodeId, deadline: number): Match {
    let best = this.preferred[node];
    let least = this.isLegal(node, best) ? this.lateness(best, deadline) : Infinity;
    for (let at = 0; least > 0 && at < this.matches[node].length; at++) {
      const match = this.matches[node][at];
      const lateness = this.lateness(match, deadline);
      if (lateness < least && this.isLegal(node, match)) [best, least] = [match, lateness];
    }
    return best;
  }

  /** Counts a match's needs in or out, and lists the gates that gain their first fanout or lose their last. */
  private hold({ cut: { leaves }, demands }: Match, change: 1 | -1): void {
    for (const { index, phase, isCascade } of demands) {
      this.needs[2 * leaves[index] + phase] += change;
      if (isCascade) this.cascades[leaves[index]] += change;
    }
    for (const leaf of leaves) {
      this.fanouts[leaf] += change;
      if (this.aig.isAnd(leaf) && this.fanouts[leaf] === Math.max(0, change)) this.pending.push(leaf);
    }
  }

  /** Returns the cost of the blocks that the match brings into the cover. */
  private take(match: Match): number {
    let cost = 0;
    for (this.hold(match, 1); this.pending.length > 0; ) {
      const node = this.pending.pop() as NodeId;
      this.chosen[node] = this.legalMatch(node, this.arrivals[node]);
      cost += 1 + this.lateness(this.chosen[node], this.arrivals[node]);
      this.hold(this.chosen[node], 1);
    }
    return cost;
  }

  private release(match: Match): void {
    for (this.hold(match, -1); this.pending.length > 0; ) this.hold(this.chosen[this.pending.pop() as NodeId], -1);
  }
}
