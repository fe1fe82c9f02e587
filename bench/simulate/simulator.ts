/** Builds and runs a test bench under Verilator or Icarus Verilog. */
import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { copyFile, mkdir, mkdtemp, readFile, rename, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { PRIMITIVE_MODELS } from "./models.js";

export interface SimulatorOptions {
  /** Verilator starts every register at 0, as parlut does; under Icarus an unknown output is skipped. */
  simulator?: "icarus" | "verilator";
  /** A file with the primitives' models, in place of ours. */
  library?: string;
  /** A folder that keeps the simulator's programs, so that the same Verilog is built once for any stimulus. */
  cache?: string;
}

export interface Testbench {
  /** The text of each file. The top module is `bench`. */
  verilog: string[];
  /** Where `include` looks. */
  includes?: string;
}

/** Compiling takes far longer than running, so nothing is optimised. */
const VERILATOR_FLAGS = `--binary -Wno-fatal -Wno-lint -Wno-style -Wno-BLKANDNBLK -Wno-CONTASSREG
  --x-assign 0 --x-initial 0 --default-language 1364-2005 --output-split 300000 --output-split-cfuncs 400
  -fno-gate -fno-dfg -fno-reorder -fno-combine -fno-life -fno-localize -fno-subst -fno-merge-cond
  -MAKEFLAGS OPT_FAST=-O0 -MAKEFLAGS OPT_GLOBAL=-O0 --top-module bench -o ../program -v models.v`.split(/\s+/);
const ICARUS_FLAGS = "-s bench -o program -l models.v".split(" ");

async function run(folder: string, program: string, words: string[]): Promise<string> {
  return (await promisify(execFile)(program, words, { cwd: folder, maxBuffer: 2 ** 28 })).stdout;
}

/** Returns the program's path. */
async function build(folder: string, { verilog, includes }: Testbench, options: SimulatorOptions): Promise<string> {
  const { simulator, library, cache } = options;
  const [compiler, flags] = simulator === "verilator" ? ["verilator", VERILATOR_FLAGS] : ["iverilog", ICARUS_FLAGS];
  const models = library ? await readFile(library, "latin1") : PRIMITIVE_MODELS;
  const key = createHash("sha256")
    .update(JSON.stringify([flags, models, verilog]))
    .digest("hex");
  // The key does not cover included files.
  const kept = cache && !verilog.some((text) => /^\s*`include/m.test(text)) ? resolve(cache, key) : undefined;
  if (kept && existsSync(kept)) return kept;
  const names = verilog.map((_, at) => `file${at}.v`);
  await writeFile(join(folder, "models.v"), models);
  for (const [at, name] of names.entries()) await writeFile(join(folder, name), verilog[at]);
  await run(folder, compiler, [...names, ...flags, `-I${includes ?? folder}`]);
  const program = join(folder, "program");
  if (kept) {
    await mkdir(cache as string, { recursive: true });
    await copyFile(program, `${kept}.${process.pid}`);
    await rename(`${kept}.${process.pid}`, kept);
  }
  return program;
}

/** A line of output bits for each line of the stimulus, the last output first. */
export async function traceOf(bench: Testbench, stimulus: string[], options: SimulatorOptions): Promise<string[]> {
  const folder = await mkdtemp(join(tmpdir(), "parlut-simulate-"));
  try {
    const program = await build(folder, bench, options);
    await writeFile(join(folder, "stimulus.txt"), `${stimulus.join("\n")}\n`);
    const printed = await (options.simulator === "verilator"
      ? run(folder, program, [])
      : run(folder, "vvp", ["-n", program]));
    const trace = printed.split("\n").flatMap((line) => (line.startsWith("= ") ? [line.slice(2)] : []));
    if (trace.length !== stimulus.length) throw new Error("the simulation stopped early");
    return trace;
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
