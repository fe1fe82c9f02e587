import { lowestBit } from "../../util/bits.js";
import type { IntVector } from "../../util/int-vector.js";
import { Random } from "../../util/random.js";
import { type Simulator, VECTOR_WORDS } from "./simulator.js";

/** A fuller vector would hold more, but its patterns help to sort nodes only once it is closed. */
const MODELS_PER_VECTOR = 256;

/**
 * Input patterns that start random and learn from a SAT solver's models. A model names few inputs, so many are
 * packed into one pattern. They go into one vector at a time, so that the others keep their hashes.
 */
export class Patterns {
  /** The first word of the vector that takes models. */
  open: number;
  /** The row of input i starts at i × words. */
  readonly values: Int32Array;
  /** For the open vector: the bits that a model has claimed. */
  private readonly claimed: Int32Array;
  private models: number = 0;

  constructor(
    inputCount: number,
    readonly words: number,
    seed: number = 1,
  ) {
    const random = new Random(seed);
    this.open = words - VECTOR_WORDS;
    this.claimed = new Int32Array(inputCount * VECTOR_WORDS);
    this.values = new Int32Array(inputCount * words);
    for (let at = 0; at < this.values.length; at++) {
      // Half of the words lean to 0 or to 1, which is what wakes wide ANDs and long carries.
      const bits = random.bits();
      if (at % 4 === 2) this.values[at] = bits & random.bits() & random.bits();
      else this.values[at] = at % 4 === 3 ? bits | random.bits() | random.bits() : bits;
    }
  }

  loadInto(simulator: Simulator): void {
    simulator.rows.set(this.values, simulator.inputRow(0));
    simulator.run();
  }

  /** Stores a model's input literals, here and in the simulator's rows, and brings the simulator up to date. */
  add(model: IntVector, simulator: Simulator): void {
    simulator.setPattern(this.store(model.view()), model);
  }

  /** Stores a model's input literals, and returns the number of the pattern that took them. */
  store(model: Int32Array): number {
    let slot = this.models < MODELS_PER_VECTOR ? this.freeSlot(model) : -1;
    if (slot < 0) {
      // The first vector always stays random.
      this.open = this.open > VECTOR_WORDS ? this.open - VECTOR_WORDS : this.words - VECTOR_WORDS;
      this.claimed.fill(0);
      this.models = slot = 0;
    }
    this.models++;
    const bit = 1 << (slot & 31);
    for (let index = 0; index < model.length; index++) {
      const input = (model[index] >> 1) - 1;
      const at = input * this.words + this.open + (slot >> 5);
      this.claimed[input * VECTOR_WORDS + (slot >> 5)] |= bit;
      this.values[at] = model[index] & 1 ? this.values[at] & ~bit : this.values[at] | bit;
    }
    return 32 * this.open + slot;
  }

  /** A pattern of the open vector whose claimed bits agree with the model, or −1. */
  private freeSlot(model: Int32Array): number {
    for (let turn = 0; turn < VECTOR_WORDS; turn++) {
      const word = (this.models + turn) % VECTOR_WORDS;
      let clashes = 0;
      for (let index = 0; index < model.length; index++) {
        const input = (model[index] >> 1) - 1;
        const differs = this.values[input * this.words + this.open + word] ^ ((model[index] & 1) - 1);
        clashes |= differs & this.claimed[input * VECTOR_WORDS + word];
      }
      // Starting at a new bit each time spreads the models, so that each keeps random values around it.
      const ahead = ~clashes & (-1 << ((this.models / VECTOR_WORDS) & 31));
      if (clashes !== -1) return 32 * word + lowestBit(ahead || ~clashes);
    }
    return -1;
  }
}
