import fc from "fast-check";
import { expect, test } from "vitest";
import { Budgeter } from "../../../../coordinator/synthesis/budget/budget.js";
import { stitch } from "../../../../coordinator/synthesis/merge/stitch.js";
import { membersOf, splitNetwork } from "../../../../coordinator/synthesis/partition/split.js";
import { meets } from "../../../../shared/jobs/job.js";
import { mapToLuts } from "../../../../shared/logic/mapping/map.js";
import { rippleAdder } from "../../../support/circuits.js";
import { randomSplit } from "../../../support/splits.js";

/** Each signal's time, having checked that its producer and all its fanouts were given the same one. */
function timesOf(split, schedules) {
  const times = new Map(Array.from({ length: split.inputCount }, (_, signal) => [signal, 0]));
  for (const [at, part] of split.parts.entries()) {
    for (const [pin, signal] of part.outputs.entries()) times.set(signal, schedules[at].deadlines[pin]);
  }
  for (const [at, part] of split.parts.entries()) {
    expect([...schedules[at].arrivals]).toEqual(part.inputs.map((signal) => times.get(signal)));
  }
  return times;
}

test("limits give each signal one time, which the incumbent meets, within the depth asked for", () => {
  fc.assert(
    fc.property(fc.nat(), fc.nat(6), (seed, slack) => {
      const { cover, split } = randomSplit(seed);
      const budgeter = new Budgeter(split, stitch(split));
      expect(budgeter.depth).toBe(cover.network.depth());
      const limits = budgeter.limits(budgeter.depth + slack);
      const times = timesOf(split, limits);
      expect(split.parts.every((part, at) => meets(part.logic, limits[at]))).toBe(true);
      for (const signal of split.outputs) expect(times.get(signal)).toBeLessThanOrEqual(budgeter.depth + slack);
    }),
    { seed: 1, numRuns: 100 },
  );
});

test("targets give each signal one time, and ask every part of a long chain for a share of the gain", () => {
  const network = mapToLuts(rippleAdder(96), { lutSize: 4 });
  const levels = network.levels();
  const labels = levels.map((level) => Math.floor((3 * level) / (network.depth() + 1)));
  const split = splitNetwork(network, membersOf(network, { labels, count: 3 }));
  const budgeter = new Budgeter(split, stitch(split));
  const depth = budgeter.leastDepth() + 2;
  expect(depth).toBeLessThan(budgeter.depth / 2);
  const targets = budgeter.targets(depth);
  const times = timesOf(split, targets);
  for (const signal of split.outputs) expect(times.get(signal)).toBeLessThanOrEqual(depth);
  expect(split.parts.map((part, at) => meets(part.logic, targets[at]))).toEqual([false, false, false]);
});

test("a target never delays a boundary so far that logic behind it is squeezed for its sake", () => {
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const { cover, split } = randomSplit(seed);
      const budgeter = new Budgeter(split, stitch(split));
      const targets = budgeter.targets(budgeter.leastDepth());
      const times = timesOf(split, targets);
      const levels = cover.network.levels();
      for (const [at, { logic, inputs }] of split.parts.entries()) {
        const required = logic.requiredLevels(targets[at].deadlines);
        for (const [pin, signal] of inputs.entries()) {
          expect(times.get(signal)).toBeLessThanOrEqual(Math.max(levels[signal], required[pin]));
        }
      }
    }),
    { seed: 1, numRuns: 100 },
  );
});
