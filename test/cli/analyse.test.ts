import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parlut, scratchFolder } from "../support/cli.js";

const DESIGN = `.model demo
.inputs a b c clk
.outputs vote either zero
.latch next q re clk 0
.names a b c vote
11- 1
1-1 1
-11 1
.names a b q either
10- 1
--1 1
.names a q next
10 1
01 1
.names zero
.end
`;

function analyse(text, ...flags) {
  const file = join(scratchFolder(), "demo.blif");
  writeFileSync(file, text);
  return parlut(["analyse", file, ...flags]);
}

test("prints the statistics and each function's decomposition", async () => {
  const { status, stdout } = await analyse(DESIGN);
  expect(status).toBe(0);
  expect(stdout).toContain("demo: 4 inputs, 3 outputs, 1 registers, 0 black boxes");
  expect(stdout).toMatch(/^vote = prime\([abc], [abc], [abc]\) {2}\[3 inputs/m);
  expect(stdout).toMatch(/^either = or\(.*and\((a, !b|!b, a)\)/m);
  expect(stdout).toMatch(/^zero = 0 /m);
  expect(stdout).toMatch(/^next q = xor\((a, q|q, a)\)/m);
  expect(stdout).toMatch(/^3 of 4 functions are decomposable$/m);
});

test("says in JSON which functions outgrew the limit", async () => {
  const report = JSON.parse((await analyse(DESIGN, "--json", "--node-limit", 1)).stdout);
  expect(report).toMatchObject({ name: "demo", registers: 1, tooLarge: 3, decomposable: 1 });
  expect(report.functions[0]).toEqual({ name: "vote", kind: "output", ands: expect.any(Number) });
});

test("can print the statistics alone", async () => {
  expect((await analyse(DESIGN, "--no-decompose")).stdout.trim().split("\n")).toHaveLength(2);
});

test("refuses a bad file and a bad limit", async () => {
  const broken = await analyse(DESIGN.replace("11- 1", "11 1"));
  expect([broken.status, broken.stderr]).toEqual([2, expect.stringMatching(/demo\.blif:6: /)]);
  expect((await analyse(DESIGN, "--node-limit", "many")).status).toBe(2);
});
