import { expect, test } from "vitest";
import { timesOf } from "../../../../coordinator/synthesis/budget/through-cells.js";
import { cellTimingOf } from "../../../../coordinator/synthesis/cell-timing.js";
import { splitNetwork } from "../../../../coordinator/synthesis/partition/split.js";
import { figuresOf } from "../../../../coordinator/synthesis/rounds/plan.js";
import { budgetedTimings } from "../../../../coordinator/synthesis/rounds/schedules.js";
import { resolveArch } from "../../../../coordinator/targets/resolve.js";
import { andGate, designFromBlif } from "../../../support/placing.js";

/** A row of LUTs, each of which also reads `b`. */
const row = (from, to, length) =>
  Array.from({ length }, (_, at) => andGate([at === 0 ? from : to + at, "b"], at + 1 === length ? to : to + (at + 1)));

async function around(operand) {
  const gates = [
    ...row(operand, "x", 3),
    ".subckt multiply a[0]=x b[0]=b out[0]=p",
    ...row("p", "y", 2),
    ...row("a", "z", 6),
  ];
  const design = await designFromBlif(`.model m\n.inputs a b\n.outputs y z\n${gates.join("\n")}\n.end\n`);
  return { design, cells: cellTimingOf(design, await resolveArch("k6frac")) };
}

test("logic on both sides of a multiplier is one path, and deeper logic elsewhere gets the slack", async () => {
  const { design, cells } = await around("a");
  const { logic, outputs, boxes } = design;
  const { depth, arrivals, deadlines } = timesOf(logic, cells);
  const product = arrivals[boxes[0].outputs[0].source];
  expect(product).toBeGreaterThan(3 + 3);
  expect([logic.depth(), depth, deadlines[boxes[0].inputs[0].sink]]).toEqual([6, product + 2, 3]);

  const split = splitNetwork(logic, [
    Array.from({ length: logic.size - logic.inputCount }, (_, at) => logic.inputCount + at),
  ]);
  const [{ limit, target }, ...others] = budgetedTimings(split, { goal: "depth", effort: "default" }, true, cells);
  const dueOf = (schedule, sink) => schedule.deadlines[split.parts[0].outputs.indexOf(logic.outputs[sink])];
  const arrivalOf = (schedule) => schedule.arrivals[split.parts[0].inputs.indexOf(boxes[0].outputs[0].source)];
  expect(others).toEqual([]);
  expect([dueOf(limit, boxes[0].inputs[0].sink), arrivalOf(limit), dueOf(limit, outputs[1].sink)]).toEqual([
    3,
    product,
    depth,
  ]);
  // No budget makes the multiplier faster.
  expect(target.toDepth).toBeLessThan(depth);
  expect(arrivalOf(target) - dueOf(target, boxes[0].inputs[0].sink)).toBe(product - 3);
});

test("a loop through a cell has no depth", async () => {
  const { design, cells } = await around("y");
  expect(figuresOf(design.logic, cells).depth).toBe(Infinity);
});
