import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { blifWithErrors } from "../../../bench/eco/seed-errors.js";
import { place } from "../../../coordinator/compile.js";
import { eco } from "../../../coordinator/eco/eco.js";
import { writeBlif } from "../../../shared/formats/blif/writer.js";
import { readDesign } from "../../../shared/formats/read.js";
import { compareBehaviour } from "../../../shared/logic/simulation/compare-behaviour.js";
import { Random } from "../../../shared/util/random.js";
import { parlut, scratchFolder } from "../../support/cli.js";
import { QUIET, runAbc, saved } from "../../support/netlists.js";
import { randomPipeline } from "../../support/sequential.js";

const FIXTURE = fileURLToPath(new URL("../../fixtures/checkpoint-1", import.meta.url));
const read = (file) => readDesign([file], QUIET);
const text = (folder, name) => readFileSync(join(folder, name), "latin1");
const sites = (folder) => text(folder, "final.fplace").split("\n").sort();

async function patched(build, file, options = {}) {
  const output = scratchFolder();
  const report = await eco(build, file, { output, ...options });
  for (const name of ["mapped.blif", "final.blif"]) {
    const difference = compareBehaviour(await read(file), await read(join(output, name)), { steps: 60, seed: 2 });
    expect(difference, name).toBeUndefined();
  }
  return { ...report, output };
}

async function pipelineBuild(seed, options = {}) {
  const file = saved("pipeline.blif", writeBlif(randomPipeline(seed, { stages: 5, width: 8 })));
  const output = scratchFolder();
  const report = await place(file, {
    output,
    effort: "fast",
    arch: "k4n4",
    grid: { width: 14, height: 14 },
    ...options,
  });
  return { ...report, file, output };
}

test("an unchanged design moves nothing, retiming included", async () => {
  const build = await pipelineBuild(2);
  expect(build.physical.trials.some((trial) => trial.kept && trial.change === "retime")).toBe(true);
  const result = await patched(build.output, build.file);
  expect(result.eco).toMatchObject({ differing: [], lutsChanged: 0, lutsAdded: 0, moved: 0 });
  expect(result.periodPs).toBe(build.periodPs);
  expect(sites(result.output)).toEqual(sites(build.output));
});

test.each([2, 3, 4])(
  "one change follows another, ABC agrees, and the old build stays as it was (seed %i)",
  async (seed) => {
    let { output, file } = await pipelineBuild(seed);
    let differing = 0;
    for (const errors of [1, 3, 5]) {
      file = saved("changed.blif", blifWithErrors(await read(file), errors, new Random(10 * seed + errors)));
      const contents = (folder) => readdirSync(folder).map((name) => text(folder, name));
      const before = contents(output);
      const result = await patched(output, file);
      expect(contents(output)).toEqual(before);
      expect(result.warnings.join()).not.toMatch(/does not carry over/);
      expect(await runAbc(`cec ${file} mapped.blif`, result.output)).toMatch(/are equivalent/);
      const old = new Set(sites(output));
      expect(result.eco.moved).toBe(sites(result.output).filter((line) => !old.has(line)).length);
      differing += result.eco.differing.length;
      output = result.output;
    }
    expect(differing).toBeGreaterThan(0);
  },
);

test("the version 1 checkpoint opens, and gives the same bytes each time", async () => {
  const file = join(FIXTURE, "changed.blif");
  const [first, second] = [await patched(FIXTURE, file), await patched(FIXTURE, file)];
  expect(first.eco.differing.length).toBeGreaterThan(0);
  expect(first.eco.recompiledCones).toBe(0);
  for (const name of ["mapped.blif", "final.blif", "final.fplace", "checkpoint.bin"])
    expect(text(second.output, name) === text(first.output, name), name).toBe(true);
});

const COUNTER = `module top(input clk, input [7:0] a, b, input mode, output reg [7:0] sum = 0, output odd);
  reg stuck = 0, seen = 0;
  always @(posedge clk) begin sum <= mode ? a ^ b : sum + a; stuck <= stuck & mode; seen <= ^b; end
  assign odd = seen | stuck;
endmodule`;

test("a Verilog edit may add and remove ports and registers, and wake a swept one", async () => {
  const [build, output] = [scratchFolder(), scratchFolder()];
  const flags = ["-o", build, "--effort", "fast", "--jobs", 1, "--grid", "6x6"];
  expect((await parlut(["compile", saved("top.v", COUNTER), ...flags])).status).toBe(0);
  const edited = COUNTER.replace("input mode,", "input wake, output reg [1:0] count = 1,")
    .replace("mode ? a ^ b : sum + a;", "sum + a; count <= count + wake;")
    .replace("stuck & mode; seen <= ^b;", "stuck | wake;")
    .replace("seen | stuck", "b[0] | stuck");
  const file = saved("top.v", edited);
  const { status, stdout, stderr } = await parlut(["eco", build, file, "-o", output]);
  expect(status, stderr).toBe(0);
  expect(stdout).toMatch(/LUTs changed.*\n.*moved.*period \d+ ps before/);
  expect(text(output, "final.fplace")).toMatch(/^wake /m);
  expect(text(output, "final.fplace")).not.toMatch(/^mode /m);
  expect((await parlut(["verify", file, join(output, "final.blif")])).status).toBe(0);
});

test("a design with nothing in common is recompiled and says so, or is refused for want of room", async () => {
  const build = await pipelineBuild(1);
  const other = saved(
    "other.v",
    "module top(input [4:0] a, b, output y); wire [9:0] p = a * b; assign y = p[5]; endmodule",
  );
  const result = await patched(build.output, other);
  expect(result.eco.recompiledCones).toBeGreaterThan(0);
  expect(result.warnings.join()).toMatch(/recompiled/);
  const large = saved("large.v", "module top(input [299:0] a, output y); assign y = ^a; endmodule");
  await expect(eco(build.output, large, { output: scratchFolder() })).rejects.toMatchObject({ exitStatus: 1 });
});

test("a change that outgrows a grid that the user did not choose is compiled afresh, and says so", async () => {
  const build = await pipelineBuild(1, { grid: undefined });
  const large = saved("large.v", "module top(input [299:0] a, output y); assign y = ^a; endmodule");
  const result = await patched(build.output, large);
  expect(result.eco.recompiledAll).toBe(true);
  expect(result.warnings.join()).toMatch(/no room.*compiled afresh/);
  expect((await patched(result.output, large)).eco).toMatchObject({ recompiledAll: false, moved: 0 });
});

test("a build with timing constraints needs them again", async () => {
  const sdc = saved("clock.sdc", "create_clock -period 2 [get_ports clk]\n");
  const build = await pipelineBuild(2, { sdc });
  await expect(eco(build.output, build.file, { output: scratchFolder() })).rejects.toThrow(/--sdc/);
  expect((await patched(build.output, build.file, { sdc })).eco.moved).toBe(0);
});

test.each([
  ["a flipped bit", (bytes) => bytes.map((byte, at) => (at === 300 ? byte ^ 1 : byte)), /damaged \(its checksum/],
  ["a cut", (bytes) => bytes.subarray(0, 500), /damaged/],
  ["nothing in it", () => "", /damaged/],
  ["a later version", () => "parlut checkpoint 3 anything", /has version 3.*newer parlut/],
])("a checkpoint with %s is refused", async (_, spoil, message) => {
  const build = scratchFolder();
  writeFileSync(join(build, "checkpoint.bin"), spoil(readFileSync(join(FIXTURE, "checkpoint.bin"))));
  const attempt = eco(build, join(FIXTURE, "changed.blif"), { output: join(build, "next") });
  await expect(attempt).rejects.toMatchObject({ exitStatus: 2, message: expect.stringMatching(message) });
  expect(readdirSync(build)).toEqual(["checkpoint.bin"]);
});

test("a missing checkpoint, and the earlier build as the output, are refused", async () => {
  const [build, file] = [scratchFolder(), join(FIXTURE, "changed.blif")];
  await expect(eco(build, file, { output: scratchFolder() })).rejects.toThrow(/checkpoint.bin: cannot be read/);
  cpSync(FIXTURE, build, { recursive: true });
  await expect(eco(build, file, { output: `${build}/.` })).rejects.toThrow(/never changed/);
});
