import type { LutNetwork } from "../../netlist/lut-network.js";
import { startKernel } from "../../util/wasm.js";
import { VECTOR_WORDS } from "./simulator.js";

type Kernel = (...addressesAndCounts: number[]) => void;

const FOLDED_BYTES = 256;

/**
 * Simulates a LUT network straight from its tables, with no AIG in between, so that it can check code that makes AIGs.
 * `inputs` holds `words` words for each input, a multiple of `VECTOR_WORDS`; the result holds as many for each output.
 */
export function simulateLuts(network: LutNetwork, inputs: Int32Array, words: number): Int32Array {
  if (words % VECTOR_WORDS !== 0) throw new RangeError(`${words} words are not a whole number of vectors`);
  const { inputCount, size } = network;
  const truths = FOLDED_BYTES + 4 * size * words;
  const fanins = truths + network.truths.byteLength;
  const counts = fanins + network.fanins.byteLength;
  const bytes = counts + network.faninCounts.byteLength;
  const { exports, buffer } = startKernel<{ simulateLuts: Kernel }>("shared/logic/simulation", bytes);
  const values = new Int32Array(buffer, FOLDED_BYTES);
  values.set(inputs);
  new Int32Array(buffer, truths).set(network.truths);
  new Int32Array(buffer, fanins).set(network.fanins);
  new Uint8Array(buffer, counts).set(network.faninCounts);
  exports.simulateLuts(counts, fanins, truths, FOLDED_BYTES, 4 * words, inputCount, size, 0);
  const outputs = new Int32Array(network.outputs.length * words);
  network.outputs.forEach((net, index) => {
    for (let word = 0; word < words; word++) outputs[index * words + word] = values[net * words + word];
  });
  return outputs;
}
