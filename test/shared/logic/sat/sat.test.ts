import fc from "fast-check";
import { expect, test } from "vitest";
import { Aig } from "../../../../shared/logic/aig/aig.js";
import { withoutDeadNodes } from "../../../../shared/logic/aig/traverse.js";
import { mapToLuts } from "../../../../shared/logic/mapping/map.js";
import { CircuitSolver } from "../../../../shared/logic/sat/circuit-solver.js";
import { checkEquivalence } from "../../../../shared/logic/sat/equivalence.js";
import { distinguishHard } from "../../../../shared/logic/sat/hard-query.js";
import { Sweeper } from "../../../../shared/logic/sat/sweeper.js";
import { Patterns } from "../../../../shared/logic/simulation/patterns.js";
import { IntVector } from "../../../../shared/util/int-vector.js";
import { Random } from "../../../../shared/util/random.js";
import { evaluate, multiplier, randomAig, truthTable } from "../../../support/circuits.js";

function completed(model, inputCount, rest) {
  const inputs = new Array(inputCount).fill(rest);
  for (const literal of model.view()) inputs[(literal >> 1) - 1] = ~literal & 1;
  return inputs;
}

test("the circuit solver agrees with brute force, and its partial models suffice", () => {
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const aig = randomAig(seed, 9, 150, 8);
      const table = truthTable(aig);
      const solver = new CircuitSolver(aig);
      for (let a = 0; a < 8; a++) {
        const b = (a + 1) % 8;
        const possible = table.some((row) => row[a] === "1" && row[b] === "1");
        expect(solver.solve(aig.outputs[a], aig.outputs[b], 10_000)).toBe(possible ? "satisfiable" : "unsatisfiable");
        for (const rest of possible ? [0, 1] : []) {
          const outputs = evaluate(aig, completed(solver.model, 9, rest));
          expect([outputs[a], outputs[b]]).toEqual([1, 1]);
        }
      }
    }),
    { seed: 1, numRuns: 100 },
  );
});

test("solvers may take turns, and a graph may be truncated between queries", () => {
  const [left, right] = [new Aig(2), new Aig(2)];
  const [first, second] = [new CircuitSolver(left), new CircuitSolver(right)];
  const gate = left.and(2, 4);
  expect(right.and(3, 4)).toBe(gate);
  for (let turn = 0; turn < 2; turn++) {
    expect([first.solve(gate, 2, 10), second.solve(gate, 2, 10)]).toEqual(["satisfiable", "unsatisfiable"]);
  }
  right.truncate(right.firstAnd);
  expect(second.solve(right.and(2, 5), 2, 10)).toBe("satisfiable");
});

test("the circuit solver agrees with CaDiCaL on random 3-SAT at the threshold", () => {
  const verdicts = new Set();
  for (let seed = 0; seed < 60; seed++) {
    const random = new Random(seed);
    const aig = new Aig(60);
    const pick = () => aig.input(random.below(60)) ^ random.below(2);
    let all = 1;
    for (let clause = 0; clause < 258; clause++) all = aig.and(all, aig.or(pick(), aig.or(pick(), pick())));
    const verdict = new CircuitSolver(aig).solve(all, 1, 100_000);
    expect(verdict).toBe(distinguishHard(aig, all, 0, 100_000, new IntVector()));
    verdicts.add(verdict);
  }
  expect(verdicts).toEqual(new Set(["satisfiable", "unsatisfiable"]));
});

test("a LUT with one wrong row is refused exactly when an output shows it", () => {
  let refused = 0;
  for (let seed = 0; seed < 100; seed++) {
    const aig = withoutDeadNodes(randomAig(seed, 9, 200));
    const network = mapToLuts(aig, { lutSize: 6 });
    expect(checkEquivalence(aig, network)).toEqual({ verdict: "equal" });
    const wide = network.faninCounts.indexOf(6);
    if (wide < 0) continue;
    network.truths[2 * wide] ^= 1 << (seed % 32);
    const result = checkEquivalence(aig, network);
    expect(result.verdict === "equal").toBe(truthTable(aig).join() === truthTable(network).join());
    if (result.verdict !== "different") continue;
    refused++;
    expect(evaluate(aig, result.inputs)[result.output]).not.toBe(evaluate(network, result.inputs)[result.output]);
  }
  expect(refused).toBeGreaterThan(10);
});

test("a difference on one pattern in 2^64 is found", () => {
  const [all, none] = [new Aig(64), new Aig(64)];
  let product = 1;
  for (let index = 0; index < 64; index++) product = all.and(product, all.input(index) ^ (index & 1));
  all.addOutput(product);
  none.addOutput(0);
  const result = checkEquivalence(all, none);
  expect(result.verdict).toBe("different");
  expect(evaluate(all, result.inputs)).toEqual([1]);
});

test("a hard pair is proved by enumeration when it is narrow, and is never called equal unproved", () => {
  expect(checkEquivalence(multiplier(8), multiplier(8, true)).verdict).toBe("equal");
  expect(checkEquivalence(multiplier(20), multiplier(20, true), { maxConflicts: 50 }).verdict).toBe("unknown");
});

test("a sweep with bounded work stops refuting, one by one, the outputs of a wide decoder", () => {
  const revisitsWith = (workPerNode) => {
    const random = new Random(1);
    const decoder = new Aig(64);
    const word = (first) => {
      let product = 1;
      for (let bit = first; bit < first + 32; bit++)
        product = decoder.and(product, decoder.input(bit) ^ random.below(2));
      return product;
    };
    const [rows, columns] = [0, 32].map((first) => Array.from({ length: 80 }, () => word(first)));
    decoder.outputs = rows.flatMap((row) => columns.map((column) => decoder.and(row, column)));
    const options = { patterns: new Patterns(64, 16), maxConflicts: 100, expectedAnds: decoder.andCount, workPerNode };
    const sweeper = new Sweeper(64, options);
    const copies = sweeper.add(decoder);
    expect(new Set(decoder.outputs.map((output) => copies[output >> 1])).size).toBe(6400);
    return sweeper.guide.revisited;
  };
  expect(revisitsWith(1e9)).toBeLessThan(revisitsWith(undefined) / 2);
});
