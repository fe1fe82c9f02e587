import { expect, test } from "vitest";
import { checkMerge } from "../../../coordinator/check/check-merge.js";
import { merge } from "../../../coordinator/synthesis/merge/merge.js";
import { splitNetwork } from "../../../coordinator/synthesis/partition/split.js";
import { CheckError } from "../../../shared/errors.js";
import { mapToLuts } from "../../../shared/logic/mapping/map.js";
import { LutNetwork } from "../../../shared/netlist/lut-network.js";
import { lutsToAig } from "../../../shared/netlist/to-aig.js";
import { Random } from "../../../shared/util/random.js";
import { truthTable } from "../../support/circuits.js";
import { randomSplit } from "../../support/splits.js";

const AND = 0b1000;

function flipRow(network, net, row) {
  const count = network.faninCounts[net];
  for (let at = row; at < 64; at += 1 << count) network.truths[2 * net + (at >> 5)] ^= 1 << (at & 31);
}

test("it accepts every sound merge, and no change of a row or a pin that changes the function", () => {
  let refusals = 0;
  for (let seed = 0; seed < 40; seed++) {
    const { cover, split } = randomSplit(seed);
    const results = split.parts.map(({ logic }, at) => (at ? mapToLuts(lutsToAig(logic), { lutSize: 6 }) : undefined));
    const { network, refused } = merge(split, results);
    expect(refused).toEqual([]);
    checkMerge(cover.network, split, results, network);
    const random = new Random(seed);
    for (let trial = 0; trial < 4; trial++) {
      const spoilt = network.clone();
      const net = spoilt.inputCount + random.below(spoilt.size - spoilt.inputCount);
      if (trial % 2) flipRow(spoilt, net, random.below(1 << spoilt.faninCounts[net]));
      else spoilt.fanins[6 * net] = random.below(net);
      if (`${truthTable(spoilt)}` === `${truthTable(network)}`) continue;
      expect(() => checkMerge(cover.network, split, results, spoilt)).toThrow(/merge changed logic output/);
      refusals++;
    }
  }
  expect(refusals).toBeGreaterThan(60);
});

test("it refuses a part that was cut out wrongly, even if the merge is true to it", () => {
  const faults = [
    ({ logic }) => flipRow(logic, logic.outputs[0], 0),
    ({ inputs }) => inputs.splice(0, 2, inputs[1], inputs[0]),
    ({ logic }) => logic.outputs.reverse(),
  ];
  for (const spoil of faults) {
    const { cover, split } = randomSplit(3, 1);
    spoil(split.parts[0]);
    expect(() => checkMerge(cover.network, split, [], merge(split, []).network)).toThrow(/partition 0 is not a piece/);
  }
  const { cover, split } = randomSplit(3);
  const { network } = merge(split, []);
  expect(() => checkMerge(cover.network, { ...split, parts: split.parts.slice(1) }, [], network)).toThrow(/no driver/);
  network.outputs.pop();
  expect(() => checkMerge(cover.network, split, [], network)).toThrow(CheckError);
});

test("a result that closes a loop is refused, and the merge that leaves it out is proved", () => {
  const before = new LutNetwork(2);
  before.outputs = [
    [0, 1],
    [0, 2],
    [1, 3],
  ].map((pins) => before.addLut(pins, 2, AND, 0));
  const split = splitNetwork(before, [[2, 4], [3]]);
  // The same functions, but the first output now has the other part's as an idle fanin.
  const looping = new LutNetwork(3);
  looping.outputs = [looping.addLut([0, 1, 2], 3, 0x88, 0), looping.addLut([1, 2], 2, AND, 0)];
  const { network, refused } = merge(split, [looping]);
  expect(refused).toEqual([0]);
  checkMerge(before, split, [], network);
  expect(() => checkMerge(before, split, [looping], network)).toThrow(/combinational loop/);
});
