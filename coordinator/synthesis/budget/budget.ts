/** Gives each signal between parts one time, which is its producer's deadline and its fanouts' arrival. */

import type { Schedule } from "../../../shared/jobs/job.js";
import type { Stitched } from "../merge/stitch.js";
import type { Split } from "../partition/split.js";
import { type ConeEdge, type ConeGraph, coneGraphOf } from "./cone-graph.js";
import { type BudgetEdge, solveBudget } from "./solve.js";
import { latestTimes, settle } from "./through-cells.js";

/** Logic mapped for area alone is about twice as deep, so more time than that saves nothing. */
const MAX_STRETCH = 2;
/** Flows are whole numbers, so areas are counted in fractions of a LUT. */
const AREA_STEPS = 8;

/** Restructuring can make depth logarithmic. Less is hoped of a cone at a boundary, since other parts rely on its time. */
const HOPED_AT_BOUNDARIES = 1.5;
const HOPED_ALONE = 1;

/** A LUT holds about a four-way multiplexer, so a cone that fills a tree of these cannot get shallower. */
const BRANCHING = 4;

/** The least depth to hope for from logic of this depth. */
export function leastDepth(depth: number, isAlone: boolean): number {
  const hoped = Math.ceil((isAlone ? HOPED_ALONE : HOPED_AT_BOUNDARIES) * Math.log2(depth + 1)) - Number(isAlone);
  return Math.max(Math.min(hoped, depth - 1), Math.min(depth, 1));
}

function leastDepthOf({ depth, coneArea }: ConeEdge, isAlone: boolean): number {
  const fullTree = Math.ceil(Math.log((BRANCHING - 1) * coneArea + 1) / Math.log(BRANCHING));
  return Math.min(Math.max(leastDepth(depth, isAlone), isAlone ? 0 : fullTree), depth);
}

export class Budgeter {
  /** The depth of the parts as they stand. */
  readonly depth: number;
  private readonly graph: ConeGraph;
  private readonly levels: Int32Array;

  constructor(
    private readonly split: Split,
    private readonly stitched: Stitched,
  ) {
    this.graph = coneGraphOf(stitched, split.parts.at(-1)?.delays && split.parts.length - 1);
    this.levels = settle(stitched, () => 0);
    this.depth = stitched.network.outputs.reduce((deepest: number, net) => Math.max(deepest, this.levels[net]), 0);
  }

  /** Schedules that the parts meet as they stand, with the slack to `depth` spent where it saves the most area. */
  limits(depth: number): Schedule[] {
    const latest = latestTimes(this.stitched, depth);
    // The graph leaves out the less critical edges, so the flow's times are held to what the whole network allows.
    const times = this.solve(depth, false);
    return this.schedules(settle(this.stitched, (net) => Math.min(times(net), latest[net])));
  }

  /** The depth that squeezing every cone as far as can be hoped would give. */
  leastDepth(): number {
    return this.floorsOf(this.edgesAt(true))[this.graph.nodeCount - 1];
  }

  /** Schedules for a `depth` no less than that, which ask least of the cones where speed costs most. */
  targets(depth: number): Schedule[] {
    const times = this.solve(depth, true);
    // The graph leaves out the less critical edges. A boundary comes later than it does now only if all its fanouts can wait.
    return this.schedules(
      latestTimes(this.stitched, depth, (net, latest) => Math.min(times(net), Math.max(this.levels[net], latest))),
    );
  }

  /** For each part, how many of its LUTs have less slack than this. */
  lutsWithSlackBelow(slack: number): number[] {
    const { network, isBoundary, owners } = this.stitched;
    const latest = latestTimes(this.stitched, this.depth);
    const counts = this.split.parts.map(() => 0);
    for (let net = network.inputCount; net < network.size; net++) {
      if (!isBoundary[net] && latest[net] - this.levels[net] < slack) counts[owners[net]]++;
    }
    return counts;
  }

  private edgesAt(squeeze: boolean): BudgetEdge[] {
    const end = this.graph.nodeCount - 1;
    return this.graph.edges.map((edge) => ({
      from: edge.from,
      to: edge.to,
      least: squeeze && !edge.isFixed ? leastDepthOf(edge, edge.from === 0 && edge.to === end) : edge.depth,
      knee: edge.depth,
      // A target never squeezes one cone only to give another slack: the squeeze may fail, and spoil the round.
      most: squeeze || edge.isFixed ? edge.depth : Math.ceil(MAX_STRETCH * edge.depth),
      weight: Math.ceil((AREA_STEPS * edge.area) / Math.max(edge.depth, 1)) || 1,
    }));
  }

  private floorsOf(edges: BudgetEdge[]): Int32Array {
    const floors = new Int32Array(this.graph.nodeCount);
    for (const { from, to, least } of edges) floors[to] = Math.max(floors[to], floors[from] + least);
    return floors;
  }

  /** The time of each boundary. */
  private solve(depth: number, squeeze: boolean): (net: number) => number {
    const { nodeCount, nodes } = this.graph;
    const edges = this.edgesAt(squeeze);
    // A signal that only unused logic reads may lie deeper than the outputs do.
    const horizon = this.floorsOf(edges).reduce((latest, floor) => Math.max(latest, floor), depth);
    const times = solveBudget({ nodeCount, edges, horizon });
    return (net: number): number => (nodes[net] === 0 ? depth : times[nodes[net]]);
  }

  private schedules(times: Int32Array): Schedule[] {
    const timeOf = (signal: number): number => (signal < this.split.inputCount ? 0 : times[this.stitched.nets[signal]]);
    return this.split.parts.map(({ inputs, outputs }) => ({
      arrivals: new Int32Array(inputs.map(timeOf)),
      deadlines: new Int32Array(outputs.map(timeOf)),
    }));
  }
}
