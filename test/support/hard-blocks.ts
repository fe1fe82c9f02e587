import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect } from "vitest";
import { compareWithSource } from "../../bench/simulate/compare.js";
import { parlut, scratchFolder } from "./cli.js";

export const FILTER = fileURLToPath(new URL("../../examples/filter.v", import.meta.url));

/** Compiles Verilog, given as text, for `k6frac` unless the flags name another architecture. */
export async function compileVerilog(text, flags = []) {
  const folder = scratchFolder();
  const source = join(folder, "design.v");
  writeFileSync(source, text);
  const output = join(folder, "build");
  const run = await parlut([
    "compile",
    source,
    "--arch",
    "k6frac",
    "--effort",
    "fast",
    "--jobs",
    1,
    "-o",
    output,
    ...flags,
  ]);
  expect(run.status, run.stderr).toBe(0);
  const read = (name) => readFileSync(join(output, name), "utf8");
  const report = JSON.parse(read("report.json"));
  const netlist = flags.includes("--stop-after") ? "mapped.blif" : "final.blif";
  const cells = (type) => read(netlist).match(new RegExp(`^\\.subckt ${type} `, "gm"))?.length ?? 0;
  return { source, output, netlist: join(output, netlist), read, report, cells };
}

/** Under Icarus Verilog, where at least half of the outputs must move. */
export async function expectAsSource({ source, netlist }, cycles = 300) {
  const { difference, moved, outputs } = await compareWithSource(source, netlist, { cycles });
  expect(difference).toBeUndefined();
  expect(moved).toBeGreaterThanOrEqual(outputs / 2);
}
