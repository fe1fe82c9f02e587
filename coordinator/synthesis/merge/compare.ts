/** Checks by simulation. They prove nothing, but they share no code with the workers' proofs, and they cover the boundaries. */

import { CheckError } from "../../../shared/errors.js";
import type { Aig } from "../../../shared/logic/aig/aig.js";
import { LutSimulator, simulateLuts } from "../../../shared/logic/simulation/lut-simulation.js";
import { Patterns } from "../../../shared/logic/simulation/patterns.js";
import { Simulator } from "../../../shared/logic/simulation/simulator.js";
import type { LutNetwork } from "../../../shared/netlist/lut-network.js";
import { Random } from "../../../shared/util/random.js";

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

const [forIncumbents, forResults]: LutSimulator[] = [new LutSimulator(), new LutSimulator()];

/** The result must have the incumbent's numbers of inputs and outputs. */
export function checkAgainstIncumbent(incumbent: LutNetwork, result: LutNetwork): void {
  const random = new Random(incumbent.size);
  const inputs = new Int32Array(incumbent.inputCount * PART_WORDS);
  for (let at = 0; at < inputs.length; at++) inputs[at] = random.bits();
  const [wanted, got] = [forIncumbents.run(incumbent, inputs, PART_WORDS), forResults.run(result, inputs, PART_WORDS)];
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
