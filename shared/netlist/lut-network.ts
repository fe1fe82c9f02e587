import { grown } from "../util/int-vector.js";

/** A net of a LUT network, and the input or LUT that drives it. */
export type NetId = number & { readonly brand?: "NetId" };

/** The widest LUT, and the stride of the fanin column. */
export const MAX_LUT_SIZE = 6;

/**
 * Combinational LUTs in topological order. Nets 0 … inputCount − 1 are the inputs, and each later net is a LUT.
 * A constant is a LUT with no fanins. An output may be any net, and several outputs may be the same one.
 */
export class LutNetwork {
  /** The number of nets, inputs included. */
  size: number;
  /** The columns are replaced as the network grows: hold none across `addLut`. */
  faninCounts: Uint8Array;
  fanins: Int32Array;
  /**
   * Two words a net, low then high. Bit m is the LUT's value when fanin i carries bit i of m.
   * A narrower LUT's table repeats to fill the 64 bits, so it is also a function of six variables.
   */
  truths: Int32Array;
  outputs: NetId[] = [];

  constructor(
    readonly inputCount: number,
    expectedLuts: number = 16,
  ) {
    this.size = inputCount;
    const capacity = inputCount + expectedLuts;
    this.faninCounts = new Uint8Array(capacity);
    this.fanins = new Int32Array(MAX_LUT_SIZE * capacity);
    this.truths = new Int32Array(2 * capacity);
  }

  isLut(net: NetId): boolean {
    return net >= this.inputCount;
  }

  fanin(net: NetId, pin: number): NetId {
    return this.fanins[MAX_LUT_SIZE * net + pin];
  }

  /** The LUT's value, 0 or 1, on one row of its table. */
  valueAt(net: NetId, row: number): number {
    return (this.truths[2 * net + (row >> 5)] >>> (row & 31)) & 1;
  }

  /** Adds a LUT on the first `count` of `fanins`. Only the first 2^count bits of the table are read. */
  addLut(fanins: ArrayLike<NetId>, count: number, low: number, high: number): NetId {
    const net = this.size++;
    if (net === this.faninCounts.length) {
      this.faninCounts = grown(this.faninCounts, this.size);
      this.fanins = grown(this.fanins, MAX_LUT_SIZE * this.size);
      this.truths = grown(this.truths, 2 * this.size);
    }
    this.faninCounts[net] = count;
    for (let pin = 0; pin < count; pin++) this.fanins[MAX_LUT_SIZE * net + pin] = fanins[pin];
    let word = count < 5 ? low & ((1 << (1 << count)) - 1) : low;
    for (let width = 1 << count; width < 32; width *= 2) word |= word << width;
    this.truths[2 * net] = word;
    this.truths[2 * net + 1] = count < 6 ? word : high;
    return net;
  }

  clone(): LutNetwork {
    const copy = new LutNetwork(this.inputCount, 0);
    copy.size = this.size;
    copy.faninCounts = this.faninCounts.slice(0, this.size);
    copy.fanins = this.fanins.slice(0, MAX_LUT_SIZE * this.size);
    copy.truths = this.truths.slice(0, 2 * this.size);
    copy.outputs = [...this.outputs];
    return copy;
  }

  /** LUTs that take up area: constants are free. */
  lutCount(): number {
    let count = 0;
    for (let net = this.inputCount; net < this.size; net++) if (this.faninCounts[net] > 0) count++;
    return count;
  }

  /** Each net's level in LUTs, with the inputs at `arrivals` or else at 0. */
  levels(arrivals?: ArrayLike<number>): Int32Array {
    const levels = new Int32Array(this.size);
    if (arrivals) levels.set(arrivals);
    for (let net = this.inputCount; net < this.size; net++) {
      let level = 0;
      for (let pin = 0; pin < this.faninCounts[net]; pin++) level = Math.max(level, levels[this.fanin(net, pin)] + 1);
      levels[net] = level;
    }
    return levels;
  }

  /** The latest level at which each net lets every output meet its deadline. */
  requiredLevels(deadlines: ArrayLike<number>): Int32Array {
    const required = new Int32Array(this.size).fill(2 ** 29);
    this.outputs.forEach((net, index) => {
      required[net] = Math.min(required[net], deadlines[index]);
    });
    for (let net = this.size - 1; net >= this.inputCount; net--) {
      for (let pin = 0; pin < this.faninCounts[net]; pin++) {
        const fanin = this.fanin(net, pin);
        required[fanin] = Math.min(required[fanin], required[net] - 1);
      }
    }
    return required;
  }

  depth(): number {
    const levels = this.levels();
    return this.outputs.reduce((deepest: number, net) => Math.max(deepest, levels[net]), 0);
  }

  /** How many LUT pins and outputs read each net. */
  fanoutCounts(): Int32Array {
    const counts = new Int32Array(this.size);
    for (let net = this.inputCount; net < this.size; net++) {
      for (let pin = 0; pin < this.faninCounts[net]; pin++) counts[this.fanin(net, pin)]++;
    }
    for (const net of this.outputs) counts[net]++;
    return counts;
  }
}
