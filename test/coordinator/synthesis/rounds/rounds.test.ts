import { expect, test } from "vitest";
import { bestMerge } from "../../../../coordinator/synthesis/rounds/rounds.js";
import { LutNetwork } from "../../../../shared/netlist/lut-network.js";

/** The AND of four inputs in two-input LUTs: each pair names nets that are there by then. */
function andOfFour(...pairs) {
  const logic = new LutNetwork(4);
  logic.outputs = [pairs.map((pair) => logic.addLut(pair, 2, 0b1000, 0)).at(-1)];
  return logic;
}

const even = () => andOfFour([0, 1], [2, 3], [4, 5]);
const lastInputLate = () => andOfFour([0, 1], [4, 2], [5, 3]);
const firstInputLate = () => andOfFour([3, 2], [4, 1], [5, 0]);

/** The second part's last input is the first part's output. */
const split = {
  inputCount: 7,
  signalCount: 9,
  outputs: [8],
  parts: [
    { inputs: [0, 1, 2, 3], outputs: [7], logic: even() },
    { inputs: [4, 5, 6, 7], outputs: [8], logic: firstInputLate() },
  ],
};

test.each([
  ["speculative", lastInputLate, 3],
  ["network", firstInputLate, 4],
])(
  "of a safe and a speculative result, the merge takes what is better in the whole: %s",
  (taken, speculative, depth) => {
    const answer = { network: even(), speculative: speculative() };
    const { network, results } = bestMerge(split, [undefined, answer], "balanced");
    expect(results[1]).toBe(answer[taken]);
    expect(network.depth()).toBe(depth);
  },
);
