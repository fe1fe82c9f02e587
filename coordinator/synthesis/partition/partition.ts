/**
 * Partitioning by Rent's rule (Manohararajah, Borer, Brown and Vranesic, FPL 2002): an anneal lowers the mean Rent
 * exponent over criticality-weighted connections, and the partitions of one level are the blocks of the next.
 * Unlike the paper, the netlist is first coarsened by its heaviest connections, which keeps the time linear, and the
 * result is refined on the way back down.
 */

import type { LutNetwork } from "../../../shared/netlist/lut-network.js";
import { Random } from "../../../shared/util/random.js";
import { type Times, timesOf } from "../budget/through-cells.js";
import { anneal, quench } from "./anneal.js";
import { type BlockGraph, clusterBlocks, compactLabels, contract } from "./block-graph.js";
import { graphOfLuts } from "./lut-graph.js";
import type { SizeLimits } from "./rent-cost.js";
import type { Partitioning } from "./split.js";
import { wholeCones } from "./whole-cones.js";

export interface PartitionOptions {
  /** The network's size in AND nodes, which is shared out among its LUTs. */
  totalSize: number;
  /** The size to aim at, in the same unit; 0 makes one partition. */
  size: number;
  seed: number;
  /** Each net's partition in the last round. Boundaries are then put elsewhere. */
  previous?: Int32Array;
  /** Paths with less slack than this share of the depth are not cut, as far as sizes allow. */
  critical?: number;
  /** By default, the inputs come at once and the outputs are needed together. */
  times?: Times;
}

/** The sizes that the two annealed levels aim at, and before them that of the coarsened blocks, as shares of the last. */
const BLOCK_SHARE = 1 / 48;
const LEVEL_SHARES: readonly number[] = [1 / 8, 1];
/** Near-equal sizes keep the workers equally busy. */
const SIZE_TOLERANCE = 0.2;
/** Coarsening stops once a step leaves more than this share of the blocks. */
const STALLED = 0.9;
/** A step on more blocks than this keeps the workers waiting, so it goes all the way at once. */
const MAX_GRADUAL_BLOCKS = 100_000;

function limitsAround(size: number): SizeLimits {
  return { least: size * (1 - SIZE_TOLERANCE), most: size * (1 + SIZE_TOLERANCE) };
}

/** Graphs from fine to coarse, with the labels that lead from each to the next. */
class Hierarchy {
  readonly steps: { graph: BlockGraph; labels: Int32Array }[] = [];

  constructor(public top: BlockGraph) {}

  get blocks(): number {
    return this.top.sizes.length;
  }

  group(labels: Int32Array): void {
    this.steps.push({ graph: this.top, labels });
    this.top = contract(this.top, labels, compactLabels(labels));
  }

  /** Clusters again and again, with a limit that doubles up to `maxSize` so that the groups grow evenly. */
  coarsen(firstSize: number, maxSize: number): void {
    for (let size = firstSize, force = false; ; size *= 2) {
      const before = this.blocks;
      const isHurried = size > firstSize && before > MAX_GRADUAL_BLOCKS;
      this.group(clusterBlocks(this.top, isHurried ? maxSize : Math.min(size, maxSize), force || isHurried));
      if (size < maxSize || this.blocks < STALLED * before) continue;
      if (force) return;
      force = true;
    }
  }

  /** Carries the top blocks' labels down to the bottom, calling `refine` at each level above it. */
  project(top: Int32Array, refine?: (graph: BlockGraph, labels: Int32Array) => void): Int32Array {
    let upper = top;
    for (let step = this.steps.length - 1; step >= 0; step--) {
      const coarse = upper;
      upper = this.steps[step].labels.map((block) => coarse[block]);
      if (step > 0) refine?.(this.steps[step].graph, upper);
    }
    return upper;
  }

  identity(): Int32Array {
    return new Int32Array(this.blocks).map((_, block) => block);
  }
}

/** A first partitioning into `count` parts: blocks are clustered, and the clusters dealt out from the largest down. */
function firstLabels(graph: BlockGraph, count: number, size: number, limits: SizeLimits): Int32Array {
  const clusters = new Hierarchy(graph);
  clusters.coarsen(size / 4, limits.most);
  const all = clusters.project(clusters.identity());
  const { sizes } = clusters.top;
  const kept = new Int32Array(clusters.blocks).fill(-1);
  const largest = [...sizes.keys()].sort((a, b) => sizes[b] - sizes[a] || a - b).slice(0, count);
  const filled = largest.map((cluster) => sizes[cluster]);
  for (const [partition, cluster] of largest.entries()) kept[cluster] = partition;
  // The blocks of the clusters left over fill one partition after another, so that neighbours stay together.
  const labels = all.map((cluster) => kept[cluster]);
  const left = [...labels.keys()].filter((block) => labels[block] < 0).sort((a, b) => all[a] - all[b] || a - b);
  let partition = filled.length - 1;
  for (const block of left) {
    if (filled[partition] + graph.sizes[block] > size)
      partition = filled.indexOf(filled.reduce((a, b) => Math.min(a, b)));
    labels[block] = partition;
    filled[partition] += graph.sizes[block];
  }
  return labels;
}

export function partition(network: LutNetwork, options: PartitionOptions): Partitioning {
  const wanted = options.size === 0 ? 1 : Math.ceil(options.totalSize / options.size);
  if (wanted <= 1 || network.size === network.inputCount)
    return { labels: new Int32Array(network.size), count: 1, cost: 0 };
  const size = options.totalSize / wanted;
  const random = new Random(options.seed);
  const { times = timesOf(network) } = options;
  const luts = graphOfLuts(network, options.totalSize, options.previous, times);
  const hierarchy = new Hierarchy(luts);
  hierarchy.group(
    wholeCones(network, luts.sizes, {
      cone: size / 2,
      size: options.size,
      critical: options.critical ?? 0,
      times,
    }),
  );
  hierarchy.coarsen((size * BLOCK_SHARE) / 4, size * BLOCK_SHARE);
  for (const share of LEVEL_SHARES) {
    const limits = limitsAround(size * share);
    // Dense logic over the limit fills a partition by itself, and the rest is shared out evenly.
    const { sizes } = hierarchy.top;
    const count = Math.round(sizes.reduce((sum, block) => sum + (block > limits.most ? 1 : block / (size * share)), 0));
    const labels = firstLabels(hierarchy.top, Math.max(count, 1), size * share, limits);
    anneal(hierarchy.top, labels, compactLabels(labels), limits, random);
    hierarchy.group(labels);
  }
  let cost = 0;
  const labels = hierarchy.project(hierarchy.identity(), (graph, refined) => {
    cost = quench(graph, refined, hierarchy.blocks, limitsAround(size)).mean();
  });
  return { labels, count: compactLabels(labels), cost };
}
