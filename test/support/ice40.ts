import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { parlut, runProgram, scratchFolder } from "./cli.js";
import { runYosys, saved } from "./netlists.js";

export const ON_ICE40 = ["--arch", "ice40-hx8k", "--effort", "fast"];

/** Every test design has these ports, so that one bench drives them all. */
export function topModule(body) {
  return `module top(input clk, input [31:0] i, output [31:0] o);\n${body}\nendmodule\n`;
}

export async function succeed(program, words, cwd) {
  const { status, stdout, stderr } = await runProgram(program, words, { cwd });
  expect(status, stderr).toBe(0);
  return stdout;
}

/** Compiles the body of a `top` through the command line. */
export async function compileBody(body, flags = []) {
  const folder = scratchFolder();
  const source = saved("top.v", topModule(body), folder);
  const { status, stderr } = await parlut(["compile", source, ...ON_ICE40, "--jobs", 1, "-o", folder, ...flags]);
  expect(status, stderr).toBe(0);
  return { folder, stderr, report: JSON.parse(readFileSync(join(folder, "report.json"), "utf8")) };
}

const BENCH = `
module bench;
  reg clk = 0;
  reg [31:0] i = 0;
  wire [31:0] wanted, found;
  top source(.clk(clk), .i(i), .o(wanted));
  chip built(.clk(clk), .i(i), .o(found));
  integer step, wrong = 0, changes = 0;
  reg [31:0] last = 0;
  initial begin
    for (step = 0; step < 1000; step = step + 1) begin
      // Bit 27 is seldom low, to serve as an asynchronous reset: one that is decoded would glitch.
      #1 i = $random & ~(1 << 27) | (step % 97 != 50) << 27;
      #1 clk = !clk;
      #1 wrong = wrong + (found !== wanted || ^wanted === 1'bx);
      changes = changes + (wanted !== last);
      last = wanted;
    end
    $display("%0d wrong, %0s", wrong, changes > 100 ? "lively" : "idle");
  end
endmodule`;

/** Icarus simulates top.v beside the module `chip` of chip.v from power-up, with Yosys's models of the primitives. */
export async function expectChipAsSource(folder) {
  saved("bench.v", BENCH, folder);
  await runYosys("write_file cells.v +/ice40/cells_sim.v", folder);
  const sources = ["bench.v", "top.v", "chip.v", "cells.v"];
  await succeed(
    "iverilog",
    ["-g2012", "-DNO_ICE40_DEFAULT_ASSIGNMENTS", "-s", "bench", "-o", "bench", ...sources],
    folder,
  );
  expect(await succeed("vvp", ["bench"], folder)).toBe("0 wrong, lively\n");
}

/** The same for final.json, without routing it. */
export async function expectJsonAsSource(folder) {
  await runYosys("read_json final.json; rename top chip; write_verilog -noattr chip.v", folder);
  await expectChipAsSource(folder);
}
