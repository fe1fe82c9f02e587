import { expect, test } from "vitest";
import { route } from "../../../../bench/ice40/nextpnr.js";
import { place } from "../../../../coordinator/compile.js";
import { scratchFolder } from "../../../support/cli.js";
import { saved } from "../../../support/netlists.js";

const majority = (n, operands) => `.names ${operands} c${n} c${n + 1}\n11- 1\n1-1 1\n-11 1`;

/** A ripple of majorities from c0. Carry n reads the operands that `operands` names for it. */
function ripple(length, operands) {
  const carries = Array.from({ length }, (_, n) => majority(n, operands(n)));
  return `.outputs c${length}\n${carries.join("\n")}`;
}

async function placed(...lines) {
  const output = scratchFolder();
  const inputs = Array.from({ length: 20 }, (_, n) => `i${n}`).join(" ");
  const file = saved("m.blif", [`.model m\n.inputs c0 ${inputs}`, ...lines, ".end\n"].join("\n"));
  const report = await place(file, { arch: "ice40-hx8k", effort: "fast", physical: [], output });
  expect(route(output).misplaced).toEqual([]);
  return report.physical.device;
}

test("a chain longer than a column is split, and a carry that others read is passed out", async () => {
  const device = await placed(
    ripple(300, (n) => `i${n % 20} i${(n + 7) % 20}`),
    ".outputs c9",
  );
  // Each part takes a cell to feed its first carry in, and one to pass its last out.
  expect(device).toMatchObject({ carries: 302, logicCells: 304 });
});

test("a chain is broken where a cell's operand depends on that cell's own LUT", async () => {
  const device = await placed(
    ripple(10, (n) => `i${n} ${n === 5 ? "back" : `i${n + 10}`}`),
    ".names c5 i19 back\n10 1\n01 1",
  );
  expect(device.carries).toBe(12);
});

test("a short run is a chain only if it is an adder all along", async () => {
  const run = ripple(4, (n) => `i${n} i${n + 10}`);
  const parity = (inputs) => `.outputs s\n.names ${inputs} s\n100 1\n010 1\n001 1\n111 1`;
  expect((await placed(run, parity("c2 i2 i12"))).carries).toBe(5);
  expect((await placed(run, parity("c2 i2 i19"))).carries).toBe(0);
});

test("a short adder is a chain even if its first operand looks like a carry, and is read elsewhere", async () => {
  const carries = [1, 2, 3].map((n) => majority(n, `i${n} i${n + 10}`));
  const halfAdder = ".outputs masked c4\n.names i0 i19 masked\n11 1\n.names masked i10 c1\n11 1";
  expect((await placed(halfAdder, ...carries)).carries).toBe(4);
});
