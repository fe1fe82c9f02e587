/** Runs a design's Verilog and its `final.blif` on the same stimulus, in a simulator that is not parlut's. */
import { execFile } from "node:child_process";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { promisify } from "node:util";
import { readMappedDesign } from "../../shared/formats/read.js";
import { netlistModel, PRIMITIVE_MODELS, sourceWrapper } from "./models.js";
import { type StimulusOptions, stimulusFor, testbenchFor } from "./stimulus.js";

export interface SimulationOptions extends StimulusOptions {
  /** Verilator starts every register at 0, as parlut does; under Icarus an unknown output is skipped. */
  simulator?: "icarus" | "verilator";
  /** A file with the primitives' models, in place of ours. */
  library?: string;
}

export interface Comparison {
  outputs: number;
  /** The outputs that were seen at both values. */
  moved: number;
  compared: number;
  /** The first, if there is any. */
  difference?: { cycle: number; output: string };
}

/** Compiling takes far longer than running, so nothing is optimised. */
const VERILATOR_FLAGS = `--binary -Wno-fatal -Wno-lint -Wno-style -Wno-BLKANDNBLK -Wno-CONTASSREG
  --x-assign 0 --x-initial 0 --default-language 1364-2005 --output-split 300000 --output-split-cfuncs 400
  -fno-gate -fno-dfg -fno-reorder -fno-combine -fno-life -fno-localize -fno-subst -fno-merge-cond
  -MAKEFLAGS OPT_FAST=-O0 -MAKEFLAGS OPT_GLOBAL=-O0`;

async function run(folder: string, program: string, words: string[]): Promise<string[]> {
  const { stdout } = await promisify(execFile)(program, words, { cwd: folder, maxBuffer: 2 ** 28 });
  return stdout.split("\n").filter((line) => line.startsWith("="));
}

async function simulate(folder: string, simulator: string, files: string[]): Promise<string[]> {
  if (simulator === "verilator") {
    await run(folder, "verilator", [...VERILATOR_FLAGS.split(/\s+/), "--top-module", "bench", ...files]);
    return run(folder, join(folder, "obj_dir", "Vbench"), []);
  }
  await run(folder, "iverilog", ["-s", "bench", "-o", "bench.vvp", ...files]);
  return run(folder, "vvp", ["-n", "bench.vvp"]);
}

export async function compareWithSource(
  source: string,
  netlist: string,
  options: SimulationOptions,
): Promise<Comparison> {
  const { cycles, simulator = "icarus", library } = options;
  const result = await readMappedDesign(netlist, { warn: (): void => {} });
  const folder = await mkdtemp(join(tmpdir(), "parlut-simulate-"));
  try {
    const files = {
      "stimulus.txt": stimulusFor(result, options).join("\n"),
      "bench.v": testbenchFor(result, cycles),
      "models.v": PRIMITIVE_MODELS,
      "wrapper.v": sourceWrapper(result),
      // Synthesis ignores a list of levels, so one that leaves a signal out would differ under any compiler.
      "source.v": (await readFile(source, "latin1")).replace(/always\s*@\s*\((?![^)]*edge)[^)]*\)/g, "always @*"),
      "netlist.v": netlistModel(result),
    };
    for (const [name, text] of Object.entries(files)) await writeFile(join(folder, name), text);
    const sources = ["bench.v", "wrapper.v", "netlist.v", "source.v", `-I${dirname(resolve(source))}`];
    const models = [simulator === "icarus" ? "-l" : "-v", library ? resolve(library) : "models.v"];
    const lines = await simulate(folder, simulator, [...sources, ...models]);
    if (lines.length !== cycles) throw new Error("the simulation stopped early");
    const [wanted, got] = [1, 2].map((side) => lines.map((line) => line.split(" ")[side]));

    const comparison: Comparison = { outputs: result.outputs.length, moved: 0, compared: 0 };
    for (const [at, { name }] of result.outputs.entries()) {
      const column = (lines: string[]): string[] => lines.map((line) => line[line.length - 1 - at]);
      const [values, ours] = [column(wanted), column(got)];
      const isKnown = (value: string): boolean => value === "0" || value === "1";
      comparison.moved += Number(values.includes("0") && values.includes("1"));
      comparison.compared += values.filter(isKnown).length;
      const cycle = values.findIndex((value, index) => isKnown(value) && value !== ours[index]);
      if (cycle >= 0 && cycle < (comparison.difference?.cycle ?? cycles))
        comparison.difference = { cycle, output: name };
    }
    return comparison;
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
