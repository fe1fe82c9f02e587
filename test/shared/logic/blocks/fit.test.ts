import { expect, test } from "vitest";
import { computes, FIRST_VARIABLE, rowsOfTable } from "../../../../shared/logic/blocks/block.js";
import { dependsOnAll } from "../../../../shared/logic/blocks/classes.js";
import { fitOnce } from "../../../../shared/logic/blocks/fit-problem.js";
import { Fitter, lutSizeOf } from "../../../../shared/logic/blocks/fitter.js";
import { readBlock } from "../../../../shared/logic/blocks/read.js";
import { Random } from "../../../../shared/util/random.js";
import { saved } from "../../../support/netlists.js";

const blockOf = (description) => readBlock(saved("block.json", JSON.stringify({ version: 1, ...description })));
const cell = (name, type, ...inputs) => ({ name, type, inputs });
const LUT_AND = {
  pins: ["a", "b", "c"],
  cells: [cell("table", "lut", "a", "b"), cell("gate", "and", "table", "c"), cell("out", "mux", "table", "gate")],
};

function withoutIdleVariables(rows) {
  for (let bit = 1; bit < rows.length; bit *= 2) {
    if (rows.every((value, row) => value === rows[row ^ bit]))
      return withoutIdleVariables(rows.filter((_, row) => !(row & bit)));
  }
  return rows;
}

test("a 2-LUT and a bypassable AND fit 31 of the 256 functions with fixed pins, and 63 with permutation", () => {
  const block = blockOf(LUT_AND);
  const fitter = new Fitter(block);
  const functions = Array.from({ length: 256 }, (_, table) => rowsOfTable(3, table, 0));
  const count = (members, solve) =>
    members.filter((rows) => {
      const found = solve(rows);
      if (found !== "no") expect(computes(block, found, rows)).toBe(true);
      return found !== "no";
    }).length;
  expect(count(functions, (rows) => fitOnce(block, rows, { ties: [0, 1, 2].map((at) => FIRST_VARIABLE + at) }))).toBe(
    31,
  );
  expect(count(functions.map(withoutIdleVariables), (rows) => fitter.fit(rows))).toBe(63);
  expect(lutSizeOf(block)).toBe(2);
});

test("a function's class is solved once, and each member gets a configuration of its own", () => {
  const block = blockOf(LUT_AND);
  const fitter = new Fitter(block);
  const members = [0, 1, 2].map((gated) =>
    new Uint8Array(8).map((_, row) => (row >> gated) & Number((row & ~(1 << gated)) !== 0)),
  );
  for (const rows of members) expect(computes(block, fitter.fit(rows), rows)).toBe(true);
  expect(fitter.answers.size).toBe(1);
});

test("ten inputs: a tree of LUTs is found under any order and polarity, and a random function is not", () => {
  const pins = [..."abcdefghij"];
  const cells = [
    cell("p", "lut", ..."abcd"),
    cell("q", "lut", ..."efgh"),
    cell("r", "xor", ..."pq"),
    cell("s", "lut", ..."rij"),
  ];
  const block = blockOf({ pins, cells });
  const random = new Random(3);
  const order = [7, 2, 9, 0, 4, 1, 8, 5, 3, 6];
  const rows = new Uint8Array(1024).map((_, row) => {
    const [a, b, c, d, e, f, g, h, i, j] = order.map((at) => (row >> at) & 1);
    return j ? i : ((a & b) | (c & ~d & 1)) ^ (e & (f | g | h));
  });
  expect(dependsOnAll(rows)).toBe(true);
  expect(computes(block, new Fitter(block).fit(rows), rows)).toBe(true);
  const small = blockOf({ pins: pins.slice(0, 7), cells: [cell("p", "lut", ..."abcd"), cell("q", "lut", ..."pefg")] });
  expect(
    fitOnce(
      small,
      new Uint8Array(128).map(() => random.below(2)),
    ),
  ).toBe("no");
});

test.each([
  [{ ...LUT_AND, version: 2 }, /version 1/],
  [{ ...LUT_AND, cascade: ["z"] }, /cascade pin z/],
  [{ ...LUT_AND, cells: [cell("x", "lut", "x")] }, /x reads x/],
  [{ ...LUT_AND, cells: [cell("a", "lut", "b")] }, /name a is taken/],
  [{ ...LUT_AND, cells: [cell("x", "adder", "b")] }, /cells.0.type/],
])("a bad description is refused (%#)", (description, message) => {
  expect(() => blockOf(description)).toThrow(message);
});
