import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compile, InputError } from "../../index.js";
import { builtFile } from "../../shared/util/built-file.js";
import { parlut, runProgram, scratchFolder } from "../support/cli.js";
import { EXAMPLE } from "../support/compile.js";
import { accumulator } from "../support/designs.js";

function workspace(text = accumulator(24)) {
  const folder = scratchFolder();
  const design = join(folder, "design.blif");
  writeFileSync(design, text);
  return { folder, design, output: join(folder, "out") };
}

const contentsOf = (folder) => readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "latin1")]);

async function abcSays(script) {
  return (await runProgram("berkeley-abc", ["-q", script])).stdout;
}

test("the example splits into several proved partitions, and ABC agrees with the result", async () => {
  const output = scratchFolder();
  const run = await parlut(["compile", EXAMPLE, "-o", output, "--stop-after", "map", "--json"]);
  const report = JSON.parse(run.stdout);
  expect(report).toEqual(JSON.parse(readFileSync(join(output, "report.json"), "utf8")));
  expect(report.synthesis.rounds[0].partitions).toBeGreaterThan(2);
  expect(report.jobs.proved).toBe(report.jobs.total);
  expect(report.luts).toBeLessThan(report.synthesis.cover.luts);
  expect(await abcSays(`cec ${EXAMPLE} ${join(output, "mapped.blif")}`)).toContain("Networks are equivalent");
});

test.each(["k6n10", "k4n4"])(
  "a whole compile for %s writes the contract's files, and keeps the behaviour",
  async (arch) => {
    const { design, output } = workspace();
    const run = await parlut(["compile", design, "-o", output, "--arch", arch, "--partition-size", 60]);
    expect([run.status, run.stdout]).toEqual([0, expect.stringMatching(/^acc: \d+ LUTs.*\n.* period \d+ ps/)]);
    expect(run.stderr).toMatch(/\] partition\n[\s\S]*\] place\n/);
    const [mapped, final] = ["mapped.blif", "final.blif"].map((name) => join(output, name));
    expect(readFileSync(mapped, "utf8")).toMatch(/^\.latch \S+ q0 re clk 1$/m);
    expect(readFileSync(join(output, "final.fplace"), "utf8")).toMatch(/^# grid \d+ \d+$/m);
    expect(await abcSays(`dsec ${mapped} ${final}`)).toContain("Networks are equivalent");
  },
);

test("the goals trade LUTs against depth", async () => {
  const { design, output } = workspace(accumulator(48));
  const figures = (goal) => compile(design, { output, goal, stopAfter: "map", cache: false });
  const [area, depth] = [await figures("area"), await figures("depth")];
  expect(area.luts).toBeLessThan(depth.luts);
  expect(depth.depth).toBeLessThan(area.depth / 2);
});

test("bad input is named by file and line, and leaves an earlier run's files as they were", async () => {
  const { design, output } = workspace();
  expect((await parlut(["compile", design, "-o", output, "--effort", "fast"])).status).toBe(0);
  const before = contentsOf(output);
  expect((await parlut(["compile", design, "-o", output, "--effort", "fast", "--grid", "3x3"])).status).toBe(1);
  writeFileSync(design, ".model m\n.inputs a b\n.outputs y\n.names a b y\n1 1\n.end\n");
  const run = await parlut(["compile", design, "-o", output]);
  expect([run.status, run.stdout]).toEqual([2, ""]);
  expect(run.stderr).toContain(`${design}:5: `);
  expect(contentsOf(output)).toEqual(before);
});

test("a run removes only the files that the last one wrote, and never replaces its own input", async () => {
  const { design, output } = workspace();
  mkdirSync(output);
  writeFileSync(join(output, "final.v"), "the user's own");
  await compile(design, { output, effort: "fast", cache: false });
  const mapped = join(output, "mapped.blif");
  await expect(compile(mapped, { output, cache: false })).rejects.toThrow(/is an input/);
  expect((await parlut(["place", mapped, "-o", output, "--physical", "none"])).status).toBe(0);
  await compile(design, { output, effort: "fast", stopAfter: "map", cache: false });
  expect(readdirSync(output).sort()).toEqual(["final.v", "mapped.blif", "report.html", "report.json"]);
});

test.each([
  [["--goal", "speed"], /balanced, area, depth/],
  [["-k", "4"], /needs --stop-after map/],
  [["--engines", "bdds"], /"bdds" is not one of/],
])("the flags %s are refused with exit 2", async (flags, message) => {
  const { design, output } = workspace();
  const run = await parlut(["compile", design, "-o", output, ...flags]);
  expect([run.status, run.stderr, existsSync(output)]).toEqual([2, expect.stringMatching(message), false]);
});

test("the library checks its options, reports its stages, and can be aborted", async () => {
  const { design, output } = workspace();
  await expect(compile(design, { output, grid: { width: 1, height: 9 } })).rejects.toThrow(InputError);
  const controller = new AbortController();
  const stages = [];
  const onEvent = (event) =>
    event.kind === "stage" && stages.push(event.stage) && event.stage === "work" && controller.abort();
  await expect(compile(design, { output, cache: false, signal: controller.signal, onEvent })).rejects.toThrow(/abort/i);
  expect([stages, existsSync(output)]).toEqual([["read", "cover", "partition", "budget", "work"], false]);
});

test("a terminal gets a progress bar", async () => {
  const { design, output } = workspace();
  const env = { TERM: "xterm", NODE: process.execPath, MAIN: builtFile("cli/main.js"), DESIGN: design, OUT: output };
  const command = '"$NODE" "$MAIN" compile "$DESIGN" -o "$OUT" --no-cache --stop-after map';
  const run = await runProgram("script", ["-qec", command, "/dev/null"], { env });
  expect(run.stdout).toMatch(/work +\[[-=]+\] \d+%[\s\S]*acc: \d+ LUTs/);
});

test("--imap maps in each of the paper's modes, and with edge delays", async () => {
  const { design, output } = workspace(accumulator(24));
  const mapped = async (...flags) => {
    const run = await parlut(["compile", design, "-o", output, "--stop-after", "map", "--json", "--imap", ...flags]);
    expect(await parlut(["verify", design, join(output, "mapped.blif")])).toMatchObject({ status: 0 });
    return { ...JSON.parse(run.stdout), text: readFileSync(join(output, "mapped.blif"), "utf8") };
  };
  const [depth, area, single] = [await mapped("depth"), await mapped("area"), await mapped("duplication-free")];
  expect(depth.jobs.total).toBe(0);
  expect(depth.depth).toBeLessThan(single.depth);
  expect(area.luts).toBeLessThan(single.luts);
  expect((await mapped("depth", "--fanout-delay", "100")).text).not.toBe(depth.text);
  expect(await parlut(["compile", design, "-o", output, "--fanout-delay", "5"])).toMatchObject({ status: 2 });
});

test("--regions reaches the placer", async () => {
  const { design, output } = workspace(accumulator(400));
  const placement = async (mode) => {
    await parlut(["compile", design, "-o", output, "--imap", "area", "--physical", "none", "--regions", mode]);
    return readFileSync(join(output, "final.fplace"), "utf8");
  };
  expect(await placement("on")).not.toBe(await placement("off"));
});

test("a design that just misses its grid is mapped again for area, unless depth was asked for", async () => {
  const { folder, output } = workspace();
  const design = join(folder, "parity.v");
  writeFileSync(design, "module top(input [39:0] a, b, output y); wire [39:0] s = a + b; assign y = ^s; endmodule");
  const options = { output, grid: { width: 5, height: 5 }, effort: "fast", physical: [], jobs: 1, cache: false };
  const { clusters, warnings } = await compile(design, options);
  expect(clusters).toBeLessThanOrEqual(9);
  expect(warnings.join()).toMatch(/mapped again with --goal area/);
  await expect(compile(design, { ...options, goal: "depth" })).rejects.toThrow(/does not fit a 5x5 grid/);
});
