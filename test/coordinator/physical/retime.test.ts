import { describe, expect, test } from "vitest";
import { optimalPeriod } from "../../../bench/retiming/optimum.js";
import { retimeByDepth } from "../../../bench/retiming/unit-delay.js";
import { AND, chain, designFrom, differenceOf, NOT, randomPipeline, XOR } from "../../support/sequential.js";

const SEEDS = Array.from({ length: 25 }, (_, seed) => seed);

/** Retimes, proves and simulates. Returns the design after, with its depth. */
function retimed(design, limits) {
  const { before, after } = retimeByDepth(design, limits);
  expect(differenceOf(design, after)).toBeUndefined();
  return { ...after, before, depth: after.logic.depth() };
}

/** Leiserson and Saxe's OPT1: the matrices W and D, and Bellman–Ford on the constraints for each period. */
function leisersonSaxe({ logic, registers, outputs }) {
  const [source, sink, count] = [0, 1, logic.size];
  const edges = [];
  const connect = (net, to) => {
    let [from, weight] = [net, 0];
    for (let it = registers.find((r) => r.source === from); it; it = registers.find((r) => r.source === from)) {
      [from, weight] = [logic.outputs[it.data], weight + 1];
    }
    if (!logic.isLut(from) || logic.faninCounts[from] > 0) edges.push([logic.isLut(from) ? from : source, to, weight]);
  };
  for (let net = logic.inputCount; net < count; net++) {
    for (let pin = 0; pin < logic.faninCounts[net]; pin++) connect(logic.fanin(net, pin), net);
  }
  for (const output of outputs) connect(logic.outputs[output.sink], sink);
  const delay = (node) => Number(logic.isLut(node));
  // One number holds both: registers count in thousands, less the delay.
  const cost = Array.from({ length: count }, (_, u) =>
    Array.from({ length: count }, (_, v) => (u === v ? 0 : Infinity)),
  );
  for (const [u, v, weight] of edges) cost[u][v] = Math.min(cost[u][v], 1000 * weight - delay(u));
  for (let k = 0; k < count; k++) {
    for (const row of cost)
      for (let v = 0; row[k] < Infinity && v < count; v++) row[v] = Math.min(row[v], row[k] + cost[k][v]);
  }
  for (let period = 1; ; period++) {
    const bounds = [...edges, [source, sink, 0], [sink, source, 0]];
    for (const [u, row] of cost.entries()) {
      for (const [v, both] of row.entries()) {
        const weight = Math.ceil(both / 1000);
        if (1000 * weight - both + delay(v) > period) bounds.push([u, v, weight - 1]);
      }
    }
    const lags = new Array(count).fill(0);
    for (let round = 0; round <= count; round++) {
      const broken = bounds.filter(([u, v, most]) => lags[u] - lags[v] > most);
      if (broken.length === 0) return period;
      for (const [u, v, most] of broken) lags[u] = Math.min(lags[u], lags[v] + most);
    }
  }
}

test("with constant delays it reaches the Leiserson–Saxe optimum", () => {
  let improved = 0;
  for (const seed of SEEDS) {
    const { before, depth } = retimed(randomPipeline(seed, { width: 3, feedback: seed % 2 === 0 }));
    const optimum = leisersonSaxe(before);
    expect(optimalPeriod(before), `seed ${seed}`).toBe(optimum);
    expect(depth, `seed ${seed}`).toBeLessThanOrEqual(optimum);
    if (optimum < before.logic.depth()) improved++;
  }
  expect(improved).toBeGreaterThan(SEEDS.length / 2);
});

test.each([
  [
    "asynchronous resets",
    (_, random) => ({ [random.below(2) ? "clear" : "preset"]: { net: "rst", activeHigh: false } }),
  ],
  [
    "synchronous resets",
    (_, random) => ({ enable: "en", reset: { net: "rst", value: random.below(2), needsEnable: true } }),
  ],
  [
    "mixed enables",
    (_, random) => [{}, { enable: "en" }, { enable: { net: "en2", activeHigh: false } }][random.below(3)],
  ],
  ["two unrelated clocks", (stage) => ({ clock: stage < 3 ? "clk" : "clk2", clear: "rst" })],
  ["both edges of a clock", (stage) => ({ trigger: stage < 3 ? "falling" : "rising" })],
])("with %s it gains, and behaves the same on real edges", (_, kindOf) => {
  const results = SEEDS.map((seed) => retimed(randomPipeline(seed, { stages: 6, feedback: seed % 4 === 0, kindOf })));
  expect(results.filter(({ before, depth }) => depth < before.logic.depth()).length).toBeGreaterThan(2);
});

describe("controls and fanouts", () => {
  const inputs = ["clk", "en", "en2", "x", "y"];
  const twoEnables = designFrom({
    inputs,
    outputs: ["n6"],
    registers: { a: { data: "x", enable: "en" }, b: { data: "y", enable: "en2" } },
    luts: { both: [AND, "a", "b"], ...chain("n", "both", 6) },
  });

  test("different enables are opened into multiplexers, if there is area for them", () => {
    expect(retimed(twoEnables)).toMatchObject({
      depth: 4,
      registers: expect.not.arrayContaining([expect.objectContaining({ enable: expect.anything() })]),
    });
    expect(retimed(twoEnables, { luts: 8 }).depth).toBe(7);
  });

  test("a LUT is duplicated for registers that cannot share it", () => {
    const registers = { a: { data: "n4", initial: 0 }, b: { data: "n4", initial: 1 } };
    const design = designFrom({ inputs, outputs: ["a", "b"], registers, luts: chain("n", "x", 4) });
    const after = retimed(design);
    expect([after.depth, after.logic.lutCount()]).toEqual([2, 6]);
    expect(retimed(design, { luts: 4 }).depth).toBe(4);
  });

  test("the limits on elements and on density hold a wide move back", () => {
    const luts = {
      ...chain("p", "x", 2),
      ...chain("q", "y", 2),
      all: [XOR, "p2", "q2", "en", "en2"],
      last: [NOT, "all"],
    };
    const design = designFrom({ inputs, outputs: ["r"], registers: { r: { data: "last" } }, luts });
    expect(retimed(design).depth).toBe(2);
    expect(retimed(design, { elements: 7 }).depth).toBe(3);
    expect(retimed(design, { addedPerTile: 1 }).depth).toBe(3);
  });
});

describe("what never moves", () => {
  const inputs = ["clk", "clk2", "x", "y"];

  test("a crossing and its synchroniser stay, while both domains are retimed", () => {
    const registers = {
      early: { data: "a6" },
      launch: { data: "b1" },
      first: { data: "launch", clock: "clk2" },
      second: { data: "first", clock: "clk2" },
      late: { data: "c6", clock: "clk2" },
    };
    const luts = { ...chain("a", "x", 6), ...chain("b", "early", 1), ...chain("c", "second", 6, "y") };
    const description = { outputs: ["late"], registers, luts };
    const after = retimed(designFrom({ inputs, ...description }));
    const register = (name) => after.registers.find((it) => it.name === name);
    expect(after.depth).toBe(4);
    expect(after.logic.outputs[register("first").data]).toBe(register("launch").source);
    expect(after.logic.outputs[register("second").data]).toBe(register("first").source);
  });

  test.each(["clock", "clear", "preset"])("no logic goes in front of a %s", (pin) => {
    const registers = { driver: { data: "n6" }, q: { data: "y", [pin]: "driver" } };
    const after = retimed(designFrom({ inputs, outputs: ["q"], registers, luts: chain("n", "x", 6) }));
    expect(after.depth).toBe(6);
    expect(after.registers.map(({ name }) => name)).toEqual(["driver", "q"]);
  });
});
