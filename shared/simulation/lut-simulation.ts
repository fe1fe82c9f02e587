import type { LutNetwork } from "../netlist/lut-network.js";

/**
 * Simulates a LUT network straight from its tables, with no AIG in between, so that it can check code that makes AIGs.
 * `inputs` holds `words` words for each input; the result holds as many for each output.
 */
export function simulateLuts(network: LutNetwork, inputs: Int32Array, words: number): Int32Array {
  const values = new Int32Array(network.size * words);
  /** The table in groups of four rows: each names one of the sixteen functions of the first two pins. */
  const groups = new Uint8Array(16);
  const functions = new Int32Array(16);
  const folded = new Int32Array(16);
  values.set(inputs);
  for (let net = network.inputCount; net < network.size; net++) {
    const count = network.faninCounts[net];
    const groupCount = 1 << Math.max(count - 2, 0);
    groups.fill(0);
    for (let row = 0; row < 4 * groupCount; row++)
      groups[row >> 2] |= network.valueAt(net, row & ((1 << count) - 1)) << (row & 3);
    for (let word = 0; word < words; word++) {
      const a = count > 0 ? values[network.fanin(net, 0) * words + word] : 0;
      const b = count > 1 ? values[network.fanin(net, 1) * words + word] : 0;
      functions[1] = ~a & ~b;
      functions[2] = a & ~b;
      functions[3] = ~b;
      for (let low = 0; low < 4; low++) {
        functions[4 + low] = functions[low] | (~a & b);
        functions[8 + low] = functions[low] | (a & b);
        functions[12 + low] = functions[low] | b;
      }
      for (let group = 0; group < groupCount; group++) folded[group] = functions[groups[group]];
      for (let pin = 2; pin < count; pin++) {
        const select = values[network.fanin(net, pin) * words + word];
        for (let row = 0, half = 1 << (count - pin - 1); row < half; row++) {
          folded[row] = folded[2 * row] ^ (select & (folded[2 * row] ^ folded[2 * row + 1]));
        }
      }
      values[net * words + word] = folded[0];
    }
  }
  const outputs = new Int32Array(network.outputs.length * words);
  network.outputs.forEach((net, index) => {
    for (let word = 0; word < words; word++) outputs[index * words + word] = values[net * words + word];
  });
  return outputs;
}
