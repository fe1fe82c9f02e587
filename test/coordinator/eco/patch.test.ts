import { expect, test } from "vitest";
import { BasisSearch } from "../../../coordinator/eco/basis.js";
import { correctionsOf } from "../../../coordinator/eco/correction.js";
import { patchNetwork } from "../../../coordinator/eco/patch.js";
import { provePatch } from "../../../coordinator/eco/prove.js";
import { Aig } from "../../../shared/aig/aig.js";
import { mapToLuts } from "../../../shared/mapping/map.js";
import { LutNetwork } from "../../../shared/netlist/lut-network.js";
import { GuidedSolver } from "../../../shared/sat/guided-solver.js";
import { Patterns } from "../../../shared/simulation/patterns.js";
import { randomAig, truthTable } from "../../support/circuits.js";

function around(logic) {
  const inputs = Array.from({ length: logic.inputCount }, (_, source) => ({ name: `i${source}`, source }));
  const outputs = logic.outputs.map((_, sink) => ({ name: `o${sink}`, sink }));
  return { name: "top", inputs, outputs, registers: [], boxes: [], logic, innerNames: new Map() };
}

function patchOf(old, source, design, lutSize) {
  const steps = patchNetwork(around(old), source, around(design), lutSize);
  let step = steps.next();
  while (!step.done) step = steps.next();
  return step.value;
}

test("the paper's dependency check: g1 and g2 fail, and g1 and g3 do", () => {
  const signature = (bits) => Int32Array.of(Number.parseInt(bits, 2));
  const signals = ["00000011", "00010001", "01011111"].map(signature);
  const search = new BasisSearch(signature("10100011"), signature("01011100"), (index) => signals[index]);
  expect(search.suffices([0, 1])).toBe(false);
  expect(search.grow([0], [1, 2], 1)).toEqual([0, 2]);
});

test("a LUT that matches no gate of the design is located, and mends both of its readers", () => {
  const design = (gate) => {
    const aig = new Aig(4);
    const [a, b, c, d] = [0, 1, 2, 3].map((index) => aig.input(index));
    aig.outputs = [c, d].map((other) => aig[gate](aig.and(a, other), aig.and(b, other)));
    return aig;
  };
  const old = new LutNetwork(4);
  const shared = old.addLut([0, 1], 2, 0b1110, 0);
  old.outputs = [2, 3].map((other) => old.addLut([shared, other], 2, 0b1000, 0));
  const patch = patchOf(old, design("or"), design("xor"), 2);
  expect(patch).toMatchObject({ lutsChanged: 1, lutsAdded: 0, differing: ["output o0", "output o1"] });
  expect(truthTable(patch.network)).toEqual(truthTable(design("xor")));
});

test("any design can be patched into any other, and the proof refuses a spoilt patch", () => {
  for (let seed = 1; seed <= 12; seed++) {
    const [source, design, lutSize] = [randomAig(seed), randomAig(seed + 1), 2 + (seed % 5)];
    const old = mapToLuts(source, { lutSize });
    const patch = patchOf(old, source, design, lutSize);
    expect(truthTable(patch.network)).toEqual(truthTable(design));
    expect(Math.max(...patch.network.faninCounts)).toBeLessThanOrEqual(lutSize);
    provePatch(old, source, design, patch);
    const driver = patch.network.outputs.find((net) => patch.network.isLut(net));
    for (const word of [0, 1]) patch.network.truths[2 * driver + word] ^= -1;
    expect(() => provePatch(old, source, design, patch)).toThrow(/differs from the design/);
  }
});

test("a correction is just the cube in which the old function is wrong", () => {
  const aig = new Aig(12);
  const inputs = Array.from({ length: 12 }, (_, index) => aig.input(index));
  const old = inputs.slice(2).reduce((parity, input) => aig.xor(parity, input));
  const both = aig.and(inputs[0], inputs[1]);
  const guide = new GuidedSolver(aig, new Patterns(12, 8), 64);
  expect(correctionsOf(guide, old, aig.or(old, both), inputs)).toEqual([both, 0]);
  expect(correctionsOf(guide, old, old ^ 1, inputs)).toBeUndefined();
});
