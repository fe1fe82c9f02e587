import { LutBuilder, type Mapping } from "../../shared/netlist/lut-builder.js";
import { type LutNetwork, MAX_LUT_SIZE, type NetId } from "../../shared/netlist/lut-network.js";
import { IntVector } from "../../shared/util/int-vector.js";

export const NO_PIN = -1;

export function readerOf(pin: number): NetId {
  return (pin / MAX_LUT_SIZE) | 0;
}

/** A LUT network whose LUTs can be rewired, with readers, levels and required times kept up to date. */
export class EditableLuts {
  /** A working copy. It loses its topological order as it is rewired. */
  readonly network: LutNetwork;
  /** Readers and outputs; 0 for a LUT that has been dropped. */
  readonly fanouts: Int32Array;
  readonly isOutput: Uint8Array;
  /** Lists of the pins that read each net. A pin is its place in the network's fanin column. */
  readonly firstPin: Int32Array;
  readonly nextPin: Int32Array;
  readonly levels: Int32Array;
  /** Never later than the truth, though it may be earlier after a reader has left. */
  readonly required: Int32Array;
  private readonly previousPin: Int32Array;
  private readonly pending: IntVector = new IntVector();

  /** An output that misses its deadline already may stay as late as it is. */
  constructor(source: LutNetwork, arrivals: Int32Array, deadlines: Int32Array) {
    this.network = source.clone();
    this.fanouts = new Int32Array(source.size);
    this.isOutput = new Uint8Array(source.size);
    this.firstPin = new Int32Array(source.size).fill(NO_PIN);
    this.nextPin = new Int32Array(source.size * MAX_LUT_SIZE);
    this.previousPin = new Int32Array(source.size * MAX_LUT_SIZE);
    this.levels = source.levels(arrivals);
    this.required = source.requiredLevels(
      source.outputs.map((net, index) => Math.max(this.levels[net], deadlines[index])),
    );
    for (const net of source.outputs) this.isOutput[net] = this.fanouts[net] = 1;
    for (let net = source.inputCount; net < source.size; net++) this.attach(net);
  }

  /** Gives a LUT other fanins and another table, and drops what is then unread. */
  rewire(net: NetId, fanins: Int32Array, count: number, table: Int32Array): void {
    const { network, pending } = this;
    this.detach(net);
    network.faninCounts[net] = count;
    for (let pin = 0; pin < count; pin++) network.fanins[MAX_LUT_SIZE * net + pin] = fanins[pin];
    network.truths.set(table, 2 * net);
    this.attach(net);
    while (pending.length > 0) {
      const unread = pending.pop();
      if (this.fanouts[unread] === 0) this.detach(unread);
    }
    this.updateLevels(net);
    this.tightenRequired(net);
  }

  toMapping(): Mapping {
    const { network, levels } = this;
    const builder = new LutBuilder(network.inputCount, network.size);
    const signals = new Int32Array(network.size).map((_, net) => (network.isLut(net) ? -1 : 2 * net + 2));
    const fanins = new Int32Array(MAX_LUT_SIZE);
    const live = [...signals.keys()].filter((net) => network.isLut(net) && this.fanouts[net] > 0);
    for (const net of live.sort((a, b) => levels[a] - levels[b] || a - b)) {
      for (let pin = 0; pin < network.faninCounts[net]; pin++) fanins[pin] = signals[network.fanin(net, pin)];
      signals[net] = builder.add(
        fanins,
        network.faninCounts[net],
        network.truths[2 * net],
        network.truths[2 * net + 1],
      );
    }
    return builder.finish(
      signals,
      network.outputs.map((net) => signals[net]),
    );
  }

  private attach(net: NetId): void {
    const { network, firstPin } = this;
    for (let pin = MAX_LUT_SIZE * net, end = pin + network.faninCounts[net]; pin < end; pin++) {
      const fanin = network.fanins[pin];
      this.nextPin[pin] = firstPin[fanin];
      this.previousPin[pin] = NO_PIN;
      if (firstPin[fanin] !== NO_PIN) this.previousPin[firstPin[fanin]] = pin;
      firstPin[fanin] = pin;
      this.fanouts[fanin]++;
    }
  }

  /** Leaves the fanins that lose their last reader in `pending`. */
  private detach(net: NetId): void {
    const { network, nextPin, previousPin } = this;
    for (let pin = MAX_LUT_SIZE * net, end = pin + network.faninCounts[net]; pin < end; pin++) {
      const fanin = network.fanins[pin];
      if (previousPin[pin] === NO_PIN) this.firstPin[fanin] = nextPin[pin];
      else nextPin[previousPin[pin]] = nextPin[pin];
      if (nextPin[pin] !== NO_PIN) previousPin[nextPin[pin]] = previousPin[pin];
      if (--this.fanouts[fanin] === 0) this.pending.push(fanin);
    }
  }

  private updateLevels(changed: NetId): void {
    const { network, levels, pending } = this;
    pending.push(changed);
    for (let next = 0; next < pending.length; next++) {
      const net = pending.data[next];
      let level = 0;
      for (let pin = 0; pin < network.faninCounts[net]; pin++)
        level = Math.max(level, levels[network.fanin(net, pin)] + 1);
      if (level === levels[net]) continue;
      levels[net] = level;
      for (let pin = this.firstPin[net]; pin !== NO_PIN; pin = this.nextPin[pin]) pending.push(readerOf(pin));
    }
    pending.clear();
  }

  private tightenRequired(changed: NetId): void {
    const { network, required, pending } = this;
    pending.push(changed);
    for (let next = 0; next < pending.length; next++) {
      const net = pending.data[next];
      for (let pin = 0; pin < network.faninCounts[net]; pin++) {
        const fanin = network.fanin(net, pin);
        if (required[fanin] < required[net]) continue;
        required[fanin] = required[net] - 1;
        pending.push(fanin);
      }
    }
    pending.clear();
  }
}
