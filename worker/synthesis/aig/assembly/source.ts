// AssemblyScript. The graph that a pass starts from.
import { Aig, Gates, NONE } from "../../../../shared/logic/aig/assembly/aig";
import { Ints, ints, zeros } from "../../../../shared/util/assembly/ints";

export const UNBOUNDED: i32 = 1 << 29;

/** It has no dead nodes. Times are in AND levels. */
@unmanaged
export class Source extends Gates {
  constructor(
    fanins: Ints,
    public outputs: Ints,
    public arrivals: Ints,
    public deadlines: Ints,
  ) {
    super(fanins, arrivals.length + 1, fanins.length >> 1);
  }

  /** With the inputs at their arrivals, or else at 0. */
  levels(isTimed: bool): Ints {
    const levels = zeros(this.size);
    for (let input = 0; isTimed && input < this.arrivals.length; input++) levels[input + 1] = this.arrivals[input];
    for (let node = this.firstAnd; node < this.size; node++) {
      levels[node] = 1 + max(levels[this.fanin0(node) >> 1], levels[this.fanin1(node) >> 1]);
    }
    return levels;
  }

  /** The latest level at which each node meets the deadlines. */
  requiredLevels(deadlines: Ints): Ints {
    const required = ints(this.size).fill(UNBOUNDED);
    for (let index = 0; index < this.outputs.length; index++) {
      const node = this.outputs[index] >> 1;
      required[node] = min(required[node], deadlines[index]);
    }
    for (let edge = 2 * this.size - 1; edge >= 2 * this.firstAnd; edge--) {
      const fanin = this.fanins[edge] >> 1;
      required[fanin] = min(required[fanin], required[edge >> 1] - 1);
    }
    return required;
  }

  /** How many ANDs and outputs read each node. */
  fanoutCounts(): Ints {
    const counts = zeros(this.size);
    for (let edge = 2 * this.firstAnd; edge < 2 * this.size; edge++) counts[this.fanins[edge] >> 1]++;
    for (let index = 0; index < this.outputs.length; index++) counts[this.outputs[index] >> 1]++;
    return counts;
  }
}

/** A pass's work: a graph in which it builds a copy of the source's nodes. */
@unmanaged
export class Draft {
  readonly aig: Aig;
  /** By node of the source: its literal in `aig`, or NONE if the pass went over it. */
  readonly copies: Ints;

  constructor(public source: Source) {
    const aig = new Aig(source.arrivals.length, 2 * (source.size - source.firstAnd));
    const copies = ints(source.size).fill(NONE);
    for (let node = 0; node < source.firstAnd; node++) copies[node] = 2 * node;
    for (let input = 0; input < source.arrivals.length; input++) aig.levels[input + 1] = source.arrivals[input];
    this.aig = aig;
    this.copies = copies;
  }
}
