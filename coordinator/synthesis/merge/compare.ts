/** Checks by simulation. They prove nothing, but they share no code with the workers' proofs, and they cover the boundaries. */

import { CheckError } from "../../../shared/errors.js";
import type { Aig } from "../../../shared/logic/aig/aig.js";
import { simulateLuts } from "../../../shared/logic/simulation/lut-simulation.js";
import { Patterns } from "../../../shared/logic/simulation/patterns.js";
import { Simulator } from "../../../shared/logic/simulation/simulator.js";
import { type LutNetwork, MAX_LUT_SIZE } from "../../../shared/netlist/lut-network.js";
import { Random } from "../../../shared/util/random.js";
import { startKernel } from "../../../shared/util/wasm.js";

const DESIGN_WORDS = 32;
/** Every result is simulated while the coordinator works alone, so this is kept small. */
const PART_WORDS = 4;

export function checkAgainstDesign(design: Aig, network: LutNetwork): void {
  const simulator = new Simulator(design, DESIGN_WORDS);
  new Patterns(design.inputCount, DESIGN_WORDS).loadInto(simulator);
  const inputs = simulator.rows.subarray(simulator.inputRow(0), simulator.inputRow(design.inputCount));
  const values = simulateLuts(network, inputs, DESIGN_WORDS);
  const wrong = design.outputs.findIndex((literal, output) => {
    let differences = 0;
    for (let word = 0; word < DESIGN_WORDS; word++)
      differences |= values[output * DESIGN_WORDS + word] ^ simulator.word(literal, word);
    return differences !== 0;
  });
  if (wrong >= 0) throw new CheckError(`the mapped netlist differs from the design at logic output ${wrong}`);
}

/** The kernel's scratch space, which comes first in its memory. */
const FOLDED_BYTES = 256;
const ROW_BYTES: number = 4 * PART_WORDS;

/** Simulates one result after another in the same memory: a new one for each costs several times the simulation. */
class PartSimulator {
  private kernel?: { exports: { simulateLuts(...addressesAndCounts: number[]): void }; buffer: ArrayBuffer };

  /** Returns each net's words, which last until the next call. */
  run(network: LutNetwork, inputs: Int32Array): Int32Array {
    const { inputCount, size } = network;
    const truths = FOLDED_BYTES + ROW_BYTES * size;
    const fanins = truths + 8 * size;
    const counts = fanins + 4 * MAX_LUT_SIZE * size;
    if (!this.kernel || this.kernel.buffer.byteLength < counts + size) {
      this.kernel = startKernel("shared/logic/simulation", counts + size);
    }
    const { exports, buffer } = this.kernel;
    const rows = new Int32Array(buffer, FOLDED_BYTES, PART_WORDS * size);
    rows.set(inputs);
    new Int32Array(buffer, truths).set(network.truths.subarray(0, 2 * size));
    new Int32Array(buffer, fanins).set(network.fanins.subarray(0, MAX_LUT_SIZE * size));
    new Uint8Array(buffer, counts).set(network.faninCounts.subarray(0, size));
    exports.simulateLuts(counts, fanins, truths, FOLDED_BYTES, ROW_BYTES, inputCount, size, 0);
    return rows;
  }
}

const [forIncumbents, forResults]: PartSimulator[] = [new PartSimulator(), new PartSimulator()];

/** The result must have the incumbent's numbers of inputs and outputs. */
export function checkAgainstIncumbent(incumbent: LutNetwork, result: LutNetwork): void {
  const random = new Random(incumbent.size);
  const inputs = new Int32Array(incumbent.inputCount * PART_WORDS);
  for (let at = 0; at < inputs.length; at++) inputs[at] = random.bits();
  const [wanted, got] = [forIncumbents.run(incumbent, inputs), forResults.run(result, inputs)];
  for (let output = 0; output < incumbent.outputs.length; output++) {
    const wantedAt = PART_WORDS * incumbent.outputs[output];
    const gotAt = PART_WORDS * result.outputs[output];
    for (let word = 0; word < PART_WORDS; word++) {
      if (got[gotAt + word] !== wanted[wantedAt + word]) {
        throw new CheckError(`a result differs from its job at output ${output}`);
      }
    }
  }
}
