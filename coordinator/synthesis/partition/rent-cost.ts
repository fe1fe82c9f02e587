import type { BlockGraph } from "./block-graph.js";

export interface SizeLimits {
  least: number;
  most: number;
}

/** Rent's exponent of a partition, from P = T × B^r, pulled towards 1 outside the size limits. */
function exponent(size: number, pins: number, external: number, limits: SizeLimits): number {
  if (size <= 2 || pins <= 0) return 1;
  // One pin is added, so that the exponent stays smooth as a partition becomes wholly unconnected.
  const plain = Math.min(Math.log(1 + (Math.max(external, 0) * size) / pins) / Math.log(size), 1);
  const fit = size < limits.least ? size / limits.least : size > limits.most ? (limits.most / size) ** 4 : 1;
  return 1 - (1 - plain) * fit;
}

/** A partitioning of a graph's blocks, and its cost: the sum over partitions of size times Rent's exponent. */
export class RentCost {
  readonly sizes: Float64Array;
  private readonly pins: Float64Array;
  private readonly external: Float64Array;
  private readonly costs: Float64Array;
  /** The weight that the block last priced has to its own partition, to the other, and to all. */
  private readonly pulls: Float64Array = new Float64Array(3);

  constructor(
    private readonly graph: BlockGraph,
    readonly labels: Int32Array,
    partitions: number,
    private readonly limits: SizeLimits,
  ) {
    this.sizes = new Float64Array(partitions);
    this.pins = new Float64Array(partitions);
    this.external = new Float64Array(partitions);
    for (let block = 0; block < labels.length; block++) {
      this.sizes[labels[block]] += graph.sizes[block];
      this.pins[labels[block]] += graph.pins[block];
      this.measurePulls(block, -1);
      this.external[labels[block]] += this.pulls[2] - this.pulls[0];
    }
    this.costs = this.sizes.map((_, partition) => this.costWith(partition, 0, 0, 0));
  }

  /** The paper's C: the mean exponent, weighted by size. */
  mean(): number {
    const sum = (column: Float64Array): number => column.reduce((total, value) => total + value, 0);
    return sum(this.costs) / (sum(this.sizes) || 1);
  }

  /** What moving a block would add to the cost. */
  price(block: number, to: number): number {
    const from = this.labels[block];
    const { pulls, graph } = this;
    this.measurePulls(block, to);
    const left = this.costWith(from, -graph.sizes[block], -graph.pins[block], 2 * pulls[0] - pulls[2]);
    const joined = this.costWith(to, graph.sizes[block], graph.pins[block], pulls[2] - 2 * pulls[1]);
    return left + joined - this.costs[from] - this.costs[to];
  }

  /** Makes the move that was last priced. */
  move(block: number, to: number): void {
    const { pulls } = this;
    this.shift(this.labels[block], block, -1, 2 * pulls[0] - pulls[2]);
    this.shift(to, block, 1, pulls[2] - 2 * pulls[1]);
    this.labels[block] = to;
  }

  private shift(partition: number, block: number, sign: number, external: number): void {
    this.sizes[partition] += sign * this.graph.sizes[block];
    this.pins[partition] += sign * this.graph.pins[block];
    this.external[partition] += external;
    this.costs[partition] = this.costWith(partition, 0, 0, 0);
  }

  private costWith(partition: number, size: number, pins: number, external: number): number {
    const total = this.sizes[partition] + size;
    return total * exponent(total, this.pins[partition] + pins, this.external[partition] + external, this.limits);
  }

  private measurePulls(block: number, to: number): void {
    const { labels, pulls } = this;
    const { starts, neighbours, weights } = this.graph;
    const from = labels[block];
    let own = 0;
    let other = 0;
    let all = 0;
    for (let edge = starts[block], end = starts[block + 1]; edge < end; edge++) {
      const label = labels[neighbours[edge]];
      if (label === from) own += weights[edge];
      else if (label === to) other += weights[edge];
      all += weights[edge];
    }
    pulls[0] = own;
    pulls[1] = other;
    pulls[2] = all;
  }
}
