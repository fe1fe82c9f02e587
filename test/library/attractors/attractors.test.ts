import { expect, test } from "vitest";
import { findAttractors } from "../../../library/attractors/attractors.js";
import { Random } from "../../../shared/util/random.js";
import { parlut } from "../../support/cli.js";
import { saved } from "../../support/netlists.js";
import { asGates, designFrom } from "../../support/sequential.js";

const EXAMPLE = `.model net\n.inputs stop\n.outputs v1
${[1, 2, 5, 7, 9].map((vertex) => `.latch n${vertex} v${vertex} 0`).join("\n")}
.names v7 n1\n0 1\n.names v9 stop n2\n10 1\n.names v2 n5\n1 1\n.names v1 v9 n7\n00 0\n.names v5 n9\n0 1\n.end\n`;

test("the thesis's network has two attractors, of lengths 4 and 6, and an input can still it", async () => {
  const analyse = (...flags) => parlut(["analyse", saved("net.blif", EXAMPLE), "--attractors", ...flags]);
  const { attractors } = JSON.parse((await analyse("--json")).stdout);
  expect(attractors.lengths).toEqual([
    { length: "4", count: "1" },
    { length: "6", count: "1" },
  ]);
  expect((await analyse("--hold", "stop=1")).stdout).toMatch(
    /0 of 5 registers matter.*\nattractors: 1 \(1 of length 1\)/,
  );
  expect(await analyse("--node-limit", 5)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/too large for --node-limit 5/),
  });
  expect(await analyse("--hold", "go=1")).toMatchObject({ status: 2, stderr: expect.stringMatching(/no input go/) });
});

/** Follows every state until it repeats. */
function enumerated(size, step) {
  const walkOf = new Int32Array(1 << size).fill(-1);
  const counts = new Map();
  for (let start = 0; start < 1 << size; start++) {
    const path = [];
    let state = start;
    for (; walkOf[state] < 0; state = step(state)) walkOf[state] = path.push(state) && start;
    const length = path.length - path.indexOf(state);
    if (path.includes(state)) counts.set(length, (counts.get(length) ?? 0) + 1);
  }
  return [...counts]
    .sort(([a], [b]) => a - b)
    .map(([length, count]) => ({ length: BigInt(length), count: BigInt(count) }));
}

test("random Kauffman networks agree with explicit enumeration", () => {
  let split = 0;
  for (let seed = 0; seed < 300; seed++) {
    const random = new Random(seed);
    const size = 1 + random.below(12);
    const vertices = Array.from({ length: size }, (_, vertex) => {
      const near = () => (seed % 2 ? random.below(size) : Math.min(size - 1, (vertex & ~3) + random.below(4)));
      const fanins = Array.from({ length: 1 + (seed % 3) }, near);
      const table = random.bits();
      return { fanins, value: (...bits) => (table >> bits.reduce((row, bit) => 2 * row + bit)) & 1 };
    });
    const design = designFrom({
      inputs: ["clk"],
      outputs: [],
      registers: Object.fromEntries(vertices.map((_, at) => [`v${at}`, { data: `n${at}` }])),
      luts: Object.fromEntries(
        vertices.map(({ fanins, value }, at) => [`n${at}`, [value, ...fanins.map((it) => `v${it}`)]]),
      ),
    });
    const step = (state) =>
      vertices.reduce(
        (next, { fanins, value }, at) => next | (value(...fanins.map((it) => (state >> it) & 1)) << at),
        0,
      );
    const found = findAttractors(asGates(design), new Map(), 100_000);
    expect(found.lengths, `seed ${seed}`).toEqual(enumerated(size, step));
    split += Number(found.components.length > 1);
  }
  expect(split).toBeGreaterThan(20);
});

test("two clocks are refused", () => {
  const registers = { p: { data: "q" }, q: { data: "p", clock: "other" } };
  const design = asGates(designFrom({ inputs: ["clk", "other"], outputs: [], registers }));
  expect(() => findAttractors(design, new Map(), 1000)).toThrow(/one clock/);
});
