import { dirname } from "node:path";
import { expect, test } from "vitest";
import { builtFile } from "../../shared/util/built-file.js";
import { runProgram } from "../support/cli.js";
import { saved } from "../support/netlists.js";

function benchmarkOn(blif) {
  return runProgram(process.execPath, [builtFile("bench/abc.js"), dirname(saved("one.blif", blif))]);
}

test("the benchmark runs both tools on a folder, and counts each one's LUTs", async () => {
  const inputs = "a b c d e f g h";
  const { status, stdout } = await benchmarkOn(
    `.model m\n.inputs ${inputs}\n.outputs y\n.names ${inputs} y\n11111111 1\n.end\n`,
  );
  expect(stdout).toMatch(/one\.blif +parlut 2 LUTs, depth 2, .* ABC 2 LUTs, depth 2, /);
  expect(stdout).toMatch(/geometric means of 1: luts 1\.000, depth 1\.000/);
  expect(status).toBe(0);
});

test("it fails if parlut gives no netlist", async () => {
  const { status, stdout } = await benchmarkOn(".model m\n.inputs a\n.outputs y\n.names a y\n11 1\n.end\n");
  expect([status, stdout]).toEqual([1, expect.stringMatching(/parlut failed/)]);
});
