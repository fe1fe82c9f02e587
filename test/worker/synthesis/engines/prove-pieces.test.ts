import { expect, test } from "vitest";
import { Aig } from "../../../../shared/logic/aig/aig.js";
import { provesPieces } from "../../../../worker/synthesis/engines/common/prove-pieces.js";

const majority = (aig, a, b, c) => aig.or(aig.and(a, b), aig.and(c, aig.or(a, b)));
const muxed = (aig, a, b, c) => aig.mux(aig.xor(a, b), c, a);
const wrong = (aig, a, b, c) => aig.mux(aig.xor(a, b), a, c);

/** `gate` on an inner signal and two inputs, read by one more AND. */
function around(gate, last = 10) {
  const aig = new Aig(5);
  const leaves = [aig.and(2, 4), 6, 8];
  const root = gate(aig, ...leaves);
  aig.addOutput(aig.and(root, last));
  return { aig, root, leaves: leaves.map((leaf) => leaf >> 1) };
}

function proves(claimed, result) {
  const { aig, root, leaves } = around(majority);
  const logic = new Aig(3);
  logic.addOutput(claimed(logic, 2, 4, 6) ^ (root & 1));
  return provesPieces(aig, [{ roots: [root >> 1], leaves, logic, order: leaves.toReversed() }], result.aig);
}

test("a cone that is built again with the same function is proved", () => {
  expect(proves(muxed, around(muxed))).toBe(true);
});

test("a piece with another function is not proved, though the result holds it", () => {
  expect(proves(wrong, around(wrong))).toBe(false);
});

test("a right piece proves no result that differs from it, inside the cone or outside", () => {
  expect([proves(muxed, around(wrong)), proves(muxed, around(muxed, 11))]).toEqual([false, false]);
});
