import fc from "fast-check";
import { expect, test } from "vitest";
import { CheckError } from "../../../../shared/errors.js";
import { Aig } from "../../../../shared/logic/aig/aig.js";
import { levelsOf, withoutDeadNodes } from "../../../../shared/logic/aig/traverse.js";
import { mapWithNets } from "../../../../shared/logic/mapping/map.js";
import { Patterns } from "../../../../shared/logic/simulation/patterns.js";
import { Random } from "../../../../shared/util/random.js";
import { ChoiceSet } from "../../../../worker/synthesis/aig/choices.js";
import { PASSES, restructure } from "../../../../worker/synthesis/aig/restructure.js";
import { openKernel } from "../../../../worker/synthesis/kernel.js";
import { evaluate, randomAig, rippleAdder, truthTable } from "../../../support/circuits.js";

const LOCAL = ["rewrite", "rewriteZeroGain", "refactor", "refactorZeroGain", "resubstitute", "resubstituteWide"];

function outputLevels(aig, arrivals) {
  const levels = levelsOf(aig, arrivals);
  return Int32Array.from(aig.outputs, (output) => levels[output >> 1]);
}

function timedCircuit(seed) {
  const aig = withoutDeadNodes(randomAig(seed, 9, 150));
  const random = new Random(seed);
  const arrivals = new Int32Array(9).map(() => random.below(8));
  return { aig, bounds: { arrivals, deadlines: outputLevels(aig, arrivals).map((level) => level + random.below(3)) } };
}

test.each([...LOCAL, "balance"])("%s keeps the function and the deadlines, and gains on the whole", (pass) => {
  let saved = 0;
  for (let seed = 0; seed < 60; seed++) {
    const { aig, bounds } = timedCircuit(seed);
    const result = restructure(aig, [PASSES[pass]], bounds).aig;
    expect(truthTable(result)).toEqual(truthTable(aig));
    expect(outputLevels(result, bounds.arrivals).filter((level, at) => level > bounds.deadlines[at])).toHaveLength(0);
    saved += aig.andCount - result.andCount;
  }
  expect(saved).toBeGreaterThan(0);
});

test("balancing puts the late input last", () => {
  const aig = new Aig(9);
  aig.addOutput(Array.from({ length: 9 }, (_, index) => aig.input(index)).reduce((all, input) => aig.and(all, input)));
  const arrivals = new Int32Array(9).with(0, 3);
  expect([
    ...outputLevels(restructure(aig, [PASSES.balance], { arrivals, deadlines: Int32Array.of(9) }).aig, arrivals),
  ]).toEqual([4]);
});

test("SOP balancing turns a ripple carry into a tree, and leaves alone what is on time", () => {
  const aig = withoutDeadNodes(rippleAdder(64));
  const arrivals = new Int32Array(128);
  const depthWithin = (deadline) => {
    const faster = restructure(aig, [PASSES.wideSops], { arrivals, deadlines: new Int32Array(65).fill(deadline) }).aig;
    return { depth: Math.max(...outputLevels(faster, arrivals)), ands: faster.andCount };
  };
  expect(depthWithin(0).depth).toBeLessThan(Math.max(...outputLevels(aig, arrivals)) / 4);
  expect(depthWithin(1000).ands).toBe(aig.andCount);
});

test("a pass that changes a function is caught", () => {
  const source = new Aig(2);
  source.addOutput(source.and(2, 4));
  const bounds = { arrivals: new Int32Array(2), deadlines: Int32Array.of(1) };
  const kernel = openKernel();
  const faulty = (calls, draft) => {
    calls.balance(draft);
    // A draft's fields are its graph, its copies and its source.
    kernel.view(new Int32Array(kernel.buffer, draft, 3)[1])[3] ^= 1;
  };
  expect(() => restructure(source, [faulty], bounds)).toThrow(CheckError);
});

test("a mapping over choices keeps the function and is proved; with a wrong LUT it is refuted", () => {
  let refuted = 0;
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const { aig, bounds } = timedCircuit(seed);
      const choices = new ChoiceSet(aig, new Patterns(9, 8));
      const small = choices.addDerived(
        restructure(
          choices.swept(),
          LOCAL.map((pass) => PASSES[pass]),
          bounds,
        ),
      );
      choices.addDerived(
        restructure(small, [PASSES.wideSops], { ...bounds, deadlines: bounds.deadlines.map(() => 0) }),
      );
      const graph = choices.graph();
      const mapping = mapWithNets(graph.aig, { lutSize: 4, choices: graph.choices });
      expect(truthTable(mapping.network)).toEqual(truthTable(aig));
      expect(choices.prove(mapping, graph, 1000).verdict).toBe("equal");

      const wide = mapping.network.faninCounts.indexOf(4);
      if (wide < 0) return;
      for (const word of [0, 1]) mapping.network.truths[2 * wide + word] ^= 0x10001 << (seed % 16);
      const same = truthTable(mapping.network).join() === truthTable(aig).join();
      expect(choices.prove(mapping, graph, 1000).verdict).toBe(same ? "equal" : "different");
      refuted += Number(!same);
    }),
    { seed: 1, numRuns: 100 },
  );
  expect(refuted).toBeGreaterThan(10);
});

test("a graph that outgrows the kernel's first memory comes back whole", () => {
  const aig = withoutDeadNodes(rippleAdder(4000));
  const bounds = { arrivals: new Int32Array(aig.inputCount), deadlines: new Int32Array(aig.outputs.length) };
  const faster = restructure(aig, [PASSES.wideSops, PASSES.rewriteZeroGain, PASSES.resubstitute], bounds).aig;
  expect(faster.andCount).toBeGreaterThan(1.5 * aig.andCount);
  const random = new Random(1);
  const inputs = Array.from({ length: aig.inputCount }, () => random.below(2));
  expect(evaluate(faster, inputs)).toEqual(evaluate(aig, inputs));
});
