/**
 * Finds nets that determine a LUT's value on every simulated pattern that matters. Two patterns that agree on a
 * support but not on the value are a conflict. Each conflict found is a bit in the masks of the candidates that tell
 * its patterns apart, and the next support to try is one whose masks cover all the bits.
 */
import type { Literal } from "../../shared/aig/literal.js";
import { MAX_LUT_SIZE, type NetId } from "../../shared/netlist/lut-network.js";
import type { Simulator } from "../../shared/simulation/simulator.js";
import { lowestBit, popcount } from "../../shared/util/bits.js";
import { IntVector } from "../../shared/util/int-vector.js";
import { MAX_DIVISORS } from "./neighbourhood.js";

/** Two words of mask. */
const MAX_CONFLICTS = 64;
const ROWS = 1 << MAX_LUT_SIZE;

export class SupportSearch {
  /** The nets that may join the support, the most welcome first. */
  readonly candidates: IntVector = new IntVector();
  /** The nets that are kept, then those that were chosen. */
  readonly support: Int32Array = new Int32Array(MAX_LUT_SIZE);
  size: number = 0;
  /** After `find`: for each row of the support, a pattern that makes the value 0 and one that makes it 1, or −1. */
  readonly witnesses: Int32Array = new Int32Array(2 * ROWS);
  private kept: number = 0;
  private room: number = 0;
  private conflicts: number = 0;
  private value: Literal = 0;
  private care: Literal = 0;
  private readonly lowMasks: Int32Array = new Int32Array(MAX_DIVISORS);
  private readonly highMasks: Int32Array = new Int32Array(MAX_DIVISORS);
  private readonly rowPatterns: Int32Array = new Int32Array(ROWS);
  private readonly rowNumbers: Int32Array = new Int32Array(ROWS);

  constructor(
    private readonly simulator: Simulator,
    private readonly literals: Int32Array,
  ) {}

  /** Starts a search that keeps the first `kept` nets of `support`, and may add `room` of the candidates. */
  start(value: Literal, care: Literal, kept: number, room: number): void {
    this.value = value;
    this.care = care;
    this.size = this.kept = kept;
    this.room = room;
    this.conflicts = 0;
    for (let index = 0; index < this.candidates.length; index++) this.lowMasks[index] = this.highMasks[index] = 0;
  }

  /** Moves on to a support with no conflict. Call it again after the patterns have changed. */
  find(): boolean {
    for (let row = this.conflictingRow(); row >= 0; row = this.conflictingRow()) {
      if (this.room === 0 || this.conflicts === MAX_CONFLICTS) return false;
      if (!this.record(this.witnesses[2 * row], this.witnesses[2 * row + 1]) || !this.choose()) return false;
    }
    return true;
  }

  private conflictingRow(): number {
    const { simulator, witnesses, rowPatterns, rowNumbers, size } = this;
    for (let at = 0; at < 2 << size; at++) witnesses[at] = -1;
    // The last words hold the solver's models, which are the likeliest to object.
    for (let word = simulator.words - 1; word >= 0; word--) {
      rowPatterns[0] = simulator.word(this.care, word);
      rowNumbers[0] = 0;
      let rows = Number(rowPatterns[0] !== 0);
      for (let pin = 0; pin < size; pin++) {
        const bits = simulator.word(this.literals[this.support[pin]], word);
        for (let index = rows - 1; index >= 0; index--) {
          const ones = rowPatterns[index] & bits;
          if (ones === rowPatterns[index]) rowNumbers[index] |= 1 << pin;
          else if (ones !== 0) {
            rowPatterns[index] ^= ones;
            rowPatterns[rows] = ones;
            rowNumbers[rows++] = rowNumbers[index] | (1 << pin);
          }
        }
      }
      const values = simulator.word(this.value, word);
      for (let index = 0; index < rows; index++) {
        const row = rowNumbers[index];
        const ones = rowPatterns[index] & values;
        const zeros = rowPatterns[index] ^ ones;
        if (zeros !== 0) witnesses[2 * row] = 32 * word + lowestBit(zeros);
        if (ones !== 0) witnesses[2 * row + 1] = 32 * word + lowestBit(ones);
        if ((witnesses[2 * row] | witnesses[2 * row + 1]) >= 0) return row;
      }
    }
    return -1;
  }

  /** Says whether any candidate tells the two patterns apart. */
  private record(first: number, second: number): boolean {
    const { rows, words } = this.simulator;
    const { candidates, literals } = this;
    const masks = this.conflicts < 32 ? this.lowMasks : this.highMasks;
    const shift = this.conflicts++ & 31;
    let any = 0;
    for (let index = 0; index < candidates.length; index++) {
      const row = (literals[candidates.data[index]] >> 1) * words;
      const differs = ((rows[row + (first >> 5)] >>> first) ^ (rows[row + (second >> 5)] >>> second)) & 1;
      masks[index] |= differs << shift;
      any |= differs;
    }
    return any !== 0;
  }

  /** Exact for the last two places, and greedy before them. */
  private choose(): boolean {
    const { lowMasks, highMasks, conflicts } = this;
    const count = this.candidates.length;
    let low = conflicts >= 32 ? -1 : ~(-1 << conflicts);
    let high = conflicts <= 32 ? 0 : -1 >>> (MAX_CONFLICTS - conflicts);
    this.size = this.kept;
    for (let room = this.room; ; room--) {
      const single = this.firstCovering(low, high);
      if (single >= 0) return this.take(single);
      if (room === 1) return false;
      const pivotLow = low & -low;
      const pivotHigh = low === 0 ? high & -high : 0;
      let widest = 0;
      let most = 0;
      for (let index = 0; index < count; index++) {
        if (((lowMasks[index] & pivotLow) | (highMasks[index] & pivotHigh)) === 0) continue;
        const partner = this.firstCovering(low & ~lowMasks[index], high & ~highMasks[index]);
        if (partner >= 0) return this.take(index) && this.take(partner);
        const covered = popcount(low & lowMasks[index]) + popcount(high & highMasks[index]);
        if (covered <= most) continue;
        widest = index;
        most = covered;
      }
      if (room === 2) return false;
      this.take(widest);
      low &= ~lowMasks[widest];
      high &= ~highMasks[widest];
    }
  }

  private firstCovering(low: number, high: number): number {
    const { lowMasks, highMasks } = this;
    for (let index = 0, count = this.candidates.length; index < count; index++) {
      if (((low & ~lowMasks[index]) | (high & ~highMasks[index])) === 0) return index;
    }
    return -1;
  }

  private take(index: number): true {
    const net: NetId = this.candidates.data[index];
    this.support[this.size++] = net;
    return true;
  }
}
