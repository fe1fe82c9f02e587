/** Runs a design's Verilog and its `final.blif` on the same stimulus, in simulators that are not parlut's. */
import { execFile } from "node:child_process";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { readMappedDesign } from "../../shared/formats/read.js";
import { netlistModel, PRIMITIVE_MODELS, sourceWrapper } from "./models.js";
import { stimulusFor, testbenchFor } from "./stimulus.js";

export interface SimulationOptions {
  cycles: number;
  seed?: number;
  /** For the source. Verilator starts every register at 0, as parlut does; under Icarus an unknown output is skipped. */
  simulator?: "icarus" | "verilator";
  /** A file with the primitives' models for the source, in place of ours. */
  library?: string;
  held?: Map<string, bigint>;
}

export interface Comparison {
  outputs: number;
  /** The outputs that were seen at both values. */
  moved: number;
  compared: number;
  /** The first, if there is any. */
  difference?: { cycle: number; output: string };
}

const VERILATOR_FLAGS =
  "--binary -Wno-fatal -Wno-lint -Wno-style -Wno-BLKANDNBLK --x-assign 0 --x-initial 0 --default-language 1364-2005 -MAKEFLAGS OPT_FAST=-O0 -MAKEFLAGS OPT_GLOBAL=-O0";

async function run(folder: string, program: string, words: string[]): Promise<string[]> {
  const { stdout } = await promisify(execFile)(program, words, { cwd: folder, maxBuffer: 2 ** 28 });
  return stdout.split("\n").filter((line) => line.startsWith("="));
}

async function simulate(folder: string, simulator: string, files: string[]): Promise<string[]> {
  if (simulator === "verilator") {
    await run(folder, "verilator", [...VERILATOR_FLAGS.split(" "), "--top-module", "bench", ...files]);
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
  const { cycles, seed = 1, simulator = "icarus", library, held = new Map() } = options;
  const result = await readMappedDesign(netlist, { warn: (): void => {} });
  const folder = await mkdtemp(join(tmpdir(), "parlut-simulate-"));
  try {
    const files = {
      "stimulus.txt": stimulusFor(result, cycles, seed, held).join("\n"),
      "bench.v": testbenchFor(result, cycles),
      "models.v": PRIMITIVE_MODELS,
      "source.v": sourceWrapper(result),
      "netlist.v": netlistModel(result),
    };
    for (const [name, text] of Object.entries(files)) await writeFile(join(folder, name), text);
    const models = [simulator === "icarus" ? "-l" : "-v", library ? resolve(library) : "models.v"];
    const wanted = await simulate(folder, simulator, ["bench.v", "source.v", resolve(source), ...models]);
    const got = await simulate(folder, "icarus", ["bench.v", "netlist.v", "models.v"]);
    if (wanted.length !== cycles || got.length !== cycles) throw new Error("a simulation stopped early");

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
