import { expect, test } from "vitest";
import { checkPlacement } from "../../../coordinator/check/check-placement.js";
import { K4N4 } from "../../../shared/device/built-in.js";
import { circuitOf, designFrom, XOR } from "../../support/sequential.js";

const inputs = [..."abcdefghijk", "clk", "clk2"];
const design = designFrom({
  inputs,
  outputs: ["out"],
  registers: { p: { data: "l1" }, q: { data: "l2" }, r: { data: "a", clock: "clk2" } },
  luts: {
    l1: [XOR, ..."abcd"],
    l2: [XOR, ..."efgh"],
    l3: [XOR, ..."ijk"],
    l4: [XOR, "p", "q", "l2"],
    last: [XOR, "l3", "l4", "r"],
    out: [XOR, "last", "a"],
  },
});

/** The cluster at 1 1 is full: l1 shares an element with p, but l2 has two sinks and so cannot with q. */
function check(changes = {}, arch = K4N4) {
  const pads = Object.fromEntries(inputs.map((name, at) => [name, [0, 1 + Math.floor(at / 3), at % 3]]));
  const { circuit } = circuitOf(design, { ...pads, l3: [2, 1], r: [2, 1], last: [2, 2], out: [2, 2], ...changes }, 8);
  circuit.placement.place(circuit.netlist.boundary.outputs[0], 7, 1);
  return () => checkPlacement(circuit.netlist, circuit.placement, arch);
}

test("a legal placement passes", () => {
  expect(check()).not.toThrow();
});

test.each([
  ["an over-full cluster", { last: [1, 1] }, "the cluster at 1 1 needs 5 elements and has 4"],
  ["a cluster with too many inputs", { l3: [1, 1], l4: [2, 2] }, "the cluster at 1 1 needs 11 inputs and has 10"],
  ["a cluster with two clocks", { r: [1, 1], l4: [2, 2] }, "the cluster at 1 1 needs 2 clocks and has 1"],
  ["two pads in one slot", { a: [0, 1, 1] }, "two pads share 0 1 slot 1"],
  ["a pad in a corner", { a: [0, 0] }, "a cannot sit at 0 0"],
  ["a pad beyond its tile's slots", { a: [0, 6, 3] }, "a cannot sit at 0 6 slot 3"],
  ["a LUT on the ring", { l3: [7, 3] }, "l3 cannot sit at 7 3"],
  ["a LUT outside the grid", { l3: [9, 3] }, "l3 cannot sit at 9 3"],
  ["a clock with no pad", { clk2: [-1, 0] }, "clk2 is not placed"],
])("%s is refused", (_, changes, message) => {
  expect(check(changes)).toThrow(message);
});

test("a LUT that is too wide is refused", () => {
  expect(check({}, { ...K4N4, lutSize: 3 })).toThrow("l1 has 4 inputs");
});
