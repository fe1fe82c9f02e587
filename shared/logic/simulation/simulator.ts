import type { IntVector } from "../../util/int-vector.js";
import { startKernel } from "../../util/wasm.js";
import type { Aig, Mirror } from "../aig/aig.js";
import type { Literal, NodeId } from "../aig/literal.js";

/** `assembly/kernel.ts` names the arguments. */
interface Kernel {
  simulate(...addressesAndCounts: number[]): void;
  setPattern(...addressesAndCounts: number[]): void;
}

/** The words in one SIMD vector. Rows are simulated in whole vectors. */
export const VECTOR_WORDS = 4;

/** Bit-parallel simulation of an AIG: each node has a row of `words` 32-bit words, one pattern a bit. */
export class Simulator {
  /** Node n's row starts at n × words. Replaced when the graph outgrows it: do not hold it across `extend`. */
  rows!: Int32Array;
  private fanins!: Int32Array;
  /** Room for a literal of each input; after it, for a byte a node. */
  private literals!: Int32Array;
  private kernel!: Kernel;
  private capacity: number = 0;
  private readonly mirror: Mirror;

  /** `words` is a multiple of `VECTOR_WORDS`. `spareNodes` is how far the graph is expected to grow. */
  constructor(
    readonly aig: Aig,
    readonly words: number,
    spareNodes: number = 0,
  ) {
    if (words % VECTOR_WORDS !== 0) throw new RangeError(`${words} words are not a whole number of vectors`);
    this.mirror = aig.addMirror();
    this.allocate(aig.size + spareNodes);
    this.load();
  }

  /** Where the row of input `index` starts. */
  inputRow(index: number): number {
    return (index + 1) * this.words;
  }

  /** One word of a literal's values. */
  word(literal: Literal, word: number): number {
    return this.rows[(literal >> 1) * this.words + word] ^ -(literal & 1);
  }

  /** Evaluates every AND from the input rows, on the vectors that hold words `from` … `to` − 1. */
  run(from: number = 0, to: number = this.words): void {
    this.load();
    this.evaluate(this.aig.firstAnd, from - (from % VECTOR_WORDS), to);
  }

  /** Evaluates only the ANDs that were added to the graph since the last call here or to `run`. */
  extend(): void {
    const first = this.mirror.read;
    if (first === this.aig.size) return;
    this.load();
    this.evaluate(first, 0, this.words);
  }

  /** Makes the given input literals true in one pattern, and brings up to date all that follows from them. */
  setPattern(pattern: number, model: IntVector): void {
    this.extend();
    const { aig, rows, literals } = this;
    literals.set(model.view());
    const graph = [0, rows.byteOffset, 4 * this.words, aig.firstAnd, aig.size];
    const changed = literals.byteOffset + literals.byteLength;
    this.kernel.setPattern(...graph, changed, pattern, literals.byteOffset, model.length);
  }

  private evaluate(first: NodeId, from: number, to: number): void {
    this.kernel.simulate(0, this.rows.byteOffset, 4 * this.words, first, this.aig.size, 4 * from, 4 * to);
  }

  private load(): void {
    const { aig } = this;
    if (aig.size > this.capacity) this.allocate(2 * aig.size);
    aig.copyFanins(this.fanins, this.mirror);
  }

  private allocate(nodes: number): void {
    const capacity = nodes + (nodes & 1);
    const { inputCount } = this.aig;
    const bytes = 4 * (capacity * (2 + this.words) + inputCount) + capacity;
    const { exports, buffer } = startKernel<Kernel>("shared/logic/simulation", bytes);
    const fanins = new Int32Array(buffer, 0, 2 * capacity);
    const rows = new Int32Array(buffer, fanins.byteLength, capacity * this.words);
    if (this.capacity > 0) {
      fanins.set(this.fanins);
      rows.set(this.rows);
    }
    this.kernel = exports;
    this.literals = new Int32Array(buffer, rows.byteOffset + rows.byteLength, inputCount);
    this.fanins = fanins;
    this.rows = rows;
    this.capacity = capacity;
  }
}
