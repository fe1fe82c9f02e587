import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { route } from "../../bench/ice40/nextpnr.js";
import { parlut, scratchFolder } from "../support/cli.js";
import { compileBody, expectChipAsSource, succeed } from "../support/ice40.js";
import { saved } from "../support/netlists.js";

const EVERYTHING = `
  wire [7:0] a = i[7:0], b = i[15:8];
  reg [19:0] total = 20'h5a5a5;
  always @(posedge clk) if (&i[31:29]) total <= 20'h00f0f; else if (!i[28]) total <= total + i[19:0];
  reg [7:0] down = 8'h81;
  wire clear_n = i[27];
  always @(posedge clk or negedge clear_n) if (!clear_n) down <= 8'h33; else down <= down - 1;
  reg [3:0] late = 4'b0110;
  always @(negedge clk) if (i[23]) late <= total[19:16] ^ down[7:4];
  reg [7:0] memory [0:255];
  integer at;
  initial for (at = 0; at < 256; at = at + 1) memory[at] = at * 7;
  reg [7:0] word = 0;
  always @(posedge clk) begin
    if (i[22]) memory[{a[7:6], b[1:0], 4'd3}] <= b;
    word <= memory[{b[7:6], a[1:0], 3'd1, i[21]}];
  end
  // Three chains start on a[0] and b[0], and one takes its first carry from outside.
  wire [8:0] sum = a + b;
  wire [7:0] other = {i[23:17], a[0]} + b, third = {down[7:1], a[0]} + b, carried = total[7:0] + word + i[20];
  assign o = {late, sum, a < word, down[0], 1'b1, other ^ third, carried};`;

test("a routed design, read back from its bitstream, behaves as its source", async () => {
  const pcf = saved(
    "pins.pcf",
    "set_io clk J3\nset_io -pullup yes i[0] A16\nset_io o[31] B5 # an LED\nset_io gone R1\n",
  );
  const { folder, report, stderr } = await compileBody(EVERYTHING, ["--pcf", pcf]);
  expect(stderr).toMatch(/pins.pcf:4: the design has no port "gone"/);
  expect(stderr).toMatch(/ports with no set_io, such as "i\[1\]": 62/);
  expect(report.physical.device).toMatchObject({ rams: 1, pins: 65, clocks: 1 });
  expect(report.physical.device.carries).toBeGreaterThan(50);
  const pins = readFileSync(join(folder, "final.pcf"), "utf8").split("\n");
  expect(pins).toEqual(expect.arrayContaining(["set_io clk J3", "set_io -pullup yes i[0] A16", "set_io o[31] B5"]));

  expect(route(folder).misplaced).toEqual([]);
  await succeed("icepack", ["routed.asc", "top.bin"], folder);
  await succeed("iceunpack", ["top.bin", "unpacked.asc"], folder);
  saved("plain.pcf", pins.join("\n").replace("-pullup yes ", ""), folder);
  saved(
    "chip.v",
    await succeed("icebox_vlog", ["-c", "-s", "-d", "ct256", "-p", "plain.pcf", "unpacked.asc"], folder),
    folder,
  );
  await expectChipAsSource(folder);
});

test("the manual's example reaches a bitstream, at about the speed that was estimated", async () => {
  const example = fileURLToPath(new URL("../../examples/ice40/glow", import.meta.url));
  const folder = scratchFolder();
  const run = await parlut([
    "compile",
    `${example}.v`,
    "--arch",
    "ice40-hx8k",
    "--pcf",
    `${example}.pcf`,
    "-o",
    folder,
  ]);
  expect(run.status, run.stderr).toBe(0);
  expect(run.stderr).not.toMatch(/warning/);
  const { misplaced, megahertz } = route(folder);
  expect(misplaced).toEqual([]);
  const { periodPs } = JSON.parse(readFileSync(join(folder, "report.json"), "utf8"));
  expect(Math.abs(Math.log((megahertz * periodPs) / 1e6))).toBeLessThan(0.15);
  await succeed("icepack", ["routed.asc", "glow.bin"], folder);
  expect(statSync(join(folder, "glow.bin")).size).toBeGreaterThan(100_000);
});
