import { FALSE, type Literal, translateAll } from "../logic/aig/literal.js";
import { normaliseLut } from "../logic/truth/normalise.js";
import { flipVariable } from "../logic/truth/table.js";
import { LutNetwork, MAX_LUT_SIZE } from "./lut-network.js";

const INVERTER = 0b01;

/** A network, and where the nodes of the graph that it was made from ended up. */
export interface Mapping {
  network: LutNetwork;
  /** By node: the net that computes it, doubled, plus one if complemented; −1 if none does. */
  nets: Int32Array;
}

/**
 * Builds a LUT network from signals that are numbered like AIG literals: 0 and 1 are the constants, and input i is
 * 2i + 2. Inverters, constants, and repeated and unused fanins are absorbed, and equal LUTs are shared.
 */
export class LutBuilder {
  /** Net n here is signal node n, so its net 0 stands for the constant. Every LUT is 0 on its first row. */
  private readonly draft: LutNetwork;
  private readonly buckets: Int32Array;
  private readonly nextInBucket: Int32Array;
  private readonly table: Int32Array = new Int32Array(2);
  private readonly leaves: Int32Array = new Int32Array(MAX_LUT_SIZE);

  constructor(inputCount: number, maxLuts: number) {
    this.draft = new LutNetwork(inputCount + 1, maxLuts + 1);
    this.buckets = new Int32Array(1 << (32 - Math.clz32(maxLuts + 1)));
    this.nextInBucket = new Int32Array(inputCount + 1 + maxLuts);
  }

  /** `low` and `high` are a full six-variable table that ignores the variables from `count` on. */
  add(fanins: ArrayLike<Literal>, count: number, low: number, high: number): Literal {
    const { table, leaves } = this;
    table[0] = low;
    table[1] = high;
    const size = normaliseLut(fanins, count, table, leaves);
    const negated = table[0] & 1;
    if (size <= 1) return (size === 0 ? FALSE : 2 * leaves[0]) | negated;
    return 2 * this.intern(size, table[0] ^ -negated, table[1] ^ -negated) + negated;
  }

  /** Adds all the LUTs of a network on the given signals, and returns each net's signal. */
  addNetwork(network: LutNetwork, inputs: ArrayLike<Literal>): Int32Array {
    const signals = new Int32Array(network.size);
    const fanins = new Int32Array(MAX_LUT_SIZE);
    signals.set(inputs);
    for (let net = network.inputCount; net < network.size; net++) {
      for (let pin = 0; pin < network.faninCounts[net]; pin++) fanins[pin] = signals[network.fanin(net, pin)];
      signals[net] = this.add(fanins, network.faninCounts[net], network.truths[2 * net], network.truths[2 * net + 1]);
    }
    return signals;
  }

  /**
   * Keeps what the outputs need. A LUT takes the polarity its outputs want, and is doubled if they want both.
   * `signals` holds the signal of each of the caller's nodes, or −1.
   */
  finish(signals: Int32Array, outputs: ArrayLike<Literal>): Mapping {
    const { draft, table, leaves } = this;
    const wanted = new Uint8Array(2 * draft.size);
    const live = new Uint8Array(draft.size);
    for (let index = 0; index < outputs.length; index++) wanted[outputs[index]] = live[outputs[index] >> 1] = 1;
    for (let node = draft.size - 1; node >= draft.inputCount; node--) {
      if (live[node]) for (let pin = 0; pin < draft.faninCounts[node]; pin++) live[draft.fanin(node, pin)] = 1;
    }
    const network = new LutNetwork(draft.inputCount - 1, draft.size - draft.inputCount + 2);
    const nets = new Int32Array(draft.size).fill(-1);
    const drivers = new Int32Array(2 * draft.size);
    for (let value = 0; value < 2; value++) if (wanted[value]) drivers[value] = network.addLut(leaves, 0, value, value);
    for (let node = 1; node < draft.inputCount; node++) {
      nets[node] = 2 * (node - 1);
      drivers[2 * node] = node - 1;
      if (wanted[2 * node + 1]) drivers[2 * node + 1] = network.addLut([node - 1], 1, INVERTER, 0);
    }
    for (let node = draft.inputCount; node < draft.size; node++) {
      if (!live[node]) continue;
      const count = draft.faninCounts[node];
      table[0] = draft.truths[2 * node];
      table[1] = draft.truths[2 * node + 1];
      for (let pin = 0; pin < count; pin++) {
        const fanin = nets[draft.fanin(node, pin)];
        leaves[pin] = fanin >> 1;
        if (fanin & 1) flipVariable(table, 0, pin);
      }
      for (let negated = 1; negated >= 0; negated--) {
        if (!wanted[2 * node + negated] && (negated === 1 || nets[node] >= 0)) continue;
        drivers[2 * node + negated] = network.addLut(leaves, count, table[0] ^ -negated, table[1] ^ -negated);
        nets[node] = 2 * drivers[2 * node + negated] + negated;
      }
    }
    network.outputs = Array.from(outputs, (signal) => drivers[signal]);
    return { network, nets: translateAll(nets, signals) };
  }

  private intern(size: number, low: number, high: number): number {
    const { draft, leaves } = this;
    let hash = Math.imul(low, 0x85ebca6b) ^ high;
    for (let pin = 0; pin < size; pin++) hash = Math.imul((hash >>> 15) ^ hash ^ leaves[pin], 0x9e3779b1);
    const bucket = (hash ^ (hash >>> 16)) & (this.buckets.length - 1);
    for (let node = this.buckets[bucket]; node !== 0; node = this.nextInBucket[node]) {
      if (draft.truths[2 * node] !== low || draft.truths[2 * node + 1] !== high) continue;
      let pin = 0;
      while (pin < size && draft.fanin(node, pin) === leaves[pin]) pin++;
      if (pin === size) return node;
    }
    const node = draft.addLut(leaves, size, low, high);
    this.nextInBucket[node] = this.buckets[bucket];
    this.buckets[bucket] = node;
    return node;
  }
}
