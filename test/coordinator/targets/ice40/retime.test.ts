import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readCheckpoint } from "../../../../coordinator/checkpoint/checkpoint.js";
import { compileBody, expectJsonAsSource } from "../../../support/ice40.js";
import { saved } from "../../../support/netlists.js";

/** Or else the registers behind the inputs would be held. */
const SYNCHRONOUS = "create_clock -period 1 clk\nset_input_delay -clock clk 0 i\nset_output_delay -clock clk 0 o\n";

/** Compiles with retiming alone, has Icarus judge the result, and returns the steps that the build kept. */
async function retimed(body) {
  const { folder, report } = await compileBody(body, [
    "--physical",
    "retime",
    "--sdc",
    saved("ports.sdc", SYNCHRONOUS),
  ]);
  await expectJsonAsSource(folder);
  expect(readFileSync(join(folder, "mapped.blif"), "utf8")).not.toMatch(/SB_/);
  const { steps } = await readCheckpoint(folder);
  const { before, after, device } = report.physical;
  const made = steps.filter((step) => step.kind === "register").map((step) => step.storage);
  return { steps, made, device, speedUp: before.periodPs / after.periodPs };
}

/** Rounds that each take a level of LUTs, since every bit is read by four others. */
function mixer(name, from, width, rounds) {
  const bit = (round, at) => `${round < 0 ? from : name + round}[${at % width}]`;
  const wires = Array.from({ length: rounds }, (_, round) => {
    const [a, b, c, d] = [0, 1, 3, 6].map((step) => (at) => bit(round - 1, at + step * (1 + 2 * round)));
    const bits = Array.from({ length: width }, (_, at) => `${a(at)} ^ (${b(at)} ? ${c(at)} : ~${d(at)})`);
    return `wire [${width - 1}:0] ${name}${round} = {${bits.join(", ")}};`;
  });
  return `${wires.join("\n")}\nwire [${width - 1}:0] ${name} = ${name}${rounds - 1};`;
}

test("registers that share an enable and a reset cross LUTs together, and their values follow", async () => {
  const { steps, made, speedUp } = await retimed(`
    reg [15:0] r = 16'h1234;
    always @(posedge clk) if (i[31]) r <= &i[30:28] ? 16'hc0de : i[15:0];
    ${mixer("m", "r", 16, 8)}
    assign o = m;`);
  expect(speedUp).toBeGreaterThan(1.2);
  expect(steps.some((step) => step.kind === "open")).toBe(false);
  expect(made.every(({ enable, reset }) => enable && reset)).toBe(true);
  expect(new Set(made.map(({ reset, initial }) => `${reset.value}${initial}`)).size).toBe(4);
});

test("enables that differ are opened into multiplexers, where that lets late registers move", async () => {
  const { steps, speedUp } = await retimed(`
    reg [3:0] left = 5, right = 0;
    always @(posedge clk) begin
      if (i[31]) left <= i[3:0];
      if (i[30]) right <= i[7:4];
    end
    wire [7:0] both = {left, right};
    wire [7:0] seed = {both[7], both[3], both[6], both[2], both[5], both[1], both[4], both[0]};
    reg [23:0] x = 0;
    always @(posedge clk) x <= i[29:6];
    wire [15:0] wide = {seed, x[7:0]};
    ${mixer("deep", "wide", 16, 12)}
    ${mixer("shallow", "x", 24, 4)}
    assign o = {deep, shallow[15:0]};`);
  expect(steps.filter((step) => step.kind === "open")).toHaveLength(8);
  expect(speedUp).toBeGreaterThan(1.2);
});

test("registers cross a carry chain forward as a group", async () => {
  const { speedUp, device } = await retimed(`
    reg [15:0] a = 16'h00ff, b = 16'h1001;
    always @(posedge clk) {a, b} <= i;
    wire [15:0] sum = a + b;
    ${mixer("m", "sum", 16, 5)}
    assign o = m;`);
  expect(device.carries).toBe(15);
  expect(speedUp).toBeGreaterThan(1.2);
});

test("registers cross a carry chain backward as a group, with operands that add up to their values", async () => {
  const { speedUp, device, made } = await retimed(`
    ${mixer("m", "i", 32, 4)}
    reg [15:0] sum = 16'h9c05;
    always @(posedge clk) sum <= &i[31:29] ? 16'h70f2 : m[15:0] - m[31:16];
    reg [15:0] shown = 0;
    always @(posedge clk) shown <= sum;
    assign o = shown;`);
  expect(device.carries).toBe(15);
  expect(made.some(({ reset }) => reset?.value === 1)).toBe(true);
  expect(speedUp).toBeGreaterThan(1.2);
});
