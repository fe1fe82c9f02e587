/** Gives each signal between parts one time, which is its producer's deadline and its readers' arrival. */
import type { Schedule } from "../../shared/protocol/job.js";
import { tune } from "../../shared/tune.js";
import type { Stitched } from "../merge/stitch.js";
import type { Split } from "../partition/split.js";
import { type ConeGraph, coneGraphOf } from "./cone-graph.js";
import { solveBudget } from "./solve.js";

/** Logic mapped for area alone is about twice as deep, so more time than that saves nothing. */
const MAX_STRETCH = tune("STR", 2);
/** A target asks of no cone more than this much beyond the squeeze that the whole design is under. */
const EXTRA_SQUEEZE = tune("SQZ", 0.8);
/** Targets are solved in fractions of a level, or no cone of one or two LUTs could be asked for anything. */
const TARGET_STEPS = 4;
/** Flows are whole numbers, so areas are counted in fractions of a LUT. */
const AREA_STEPS = 8;

export class Budgeter {
  /** The depth of the parts as they stand. */
  readonly depth: number;
  private readonly graph: ConeGraph;

  constructor(
    private readonly split: Split,
    private readonly stitched: Stitched,
  ) {
    this.graph = coneGraphOf(stitched);
    const levels = this.settle(() => 0);
    this.depth = stitched.network.outputs.reduce((deepest: number, net) => Math.max(deepest, levels[net]), 0);
  }

  /** Schedules that the parts meet as they stand, with the slack to `depth` spent where it saves the most area. */
  limits(depth: number): Schedule[] {
    const { network, isSeam } = this.stitched;
    const latest = new Int32Array(network.size).fill(2 ** 25);
    for (const net of network.outputs) latest[net] = depth;
    for (let net = network.size - 1; net >= network.inputCount; net--) {
      for (let pin = 0; pin < network.faninCounts[net]; pin++) {
        const fanin = network.fanin(net, pin);
        latest[fanin] = Math.min(latest[fanin], latest[net] - 1 + isSeam[net]);
      }
    }
    // The graph leaves out the less critical edges, so the flow's times are held to what the whole network allows.
    const times = this.solve(depth, 1, 1);
    return this.schedules(this.settle((net) => Math.min(times(net), latest[net])));
  }

  /** Schedules that would give a `depth` below the present one, asking most of the cones where it costs least. */
  targets(depth: number): Schedule[] {
    const times = this.solve(depth, TARGET_STEPS, (EXTRA_SQUEEZE * depth) / this.depth);
    return this.schedules(this.stitched.owners.map((_, net) => times(net)));
  }

  /** The time of each seam. An edge may be squeezed to `squeeze` of its depth. */
  private solve(depth: number, steps: number, squeeze: number): (net: number) => number {
    const { nodeCount, nodes } = this.graph;
    const edges = this.graph.edges.map(({ from, to, depth: levels, area }) => ({
      from,
      to,
      least: Math.floor(levels * steps * squeeze),
      knee: levels * steps,
      most: Math.ceil(MAX_STRETCH * levels * steps),
      weight: Math.ceil((AREA_STEPS * area) / Math.max(levels, 1)) || 1,
    }));
    // A signal that nothing reads any more may lie deeper than the outputs do.
    const floors = new Int32Array(nodeCount);
    for (const { from, to, least } of edges) floors[to] = Math.max(floors[to], floors[from] + least);
    const horizon = floors.reduce((latest, floor) => Math.max(latest, floor), depth * steps);
    const times = solveBudget({ nodeCount, edges, horizon });
    return (net: number): number => (nodes[net] === 0 ? depth : Math.round(times[nodes[net]] / steps));
  }

  /** The level of each net when every seam waits until its wanted time. */
  private settle(wanted: (net: number) => number): Int32Array {
    const { network, isSeam } = this.stitched;
    const levels = new Int32Array(network.size);
    for (let net = network.inputCount; net < network.size; net++) {
      let level = isSeam[net] ? wanted(net) : 0;
      for (let pin = 0; pin < network.faninCounts[net]; pin++) {
        level = Math.max(level, levels[network.fanin(net, pin)] + 1 - isSeam[net]);
      }
      levels[net] = level;
    }
    return levels;
  }

  private schedules(times: Int32Array): Schedule[] {
    const timeOf = (signal: number): number => (signal < this.split.inputCount ? 0 : times[this.stitched.nets[signal]]);
    return this.split.parts.map(({ inputs, outputs }) => ({
      arrivals: Int32Array.from(inputs, timeOf),
      deadlines: Int32Array.from(outputs, timeOf),
    }));
  }
}
