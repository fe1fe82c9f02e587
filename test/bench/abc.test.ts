import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";

function benchmarkOn(blif) {
  const folder = mkdtempSync(join(tmpdir(), "parlut-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "one.blif"), blif);
  return spawnSync(process.execPath, ["dist/bench/abc.js", folder], { encoding: "utf8" });
}

test("the benchmark runs both tools on a folder, and counts each one's LUTs", () => {
  const inputs = "a b c d e f g h";
  const { status, stdout } = benchmarkOn(
    `.model m\n.inputs ${inputs}\n.outputs y\n.names ${inputs} y\n11111111 1\n.end\n`,
  );
  expect(stdout).toMatch(/one\.blif +parlut 2 LUTs, depth 2, .* ABC 2 LUTs, depth 2, /);
  expect(stdout).toMatch(/geometric means of 1: luts 1\.000, depth 1\.000/);
  expect(status).toBe(0);
});

test("it fails if parlut gives no netlist", () => {
  const { status, stdout } = benchmarkOn(".model m\n.inputs a\n.outputs y\n.names a y\n11 1\n.end\n");
  expect([status, stdout]).toEqual([1, expect.stringMatching(/parlut failed/)]);
});
