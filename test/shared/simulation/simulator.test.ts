import { expect, test } from "vitest";
import { Simulator } from "../../../shared/simulation/simulator.js";
import { Random } from "../../../shared/util/random.js";
import { evaluate, randomAig } from "../../support/circuits.js";

function expectPlainValues(simulator) {
  const { aig } = simulator;
  for (let pattern = 0; pattern < 32 * simulator.words; pattern++) {
    const bit = (literal) => (simulator.word(literal, pattern >> 5) >>> (pattern & 31)) & 1;
    const inputs = Array.from({ length: aig.inputCount }, (_, index) => bit(aig.input(index)));
    expect(aig.outputs.map(bit)).toEqual(evaluate(aig, inputs));
  }
}

test("agrees with plain evaluation, also after the graph has outgrown its memory", () => {
  const aig = randomAig(1, 10, 200);
  const simulator = new Simulator(aig, 8);
  const random = new Random(2);
  for (let at = simulator.inputRow(0); at < simulator.inputRow(simulator.aig.inputCount); at++)
    simulator.rows[at] = random.bits();
  simulator.run();
  expectPlainValues(simulator);

  let parity = aig.outputs[0];
  for (let node = aig.size - 1; node > 0; node--) parity = aig.xor(parity, 2 * node);
  aig.addOutput(parity);
  simulator.extend();
  expectPlainValues(simulator);
});
