import { expect, test } from "vitest";
import { BasisSearch } from "../../../coordinator/eco/basis.js";
import { correctionOf, overridden } from "../../../coordinator/eco/correction.js";
import { exceptionFor } from "../../../coordinator/eco/exception.js";
import { Judge } from "../../../coordinator/eco/judge.js";
import { patchNetwork } from "../../../coordinator/eco/patch.js";
import { provePatch } from "../../../coordinator/eco/prove.js";
import { Aig } from "../../../shared/logic/aig/aig.js";
import { mapToLuts } from "../../../shared/logic/mapping/map.js";
import { LutNetwork } from "../../../shared/netlist/lut-network.js";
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

test("a LUT that matches no gate of the design is located, and mends both of its fanouts", () => {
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
  expect(patch).toMatchObject({ tally: { lutsChanged: 1, lutsAdded: 0 }, differing: ["output o0", "output o1"] });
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

/** A parity of 28 inputs that should be another function of those and of 32 more. */
function faultOf(target) {
  const aig = new Aig(60);
  const inputs = Array.from({ length: 60 }, (_, index) => aig.input(index));
  const old = inputs.slice(32).reduce((parity, input) => aig.xor(parity, input));
  const product = (from, to) => inputs.slice(from, to).reduce((all, input) => aig.and(all, input));
  const wanted = target(aig, old, product);
  const signals = inputs.map((literal) => ({ literal, price: 1, arrival: 0 }));
  return { judge: new Judge(aig), requirements: [{ on: wanted, off: wanted ^ 1 }], old, signals, inputs };
}

test("a correction is just the cube in which the old function is wrong, however rare that is", () => {
  const fault = faultOf((aig, old, product) => aig.xor(old, product(0, 24)));
  const [override, ...others] = correctionOf(fault, 5);
  expect([override.kind, others]).toEqual(["flip", []]);
  expect(new Set(override.cube.map(({ literal }) => literal))).toEqual(new Set(fault.inputs.slice(0, 24)));
});

test("a correction may take many cubes, but no more cubes or work than it is allowed", () => {
  const sum = (aig, old, product) =>
    [0, 1, 2, 3, 4, 5, 6, 7].reduce((f, at) => aig.or(f, product(4 * at, 4 * at + 4)), old);
  expect(correctionOf(faultOf(sum), 5)).toBeUndefined();
  const fault = faultOf(sum);
  const overrides = correctionOf(fault, 16);
  expect(fault.judge.areEqual(overridden(fault.judge.aig, fault.old, overrides), fault.requirements[0].on)).toBe(true);
  const hurried = faultOf(sum);
  hurried.judge.limit = 1;
  expect(correctionOf(hurried, 16)).toBeUndefined();
});

test("an exception is the one case in which a decoder changed, and what is left of the decoder in it", () => {
  const mixed = (aig, from) => [1, 2, 3, 4, 5].reduce((sum, at) => aig.xor(sum, aig.input(from + at)), 0);
  const fault = faultOf((aig, old, product) =>
    aig.mux(product(0, 10), aig.mux(aig.input(0), mixed(aig, 10), mixed(aig, 20)), old),
  );
  const { aig } = fault.judge;
  const gates = Array.from({ length: aig.andCount }, (_, at) => aig.firstAnd + at);
  const { when, value } = exceptionFor(fault, fault.requirements[0].on, gates);
  const case10 = fault.inputs.slice(0, 10).reduce((all, input) => aig.and(all, input));
  expect([fault.judge.areEqual(when, case10), value]).toEqual([true, mixed(aig, 10)]);
});

test("an edit to a gate with many fanouts is found at that gate, though the old gate is still there", () => {
  const design = (edited) => {
    const aig = new Aig(43);
    const both = aig.and(aig.input(0), aig.input(1));
    const enable = edited ? aig.and(both, aig.input(2)) : both;
    aig.outputs = Array.from({ length: 40 }, (_, bit) => aig.xor(enable, aig.input(3 + bit)));
    return aig;
  };
  const old = new LutNetwork(43);
  const enable = old.addLut([0, 1], 2, 0b1000, 0);
  old.outputs = Array.from({ length: 40 }, (_, bit) => old.addLut([enable, 3 + bit], 2, 0b0110, 0));
  expect(patchOf(old, design(false), design(true), 4).tally).toMatchObject({ lutsChanged: 1, lutsAdded: 0 });
});

test("an edit inside a comparator that synthesis made into a tree has a local patch", () => {
  const inputs = (aig, bit) => [aig.input(2 * bit), aig.input(2 * bit + 1)];
  const ripple = (edited) => {
    const aig = new Aig(64);
    let carry = 0;
    for (let bit = 0; bit < 32; bit++) {
      const [a, b] = inputs(aig, bit);
      carry = aig.or(bit === edited ? a : aig.and(a, b), aig.and(aig.or(a, b), carry));
    }
    aig.outputs = [carry];
    return aig;
  };
  const tree = new Aig(64);
  const group = (from, width) => {
    if (width === 1) return [tree.and(...inputs(tree, from)), tree.or(...inputs(tree, from))];
    const [low, high] = [group(from, width / 2), group(from + width / 2, width / 2)];
    return [tree.or(high[0], tree.and(high[1], low[0])), tree.and(high[1], low[1])];
  };
  tree.outputs = [group(0, 32)[0]];
  const old = mapToLuts(tree, { lutSize: 4 });
  const patch = patchOf(old, ripple(), ripple(19), 4);
  provePatch(old, ripple(), ripple(19), patch);
  expect(patch.tally.recompiledCones).toBe(0);
  expect(patch.tally.lutsChanged + patch.tally.lutsAdded).toBeLessThan(5);
});
