import { expect, test } from "vitest";
import { legalise } from "../../../coordinator/placement/incremental/legalise.js";
import { Mover } from "../../../coordinator/placement/incremental/mover.js";
import { tighten } from "../../../coordinator/placement/incremental/tighten.js";
import { K4N4 } from "../../../shared/device/built-in.js";
import { longestPathAnalyser } from "../../../shared/timing/analyser.js";
import { placedTiming, timed } from "../../../shared/timing/timed.js";
import { Random } from "../../../shared/util/random.js";
import { chain, circuitOf, designFrom } from "../../support/sequential.js";

const model = placedTiming(K4N4, longestPathAnalyser);

/** A critical chain of four LUTs on the middle tile of 5 × 5, and `fillers[x][y]` lone LUTs on each tile. */
function crowd(fillersAt) {
  const luts = chain("hot", "x", 4);
  const sites = { x: [0, 3], ...Object.fromEntries(Object.keys(luts).map((name) => [name, [3, 3]])) };
  const outputs = ["hot4"];
  for (let tile = 0; tile < 25; tile++) {
    const site = [1 + (tile % 5), 1 + Math.floor(tile / 5)];
    for (let count = fillersAt(...site); count > 0; count--) {
      Object.assign(luts, chain(`f${tile}_${count}_`, "x", 1));
      outputs.push(`f${tile}_${count}_1`);
      sites[outputs.at(-1)] = site;
    }
  }
  const { circuit, atom } = circuitOf(designFrom({ inputs: ["x"], outputs, luts }), sites, 7);
  for (const pad of circuit.netlist.boundary.outputs) circuit.placement.place(pad, 0, 3);
  return { circuit, atom, mover: new Mover(circuit, model, new Random(1)) };
}

function fullestTile({ netlist, placement }) {
  const counts = new Map();
  for (let atom = 0; atom < netlist.size; atom++) {
    if (netlist.isLogic(atom)) counts.set(placement.tileOf(atom), (counts.get(placement.tileOf(atom)) ?? 0) + 1);
  }
  return Math.max(...counts.values());
}

test("a violation is shifted through full clusters to the only free space, and the critical path stays put", () => {
  const { circuit, atom, mover } = crowd((x, y) => (x === 3 && y === 3 ? 2 : x === 5 && y === 5 ? 2 : 4));
  const { period } = timed(circuit, model);
  expect(fullestTile(circuit)).toBe(6);
  expect(legalise(mover)).toBe(true);
  expect(fullestTile(circuit)).toBe(4);
  expect([1, 2, 3, 4].map((at) => circuit.placement.tileOf(atom(`hot${at}`)))).toEqual([24, 24, 24, 24]);
  expect(timed(circuit, model).period).toBe(period);
});

test("one element too many for the device is reported as no fit", () => {
  expect(legalise(crowd((x, y) => (x === 3 && y === 3 ? 1 : 4)).mover)).toBe(false);
});

test("the greedy step pulls a critical path towards its pads, by swaps that keep every cluster legal", () => {
  const { circuit, atom } = crowd((x, y) => (x === 3 && y === 3 ? 0 : 4));
  const { xs, ys } = circuit.placement;
  const [stray, other] = [atom("hot2"), atom("f24_1_1")];
  [xs[stray], ys[stray], xs[other], ys[other]] = [5, 5, 3, 3];
  const before = timed(circuit, model).period;
  const period = tighten(new Mover(circuit, model, new Random(1)), 30);
  expect(period).toBe(timed(circuit, model).period);
  expect(period).toBeLessThan(before - 500);
  expect(fullestTile(circuit)).toBe(4);
});
