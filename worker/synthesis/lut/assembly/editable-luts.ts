// AssemblyScript.
import { Aig, Literal, NONE } from "../../../../shared/logic/aig/assembly/aig";
import { recipeFor } from "../../../../shared/logic/truth/assembly/decompose";
import { Ints, ints, Vector } from "../../../../shared/util/assembly/ints";

export type NetId = i32;

/** The stride of the fanin column. */
export const MAX_LUT_SIZE: i32 = 6;

export function sinkOf(pin: i32): NetId {
  return u32(pin) / MAX_LUT_SIZE;
}

/**
 * The columns of a `LutNetwork`, whose LUTs can be rewired, with sinks, levels and required times kept up to date.
 * It loses its topological order as it is rewired.
 */
@unmanaged
export class EditableLuts {
  readonly isOutput: Ints;
  /** Lists of the pins that read each net. A pin is its place in the fanin column. */
  readonly firstPin: Ints;
  readonly nextPin: Ints;
  private readonly previousPin: Ints;
  private readonly pending: Vector = new Vector();
  private readonly leaves: Ints = ints(MAX_LUT_SIZE);

  /**
   * `required` is never later than the truth, though it may be earlier after a sink has left. `fanouts` comes with a
   * 1 for each output, and goes on to count sinks too; it is 0 for a LUT that has been dropped.
   */
  constructor(
    readonly inputCount: i32,
    readonly faninCounts: Ints,
    readonly fanins: Ints,
    readonly truths: Ints,
    readonly levels: Ints,
    readonly required: Ints,
    readonly fanouts: Ints,
  ) {
    this.isOutput = ints(levels.length);
    this.firstPin = ints(levels.length).fill(NONE);
    this.nextPin = ints(levels.length * MAX_LUT_SIZE);
    this.previousPin = ints(levels.length * MAX_LUT_SIZE);
    memory.copy(this.isOutput.address, fanouts.address, 4 * levels.length);
    for (let net = inputCount; net < levels.length; net++) this.attach(net);
  }

  @inline get size(): i32 {
    return this.levels.length;
  }

  @inline isLut(net: NetId): bool {
    return net >= this.inputCount;
  }

  @inline fanin(net: NetId, pin: i32): NetId {
    return this.fanins[MAX_LUT_SIZE * net + pin];
  }

  /** Builds one LUT in `aig`, given each net's literal there. */
  build(aig: Aig, net: NetId, literals: Ints): Literal {
    for (let pin = 0; pin < this.faninCounts[net]; pin++) this.leaves[pin] = literals[this.fanin(net, pin)];
    return recipeFor(this.truths.pair(net)).build(aig, this.leaves);
  }

  /** Gives a LUT other fanins and another table, and drops what is then unread. */
  rewire(net: NetId, fanins: Ints, count: i32, truth: u64): void {
    this.detach(net);
    this.faninCounts[net] = count;
    for (let pin = 0; pin < count; pin++) this.fanins[MAX_LUT_SIZE * net + pin] = fanins[pin];
    this.truths.setPair(net, truth);
    this.attach(net);
    while (this.pending.length > 0) {
      const unread = this.pending.pop();
      if (this.fanouts[unread] === 0) this.detach(unread);
    }
    this.updateLevels(net);
    this.tightenRequired(net);
  }

  private attach(net: NetId): void {
    const firstPin = this.firstPin;
    for (let pin = MAX_LUT_SIZE * net, end = pin + this.faninCounts[net]; pin < end; pin++) {
      const fanin = this.fanins[pin];
      this.nextPin[pin] = firstPin[fanin];
      this.previousPin[pin] = NONE;
      if (firstPin[fanin] !== NONE) this.previousPin[firstPin[fanin]] = pin;
      firstPin[fanin] = pin;
      this.fanouts[fanin]++;
    }
  }

  /** Leaves the fanins that lose their last sink in `pending`. */
  private detach(net: NetId): void {
    const nextPin = this.nextPin;
    const previousPin = this.previousPin;
    for (let pin = MAX_LUT_SIZE * net, end = pin + this.faninCounts[net]; pin < end; pin++) {
      const fanin = this.fanins[pin];
      if (previousPin[pin] === NONE) this.firstPin[fanin] = nextPin[pin];
      else nextPin[previousPin[pin]] = nextPin[pin];
      if (nextPin[pin] !== NONE) previousPin[nextPin[pin]] = previousPin[pin];
      this.fanouts[fanin]--;
      if (this.fanouts[fanin] === 0) this.pending.push(fanin);
    }
  }

  private updateLevels(changed: NetId): void {
    const pending = this.pending;
    pending.push(changed);
    for (let next = 0; next < pending.length; next++) {
      const net = pending[next];
      let level = 0;
      for (let pin = 0; pin < this.faninCounts[net]; pin++) level = max(level, this.levels[this.fanin(net, pin)] + 1);
      if (level === this.levels[net]) continue;
      this.levels[net] = level;
      for (let pin = this.firstPin[net]; pin !== NONE; pin = this.nextPin[pin]) pending.push(sinkOf(pin));
    }
    pending.clear();
  }

  private tightenRequired(changed: NetId): void {
    const pending = this.pending;
    pending.push(changed);
    for (let next = 0; next < pending.length; next++) {
      const net = pending[next];
      for (let pin = 0; pin < this.faninCounts[net]; pin++) {
        const fanin = this.fanin(net, pin);
        if (this.required[fanin] < this.required[net]) continue;
        this.required[fanin] = this.required[net] - 1;
        pending.push(fanin);
      }
    }
    pending.clear();
  }
}
