/**
 * AssemblyScript. Finds nets that determine a LUT's value on every simulated pattern that matters. Two patterns that
 * agree on a support but not on the value are a conflict. Each conflict found is a bit in the masks of the candidates
 * that tell its patterns apart, and the next support to try is one whose masks cover all the bits.
 */
import { Literal, NONE } from "../../../../shared/logic/aig/assembly/aig";
import { ALL_ROWS } from "../../../../shared/logic/truth/assembly/table";
import { Ints, ints, Vector } from "../../../../shared/util/assembly/ints";
import { MAX_LUT_SIZE } from "./editable-luts";
import { Guide } from "./guide";
import { MAX_DIVISORS } from "./neighbourhood";

/** The bits in a mask. */
const MAX_CONFLICTS: i32 = 64;
const ROWS: i32 = 1 << MAX_LUT_SIZE;

@unmanaged
export class SupportSearch {
  /** The nets that may join the support, the most welcome first. */
  readonly candidates: Vector = new Vector(MAX_DIVISORS);
  /** The nets that are kept, then those that were chosen. */
  readonly support: Ints = ints(MAX_LUT_SIZE);
  size: i32 = 0;
  /** After `find`: the rows of the support on which some pattern makes the value 0, and those on which one makes it 1. */
  zeros: u64 = 0;
  ones: u64 = 0;
  /** For each row, the last such pattern of each kind. */
  private readonly witnesses: Ints = ints(2 * ROWS);
  private kept: i32 = 0;
  private room: i32 = 0;
  private conflicts: i32 = 0;
  private value: Literal = 0;
  private care: Literal = 0;
  private readonly masks: Ints = ints(2 * MAX_DIVISORS);
  private readonly rowPatterns: Ints = ints(ROWS + 1);
  private readonly rowNumbers: Ints = ints(ROWS + 1);

  constructor(
    private readonly guide: Guide,
    private readonly literals: Ints,
  ) {}

  /** Starts a search that keeps the first `kept` nets of `support`, and may add `room` of the candidates. */
  start(value: Literal, care: Literal, kept: i32, room: i32): void {
    this.value = value;
    this.care = care;
    this.size = kept;
    this.kept = kept;
    this.room = room;
    this.conflicts = 0;
    for (let index = 0; index < this.candidates.length; index++) this.masks.setPair(index, 0);
  }

  /** Moves on to a support with no conflict. Call it again after the patterns have changed. */
  find(): bool {
    for (let row = this.conflictingRow(); row !== NONE; row = this.conflictingRow()) {
      if (this.room === 0 || this.conflicts === MAX_CONFLICTS) return false;
      if (!this.record(this.witnesses[2 * row], this.witnesses[2 * row + 1]) || !this.choose()) return false;
    }
    return true;
  }

  private conflictingRow(): i32 {
    const guide = this.guide;
    const rowPatterns = this.rowPatterns;
    const rowNumbers = this.rowNumbers;
    let zeroRows: u64 = 0;
    let oneRows: u64 = 0;
    // The last words hold the solver's models, which are the likeliest to object.
    for (let word = guide.words - 1; word >= 0; word--) {
      rowPatterns[0] = guide.word(this.care, word);
      rowNumbers[0] = 0;
      let rows = i32(rowPatterns[0] !== 0);
      for (let pin = 0; pin < this.size; pin++) {
        const bits = guide.word(this.literals[this.support[pin]], word);
        for (let index = rows - 1; index >= 0; index--) {
          // Without branches, since they would go either way at random.
          const ones = rowPatterns[index] & bits;
          const zeros = rowPatterns[index] ^ ones;
          const raised = rowNumbers[index] | (1 << pin);
          rowPatterns[index] = select(zeros, ones, zeros);
          rowNumbers[index] = select(rowNumbers[index], raised, zeros);
          rowPatterns[rows] = ones;
          rowNumbers[rows] = raised;
          rows += i32(ones !== 0) & i32(zeros !== 0);
        }
      }
      const values = guide.word(this.value, word);
      for (let index = 0; index < rows; index++) {
        const row = rowNumbers[index];
        const ones = rowPatterns[index] & values;
        const zeros = rowPatterns[index] ^ ones;
        this.witnesses[2 * row] = select(32 * word + ctz(zeros), this.witnesses[2 * row], zeros);
        this.witnesses[2 * row + 1] = select(32 * word + ctz(ones), this.witnesses[2 * row + 1], ones);
        zeroRows |= u64(zeros !== 0) << row;
        oneRows |= u64(ones !== 0) << row;
        if ((zeroRows & oneRows) !== 0) return row;
      }
    }
    this.zeros = zeroRows;
    this.ones = oneRows;
    return NONE;
  }

  /** Says whether any candidate tells the two patterns apart. */
  private record(first: i32, second: i32): bool {
    const shift = u64(this.conflicts++);
    let any = 0;
    for (let index = 0; index < this.candidates.length; index++) {
      const row = changetype<Ints>(this.guide.row(this.literals[this.candidates[index]]));
      const differs = ((row[first >> 5] >>> first) ^ (row[second >> 5] >>> second)) & 1;
      this.masks.setPair(index, this.masks.pair(index) | (u64(differs) << shift));
      any |= differs;
    }
    return any !== 0;
  }

  /** Exact for the last two places, and greedy before them. */
  private choose(): bool {
    const masks = this.masks;
    let open = ALL_ROWS >> u64(MAX_CONFLICTS - this.conflicts);
    this.size = this.kept;
    for (let room = this.room; room > 0; room--) {
      const single = this.firstCovering(open);
      if (single !== NONE) return this.take(single);
      if (room === 1) return false;
      const pivot = open & (0 - open);
      let widest = 0;
      let most: u64 = 0;
      for (let index = 0; index < this.candidates.length; index++) {
        const mask = masks.pair(index);
        if ((mask & pivot) === 0) continue;
        const partner = this.firstCovering(open & ~mask);
        if (partner !== NONE) return this.take(index) && this.take(partner);
        if (popcnt(open & mask) <= most) continue;
        widest = index;
        most = popcnt(open & mask);
      }
      if (room === 2) return false;
      this.take(widest);
      open &= ~masks.pair(widest);
    }
    return false;
  }

  private firstCovering(open: u64): i32 {
    const masks = this.masks;
    for (let index = 0, count = this.candidates.length; index < count; index++) {
      if ((open & ~masks.pair(index)) === 0) return index;
    }
    return NONE;
  }

  private take(index: i32): bool {
    this.support[this.size] = this.candidates[index];
    this.size++;
    return true;
  }
}
