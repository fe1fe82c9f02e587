import { expect, test } from "vitest";
import { Aig } from "../../../../shared/logic/aig/aig.js";
import { withoutDeadNodes } from "../../../../shared/logic/aig/traverse.js";
import { Bdd } from "../../../../shared/logic/bdd/bdd.js";
import { constrain } from "../../../../shared/logic/bdd/cofactor.js";
import { cutSet } from "../../../../shared/logic/bdd/cut.js";
import { bddsOfAig } from "../../../../shared/logic/bdd/from-aig.js";
import { Meter } from "../../../../shared/logic/bdd/meter.js";
import { Random } from "../../../../shared/util/random.js";
import { properCuts, twoVertexDominators } from "../../../../worker/synthesis/engines/bound-set/dominators.js";
import { resynthesise } from "../../../../worker/synthesis/engines/bound-set/from-circuit.js";
import { classesOf, intervalCut } from "../../../../worker/synthesis/engines/bound-set/intervals.js";
import { piecesOf } from "../../../../worker/synthesis/engines/bound-set/pieces.js";
import { bestBoundSet, boundSetsOf } from "../../../../worker/synthesis/engines/bound-set/selection.js";
import { regionOf } from "../../../../worker/synthesis/engines/common/cone.js";
import { aigOf, bddOf, managerFor, randomFunction, rippleAdder, tableOf } from "../../../support/bdd.js";
import { randomAig, truthTable } from "../../../support/circuits.js";

test("IntervalCut finds g = b + c inside a ⊕ (b + c) ⊕ d, and refuses {a, b}", () => {
  const { bdd, f } = managerFor((a, b, c, d) => a ^ (b | c) ^ d);
  const g = bddOf(bdd, (_, b, c) => b | c);
  expect(intervalCut(bdd, cutSet(bdd, f, 1), 3, 2)).toEqual([g, g ^ 1]);
  expect(intervalCut(bdd, [f], 2, 2)).toBeUndefined();
  expect(intervalCut(bdd, [f], 2, 4)).toHaveLength(4);
});

test("only KERNEL finds the three classes of {b, c, d} in a(b + c + d + e) + a′bcde", () => {
  const { bdd, f } = managerFor((a, b, c, d, e) => (a ? b | c | d | e : b & c & d & e));
  expect(intervalCut(bdd, cutSet(bdd, f, 1), 4, 4)).toBeUndefined();
  expect(classesOf(bdd, cutSet(bdd, f, 1), 4, 4)).toHaveLength(3);
});

test("every interval has as many classes as its chart has distinct columns", () => {
  const random = new Random(5);
  for (let round = 0; round < 30; round++) {
    const bdd = new Bdd(6);
    const f = randomFunction(bdd, random);
    const table = tableOf(bdd, f);
    for (let from = 0; from < 6; from++) {
      for (let to = from + 1; to <= 6; to++) {
        const mask = (1 << to) - (1 << from);
        const columns = table.map((_, point) => table.filter((_, other) => (other & mask) === (point & mask)).join());
        expect(classesOf(bdd, cutSet(bdd, f, from), to, 64)).toHaveLength(new Set(columns).size);
      }
    }
  }
});

test("the thesis's example has three classes, and is rebuilt from its own gates", () => {
  const example = (x0, x1, x2, x3, x4) => (~(x0 & x1) & ~x2 & ~x3) | (x2 & ((x3 & (~x0 ^ x1)) | ~x4)) | (x0 & x1 & ~x4);
  const logic = aigOf(example);
  const bdd = new Bdd(5);
  const functions = bddsOfAig(bdd, logic);
  const classes = classesOf(bdd, functions, 3, 4);
  const [x3, x4] = [3, 4].map(bdd.variable, bdd);
  const cofactors = classes.map((condition) => constrain(bdd, functions[0], condition));
  expect(new Set(cofactors)).toEqual(new Set([x4 ^ 1, bdd.or(x3, x4 ^ 1), x3 ^ 1]));
  const rebuilt = new Aig(5);
  const bound = { variables: [0, 1, 2], members: functions, classes };
  rebuilt.outputs = resynthesise(rebuilt, [0, 1, 2, 3, 4].map(rebuilt.input), { logic, bdd, functions }, bound);
  expect(truthTable(rebuilt)).toEqual(truthTable(logic));
});

test("selection prefers the bound set of the most outputs to a better balanced one", () => {
  const bdd = new Bdd(6);
  const f = bddOf(bdd, (a, b, c, d, e, f) => (a & b & c ? d ^ e : f));
  const g = bddOf(bdd, (a, _b, _c, d, e, f) => (a ? d ^ e : f));
  expect(bestBoundSet(boundSetsOf(bdd, [f], 6), 6).variables).toEqual([0, 1, 2]);
  expect(bestBoundSet(boundSetsOf(bdd, [f, g], 6), 6).variables).toEqual([3, 4]);
});

function parityTree(width) {
  const aig = new Aig(width);
  const waiting = Array.from({ length: width }, (_, input) => aig.input(input));
  while (waiting.length > 1) waiting.push(aig.xor(waiting.shift(), waiting.shift()));
  aig.outputs = waiting;
  return aig;
}

test("a 16-input XOR tree has 14 proper cuts", () => {
  expect(properCuts(parityTree(16))).toHaveLength(14);
});

/** The inputs that can be reached from a node without passing `removed`. */
function inputsUnder(aig, node, removed = []) {
  const met = new Set([node]);
  for (const each of met) {
    if (aig.isAnd(each) && !removed.includes(each)) met.add(aig.fanin0[each] >> 1).add(aig.fanin1[each] >> 1);
  }
  return [...met].filter((each) => !aig.isAnd(each));
}

test("proper cuts and two-vertex dominators are those that removing gates shows", () => {
  let [proper, paired] = [0, 0];
  for (let seed = 0; seed < 60; seed++) {
    const whole = randomAig(seed, 14, 14);
    const { logic } = regionOf(whole, [whole.size - 1]);
    const root = logic.size - 1;
    const gates = Array.from({ length: root - logic.firstAnd }, (_, index) => logic.firstAnd + index);
    const hidden = (removed) => logic.inputCount - inputsUnder(logic, root, removed).length;
    const cuts = gates.filter((gate) => hidden([gate]) === inputsUnder(logic, gate).length);
    expect(properCuts(logic).map(({ gate }) => gate)).toEqual(cuts);
    const pairs = gates
      .flatMap((a) => gates.filter((b) => b > a).map((b) => ({ gates: [a, b], inputs: hidden([a, b]) })))
      .filter(({ gates: [a, b], inputs }) => inputs >= 3 && inputs > hidden([a]) + hidden([b]));
    expect(twoVertexDominators(logic)).toEqual(pairs);
    proper += cuts.length;
    paired += pairs.length;
  }
  expect(Math.min(proper, paired)).toBeGreaterThan(10);
});

test("dominators cut a wide cone into narrow pieces that cover it", () => {
  const adder = rippleAdder(20);
  adder.outputs = adder.outputs.slice(-1);
  for (const aig of [parityTree(64), withoutDeadNodes(adder)]) {
    const pieces = piecesOf(aig, 8, new Meter());
    expect(Math.max(...pieces.map((piece) => piece.leaves.length))).toBeLessThanOrEqual(8);
    expect(new Set(pieces.flatMap((piece) => piece.gates)).size).toBe(aig.andCount);
  }
});
