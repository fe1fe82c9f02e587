import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import * as parlut from "../../index.js";
import { scratchFolder } from "../support/cli.js";
import { accumulator } from "../support/designs.js";

const BLOCK = fileURLToPath(new URL("../../examples/blocks/lut4.json", import.meta.url));

function saved(text = accumulator(3)) {
  const file = join(scratchFolder(), "design.blif");
  writeFileSync(file, text);
  return file;
}

const OPERATIONS = {
  analyse: (options) => parlut.analyse(saved(), options),
  attractors: (options) => parlut.attractors(saved(), options),
  compile: (options) => parlut.compile(saved(), { output: scratchFolder(), cache: false, jobs: 1, ...options }),
  fit: (options) => parlut.fit(BLOCK, saved(), options),
  place: (options) => parlut.place(saved(), { output: scratchFolder(), ...options }),
  verify: (options) => parlut.verify(saved(), saved(), options),
};

test("the operations that only look at a design return what they find", async () => {
  const { registers, functions } = await OPERATIONS.analyse();
  expect([registers, functions.map(({ decomposition }) => decomposition.support)]).toEqual([3, [1, 1, 1, 3, 5, 7]]);
  // Adding 2 for ever, three bits go round the even values or the odd.
  const { attractors } = await OPERATIONS.attractors({ hold: new Map([["a1", 1]]) });
  expect(attractors.lengths).toEqual([{ length: 4n, count: 2n }]);
  const { total } = await OPERATIONS.fit();
  expect([total.cones > 0, total.fit]).toEqual([true, total.cones]);
});

test.each(Object.keys(OPERATIONS))("%s tells of its stages, and stops when it is aborted", async (name) => {
  const [controller, events] = [new AbortController(), []];
  const onEvent = (event) => events.push(event) && controller.abort();
  await expect(OPERATIONS[name]({ signal: controller.signal, onEvent })).rejects.toMatchObject({ name: "AbortError" });
  expect(events.filter(({ kind }) => kind === "stage")).toEqual([{ kind: "stage", stage: "read" }]);
});

test.each([
  ["compile", { jobs: 0 }],
  ["compile", { format: "edif" }],
  ["place", { physical: ["retiming"] }],
  ["analyse", { nodeLimit: 0.5 }],
  ["fit", { cones: -1 }],
])("%s refuses %o", (name, options) => expect(OPERATIONS[name](options)).rejects.toThrow(parlut.InputError));
