import { IntVector } from "../../../shared/util/int-vector.js";

/** Blocks of logic and the weighted connections between them, each listed from both ends. */
export interface BlockGraph {
  /** In AND nodes. */
  sizes: Float64Array;
  /** The weight of all the connections at the LUTs in each block, those inside it included. */
  pins: Float64Array;
  /** Block b's connections are starts[b] … starts[b + 1] − 1. */
  starts: Int32Array;
  neighbours: Int32Array;
  weights: Float32Array;
}

/** Renumbers labels from 0 in order of first use, in place, and returns how many there are. */
export function compactLabels(labels: Int32Array): number {
  const numbers = new Int32Array(labels.length).fill(-1);
  let count = 0;
  for (let index = 0; index < labels.length; index++) {
    if (numbers[labels[index]] < 0) numbers[labels[index]] = count++;
    labels[index] = numbers[labels[index]];
  }
  return count;
}

/** Sums one block's connections by the group at their other end. */
export class Attraction {
  readonly groups: IntVector = new IntVector();
  readonly weights: Float64Array;

  constructor(groupCount: number) {
    this.weights = new Float64Array(groupCount);
  }

  clear(): void {
    while (this.groups.length > 0) this.weights[this.groups.pop()] = 0;
  }

  add(graph: BlockGraph, block: number, labels: Int32Array): void {
    for (let edge = graph.starts[block]; edge < graph.starts[block + 1]; edge++) {
      const group = labels[graph.neighbours[edge]];
      if (this.weights[group] === 0) this.groups.push(group);
      this.weights[group] += graph.weights[edge];
    }
  }
}

/** The graph in which each group of blocks is one block. `labels` runs over 0 … count − 1. */
export function contract(graph: BlockGraph, labels: Int32Array, count: number): BlockGraph {
  const firstMember = new Int32Array(count).fill(-1);
  const nextMember = new Int32Array(labels.length);
  const sizes = new Float64Array(count);
  const pins = new Float64Array(count);
  for (let block = labels.length - 1; block >= 0; block--) {
    nextMember[block] = firstMember[labels[block]];
    firstMember[labels[block]] = block;
    sizes[labels[block]] += graph.sizes[block];
    pins[labels[block]] += graph.pins[block];
  }
  const starts = new Int32Array(count + 1);
  const neighbours = new Int32Array(graph.starts[labels.length]);
  const weights = new Float32Array(neighbours.length);
  const attraction = new Attraction(count);
  for (let group = 0, edge = 0; group < count; starts[++group] = edge) {
    attraction.clear();
    for (let block = firstMember[group]; block >= 0; block = nextMember[block]) attraction.add(graph, block, labels);
    for (let index = 0; index < attraction.groups.length; index++) {
      const other = attraction.groups.data[index];
      if (other === group) continue;
      neighbours[edge] = other;
      weights[edge++] = attraction.weights[other];
    }
  }
  return { sizes, pins, starts, neighbours, weights };
}

/**
 * Groups each block with the neighbours that pull on it hardest for their size, up to `maxSize`. With `force`, blocks
 * that find no such group are put together in order, so that unconnected logic coarsens too.
 */
export function clusterBlocks(graph: BlockGraph, maxSize: number, force: boolean): Int32Array {
  const count = graph.sizes.length;
  const labels = new Int32Array(count).map((_, block) => block);
  const sizes = graph.sizes.slice();
  const grouped = new Uint8Array(count);
  const attraction = new Attraction(count);
  for (let block = 0, spare = -1; block < count; block++) {
    if (grouped[block]) continue;
    attraction.clear();
    attraction.add(graph, block, labels);
    let best = -1;
    let strongest = 0;
    for (let index = 0; index < attraction.groups.length; index++) {
      const group = attraction.groups.data[index];
      const pull = attraction.weights[group] / (sizes[group] + sizes[block] + 1);
      if (pull <= strongest || sizes[group] + sizes[block] > maxSize) continue;
      best = group;
      strongest = pull;
    }
    if (best < 0 && force) {
      if (spare >= 0 && sizes[spare] + sizes[block] <= maxSize) best = spare;
      else if (spare < 0 || sizes[block] < sizes[spare]) spare = block;
    }
    if (best < 0) continue;
    labels[block] = best;
    sizes[best] += sizes[block];
    grouped[best] = grouped[block] = 1;
  }
  return labels;
}
