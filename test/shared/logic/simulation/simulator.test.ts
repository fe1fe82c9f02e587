import { expect, test } from "vitest";
import { simulateLuts } from "../../../../shared/logic/simulation/lut-simulation.js";
import { Simulator } from "../../../../shared/logic/simulation/simulator.js";
import { LutNetwork } from "../../../../shared/netlist/lut-network.js";
import { IntVector } from "../../../../shared/util/int-vector.js";
import { Random } from "../../../../shared/util/random.js";
import { evaluate, randomAig } from "../../../support/circuits.js";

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

  for (const pattern of [0, 77, 255]) {
    const model = new IntVector();
    for (let input = 0; input < 7; input++) model.push(aig.input(input) ^ random.below(2));
    simulator.setPattern(pattern, model);
    for (const literal of model.view()) expect((simulator.word(literal, pattern >> 5) >>> pattern) & 1).toBe(1);
  }
  expectPlainValues(simulator);
});

test("LUTs of every width, constants too, are simulated as their tables say", () => {
  const [random, network, words] = [new Random(3), new LutNetwork(8), 8];
  for (let lut = 0; lut < 70; lut++) {
    const fanins = Array.from({ length: lut % 7 }, () => random.below(network.size));
    network.outputs.push(network.addLut(fanins, fanins.length, random.bits(), random.bits()));
  }
  const inputs = new Int32Array(8 * words).map(() => random.bits());
  const outputs = simulateLuts(network, inputs, words);
  for (let pattern = 0; pattern < 32 * words; pattern++) {
    const bits = (rows) =>
      Array.from({ length: rows.length / words }, (_, row) => (rows[row * words + (pattern >> 5)] >>> pattern) & 1);
    expect(bits(outputs)).toEqual(evaluate(network, bits(inputs)));
  }
});
