import fc from "fast-check";
import loadHighs from "highs";
import { expect, test } from "vitest";
import { solveBudget } from "../../../../coordinator/synthesis/budget/solve.js";
import { Random } from "../../../../shared/util/random.js";

const highs = await loadHighs();

function randomProblem(seed, nodeCount) {
  const random = new Random(seed);
  const floors = [0];
  const edges = [];
  for (let to = 1; to < nodeCount; to++) {
    floors.push(0);
    for (let count = 1 + random.below(3); count > 0; count--) {
      const [from, least] = [random.below(to), random.below(4)];
      const knee = least + random.below(3);
      edges.push({ from, to, least, knee, most: knee + random.below(4), weight: 1 + random.below(9) });
      floors[to] = Math.max(floors[to], floors[from] + least);
    }
  }
  return { nodeCount, edges, horizon: Math.max(...floors) + random.below(12) };
}

/** The area saved, which is concave in each budget: 2 a unit up to the knee, then 1 up to the most. */
function saving({ edges }, times) {
  return edges.reduce((sum, { from, to, knee, most, weight }) => {
    const budget = times[to] - times[from];
    return sum + weight * (Math.min(budget, knee) + Math.min(budget, most));
  }, 0);
}

function linearOptimum({ nodeCount, edges, horizon }) {
  const lines = [
    `Maximize\n saved: ${edges.map(({ weight }, e) => `${weight} a${e} + ${weight} b${e}`).join(" + ")}`,
    "Subject To",
    ...edges.flatMap(({ from, to, least }, e) => [
      `t${to} - t${from} >= ${least}`,
      `t${to} - t${from} - a${e} >= 0`,
      `t${to} - t${from} - b${e} >= 0`,
    ]),
    "Bounds\n t0 = 0",
    ...Array.from({ length: nodeCount - 1 }, (_, node) => `0 <= t${node + 1} <= ${horizon}`),
    ...edges.flatMap(({ knee, most }, e) => [`0 <= a${e} <= ${knee}`, `0 <= b${e} <= ${most}`]),
    "End",
  ];
  const solution = highs.solve(lines.join("\n"));
  expect(solution.Status).toBe("Optimal");
  return solution.ObjectiveValue;
}

test("the flow's times are feasible, and save as much as an LP solver's", () => {
  fc.assert(
    fc.property(fc.nat(), fc.integer({ min: 2, max: 60 }), (seed, nodeCount) => {
      const problem = randomProblem(seed, nodeCount);
      const times = solveBudget(problem);
      expect(times[0]).toBe(0);
      expect(Math.max(...times)).toBeLessThanOrEqual(problem.horizon);
      expect(problem.edges.filter(({ from, to, least }) => times[to] - times[from] < least)).toEqual([]);
      expect(saving(problem, times)).toBeCloseTo(linearOptimum(problem), 4);
    }),
    { seed: 1, numRuns: 200 },
  );
});

test("slack goes to the cone with the most area at stake, and is not shared out evenly", () => {
  const edge = (from, weight) => ({ from, to: from + 1, least: 2, knee: 2, most: 6, weight });
  expect([...solveBudget({ nodeCount: 3, edges: [edge(0, 1), edge(1, 5)], horizon: 8 })]).toEqual([0, 2, 8]);
  expect([...solveBudget({ nodeCount: 3, edges: [edge(0, 5), edge(1, 1)], horizon: 8 })]).toEqual([0, 6, 8]);
});

test("a horizon that the hard bounds exceed is refused", () => {
  const edges = [{ from: 0, to: 1, least: 3, knee: 3, most: 3, weight: 1 }];
  expect(() => solveBudget({ nodeCount: 2, edges, horizon: 2 })).toThrow(/No budget fits/);
});
