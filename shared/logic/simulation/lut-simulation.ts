import type { LutNetwork } from "../../netlist/lut-network.js";
import { MAX_LUT_SIZE } from "../../netlist/lut-network.js";
import { startKernel } from "../../util/wasm.js";
import { VECTOR_WORDS } from "./simulator.js";

type Kernel = (...addressesAndCounts: number[]) => void;

const FOLDED_BYTES = 256;

/**
 * Simulates LUT networks straight from their tables, with no AIG in between, so that it can check code that makes AIGs.
 * It keeps its memory from one to the next: a new one costs several times the simulation of a partition.
 */
export class LutSimulator {
  private kernel?: { exports: { simulateLuts: Kernel }; buffer: ArrayBuffer };

  /** `inputs` holds `words` words for each input, a multiple of `VECTOR_WORDS`. Returns each net's, which last until the next call. */
  run(network: LutNetwork, inputs: Int32Array, words: number): Int32Array {
    if (words % VECTOR_WORDS !== 0) throw new RangeError(`${words} words are not a whole number of vectors`);
    const { inputCount, size } = network;
    const truths = FOLDED_BYTES + 4 * size * words;
    const fanins = truths + 8 * size;
    const counts = fanins + 4 * MAX_LUT_SIZE * size;
    if (!this.kernel || this.kernel.buffer.byteLength < counts + size) {
      this.kernel = startKernel("shared/logic/simulation", counts + size);
    }
    const { exports, buffer } = this.kernel;
    const values = new Int32Array(buffer, FOLDED_BYTES, size * words);
    values.set(inputs);
    new Int32Array(buffer, truths).set(network.truths.subarray(0, 2 * size));
    new Int32Array(buffer, fanins).set(network.fanins.subarray(0, MAX_LUT_SIZE * size));
    new Uint8Array(buffer, counts).set(network.faninCounts.subarray(0, size));
    exports.simulateLuts(counts, fanins, truths, FOLDED_BYTES, 4 * words, inputCount, size, 0);
    return values;
  }
}

/** One run, which returns the words of each output. */
export function simulateLuts(network: LutNetwork, inputs: Int32Array, words: number): Int32Array {
  const values = new LutSimulator().run(network, inputs, words);
  const outputs = new Int32Array(network.outputs.length * words);
  network.outputs.forEach((net, index) => {
    for (let word = 0; word < words; word++) outputs[index * words + word] = values[net * words + word];
  });
  return outputs;
}
