import type { LutNetwork } from "../netlist/lut-network.js";

/**
 * Simulates a LUT network straight from its tables, with no AIG in between, so that it can check code that makes AIGs.
 * `inputs` holds `words` words for each input; the result holds as many for each output.
 */
export function simulateLuts(network: LutNetwork, inputs: Int32Array, words: number): Int32Array {
  const values = new Int32Array(network.size * words);
  const rows = new Int32Array(64);
  const folded = new Int32Array(32);
  values.set(inputs);
  for (let net = network.inputCount; net < network.size; net++) {
    const count = network.faninCounts[net];
    for (let row = 0; row < 1 << count; row++) rows[row] = -network.valueAt(net, row);
    for (let word = 0; word < words; word++) {
      let table = rows;
      for (let pin = 0; pin < count; pin++, table = folded) {
        const select = values[network.fanin(net, pin) * words + word];
        for (let row = 0, half = 1 << (count - pin - 1); row < half; row++) {
          folded[row] = table[2 * row] ^ (select & (table[2 * row] ^ table[2 * row + 1]));
        }
      }
      values[net * words + word] = table[0];
    }
  }
  const outputs = new Int32Array(network.outputs.length * words);
  network.outputs.forEach((net, index) => {
    for (let word = 0; word < words; word++) outputs[index * words + word] = values[net * words + word];
  });
  return outputs;
}
