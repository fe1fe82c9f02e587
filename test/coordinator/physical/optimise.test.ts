import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { implement } from "../../../coordinator/implement.js";
import { Monitor } from "../../../coordinator/monitor.js";
import { K4N4, K6N10 } from "../../../shared/device/built-in.js";
import { writeBlif } from "../../../shared/formats/blif/writer.js";
import { parlut, runProgram, scratchFolder } from "../../support/cli.js";
import { chain, designFrom, differenceOf, fileWith, randomPipeline } from "../../support/sequential.js";

const blifOf = (design) => [...writeBlif(design)].join("");
const run = (design, options = {}) =>
  implement(design, { arch: K6N10, seed: 1, effort: "fast", ...options }, new Monitor());

test.each([["retime"], ["shannon"], ["decompose"], ["retime", "shannon", "decompose"]].map((it) => [it]))(
  "%s makes the legal placement faster within its area, and ABC finds the behaviour the same",
  async (physical) => {
    const design = randomPipeline(5, { width: 24, stages: 2, lutSize: 3, feedback: false });
    const result = await run(design, { physical, arch: K4N4 });
    const { before, after, trials } = result.statistics;
    expect(after.periodPs).toBeLessThan(before.periodPs);
    expect(after.luts).toBeLessThanOrEqual(1.04 * before.luts);
    const kept = new Set(trials.filter((trial) => trial.kept).map((trial) => trial.change));
    expect(kept.has("retime")).toBe(physical.includes("retime"));
    expect(kept.has("restructure")).toBe(`${physical}` !== "retime");

    const [first, second] = [design, result.design].map((it) => fileWith("netlist.blif", blifOf(it)));
    const zeroed = (path) => `read ${path}; strash; zero; write_blif ${path}`;
    const { stdout } = await runProgram("berkeley-abc", [
      "-q",
      `${zeroed(first)}; ${zeroed(second)}; dsec ${first} ${second}`,
    ]);
    expect(stdout).toContain("Networks are equivalent");
  },
);

test("two clocks, resets and enables survive the whole loop, which never slows a design and always repeats", async () => {
  const kindOf = (stage, random) => ({
    clock: stage < 3 ? "clk" : "clk2",
    [random.below(2) ? "clear" : "preset"]: "rst",
    ...(stage % 3 === 1 && { enable: random.below(2) ? "en" : "en2" }),
  });
  for (let seed = 0; seed < 8; seed++) {
    const options = { arch: seed % 2 ? K4N4 : K6N10, seed };
    const design = randomPipeline(seed, { stages: 5, width: 6, feedback: seed > 5, kindOf });
    const [result, again] = [await run(design, options), await run(design, options)];
    expect(differenceOf(design, result.design)).toBeUndefined();
    expect(result.periodPs).toBeLessThanOrEqual(result.statistics.before.periodPs);
    expect([blifOf(again.design), ...again.placement]).toEqual([blifOf(result.design), ...result.placement]);
  }
});

const unbalanced = designFrom({
  inputs: ["clk", "x"],
  outputs: ["q"],
  registers: { start: { data: "x" }, middle: { data: "n12" }, q: { data: "middle" } },
  luts: chain("n", "start", 12),
});

test.each([
  ["", false],
  ["set_dont_touch [get_cells {start middle}]", true],
  ["set_multicycle_path 2 -from start -to middle", true],
])("with the constraint '%s', a register's staying is %s", async (line, stays) => {
  const sdc = fileWith("a.sdc", `create_clock -period 2 clk\n${line}`);
  const { design, statistics } = await run(unbalanced, { sdc, physical: ["retime"] });
  expect(design.registers.some(({ name }) => name === "middle")).toBe(stays);
  expect(statistics.timing[0].paths[0].delayPs > 4000).toBe(stays);
});

test("retiming serves the tightest constraint", async () => {
  const design = designFrom({
    inputs: ["clk", "x"],
    outputs: ["b6"],
    registers: { q: { data: "a6" } },
    luts: { ...chain("a", "x", 6), ...chain("b", "q", 6) },
  });
  const lutsBefore = async (input, output) => {
    const delays = `set_input_delay -clock clk ${input} x\nset_output_delay -clock clk ${output} b6`;
    const result = await run(design, {
      sdc: fileWith("a.sdc", `create_clock -period 5 clk\n${delays}`),
      physical: ["retime"],
    });
    const { logic, registers } = result.design;
    return logic.levels()[logic.outputs[registers[0].data]];
  };
  expect(await lutsBefore(3, 0)).toBeLessThan(4);
  expect(await lutsBefore(0, 3)).toBeGreaterThan(8);
});

test("parlut place reports a missed clock and its worst path, and refuses an unsupported command", async () => {
  const [blif, folder] = [fileWith("a.blif", blifOf(unbalanced)), scratchFolder()];
  const place = (text) => parlut(["place", blif, "-o", folder, "--physical", "none", "--sdc", fileWith("a.sdc", text)]);
  const missed = await place("create_clock -name core -period 2 [get_ports clk]");
  expect(missed.status, missed.stderr).toBe(0);
  expect(missed.stderr).toMatch(/Clock core \(2000 ps\): missed at 1 of 2 endpoints, worst slack -\d+ ps/);
  const report = readFileSync(join(folder, "timing.txt"), "utf8");
  expect(report).toMatch(/start \(core\) -> middle \(core\): \d+ ps, slack -\d+ ps\n.*start\n.*n1\n/);

  const refused = await place("create_clock -period 2 clk\nset_timing_derate 3 q");
  expect(refused).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("a.sdc:2: set_timing_derate is not a supported command"),
  });
  expect(readFileSync(join(folder, "timing.txt"), "utf8")).toBe(report);
});
