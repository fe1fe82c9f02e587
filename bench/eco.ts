/**
 * Seeds one to five errors in each design, and patches the design's build to match. Each compile and each patch is a
 * process of its own, and is timed in CPU seconds. Builds that are in the work folder already are used again.
 */
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join, parse } from "node:path";
import { parseArgs } from "node:util";
import type { Report } from "../coordinator/report/report.js";
import { messageOf } from "../shared/errors.js";
import { readDesign } from "../shared/formats/read.js";
import { prepareDesign } from "../shared/netlist/prepare.js";
import { builtFile } from "../shared/util/built-file.js";
import { mix, Random } from "../shared/util/random.js";
import { blifWithErrors } from "./eco/seed-errors.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    example: { type: "string" },
    work: { type: "string" },
    effort: { type: "string", default: "default" },
    errors: { type: "string", default: "1,2,3,4,5" },
    seed: { type: "string", default: "1" },
  },
});
if (!values.work || positionals.length === 0) {
  console.error(
    "usage: node dist/bench/eco.js --work FOLDER [--effort E] [--errors 1,2,…] [--seed N] [--example examples/soc] DESIGN…",
  );
  process.exit(2);
}

const PRINT_USAGE = "data:text/javascript,process.on('exit',()=>console.log(JSON.stringify(process.cpuUsage())))";

function cpuSeconds(words: string[]): number {
  const command = ["--import", PRINT_USAGE, builtFile("cli/main.js"), ...words];
  const lines = execFileSync(process.execPath, command, { encoding: "utf8", stdio: "pipe" }).trim().split("\n");
  const { user, system } = JSON.parse(lines[lines.length - 1]);
  return (user + system) / 1e6;
}

interface Result {
  differs: boolean;
  isLocal: boolean;
  moved: number;
  slower: number;
  speedUp: number;
}

const percent = (share: number): string => `${(100 * share).toFixed(2)}%`;

function compileOnce(files: string[], build: string): void {
  if (existsSync(`${build}.seconds`)) return;
  const seconds = cpuSeconds([
    "compile",
    ...files,
    "-o",
    build,
    "--effort",
    values.effort,
    "--jobs",
    "1",
    "--no-cache",
  ]);
  writeFileSync(`${build}.seconds`, String(seconds));
}

/** Nothing, if the patch does not fit the build's grid. */
function measure(build: string, files: string[], output: string): Result | undefined {
  let seconds: number;
  try {
    seconds = cpuSeconds(["eco", build, ...files, "-o", output]);
  } catch (error) {
    if (!messageOf(error).includes("has no room")) throw error;
    console.log(`${basename(output).padEnd(15)} no room`);
    return undefined;
  }
  const { eco, periodPs } = JSON.parse(readFileSync(join(output, "report.json"), "utf8")) as Required<Report>;
  const result = {
    differs: eco.differing.length > 0,
    isLocal: eco.recompiledCones === 0,
    moved: eco.moved / eco.atoms,
    slower: Number(periodPs) / eco.periodBeforePs - 1,
    speedUp: Number(readFileSync(`${build}.seconds`, "utf8")) / seconds,
  };
  console.log(
    `${basename(output).padEnd(15)} ${eco.differing.length} differ: LUTs ~${eco.lutsChanged} +${eco.lutsAdded} ` +
      `-${eco.lutsRemoved}, ${result.isLocal ? "local" : "recompiled"}, moved ${percent(result.moved)}, ` +
      `period ${percent(result.slower)}, ${seconds.toFixed(1)} s, ${result.speedUp.toFixed(1)}x`,
  );
  return result;
}

/** Turns the example processor's OR into a NOR, in its Verilog. Both versions go through Yosys. */
function editExample(folder: string, work: string): Result | undefined {
  const sources = (at: string): string[] =>
    readdirSync(at).flatMap((name) => (name.endsWith(".v") ? join(at, name) : []));
  const [build, edited] = [join(work, "example"), join(work, "example-source")];
  compileOnce(sources(folder), build);
  cpSync(folder, edited, { recursive: true });
  writeFileSync(
    join(edited, "cpu.v"),
    readFileSync(join(folder, "cpu.v"), "utf8").replace("<= a | b;", "<= ~(a | b);"),
  );
  return measure(build, sources(edited), `${build}-edited`);
}

mkdirSync(values.work, { recursive: true });
const results = values.example ? [editExample(values.example, values.work)] : [];
for (const file of positionals) {
  const build = join(values.work, parse(file).name);
  compileOnce([file], build);
  const design = prepareDesign(await readDesign([file], { warn: (): void => {} }));
  for (const errors of values.errors.split(",").map(Number)) {
    const output = `${build}-${errors}`;
    // Each design has its own stream, so that they do not all get the same kinds of error.
    const random = new Random(mix(Number(values.seed)) + 8 * design.logic.size + errors);
    writeFileSync(`${output}.blif`, blifWithErrors(design, errors, random));
    results.push(measure(build, [`${output}.blif`], output));
  }
}
const cases = results.filter((result): result is Result => result?.differs === true);
const refused = results.filter((result) => !result).length;
const mean = (of: (result: Result) => number): number =>
  cases.reduce((sum, result) => sum + of(result), 0) / cases.length;
console.log(
  `${cases.length} patches proved, ${refused} refused; local ${percent(cases.filter((it) => it.isLocal).length / (cases.length + refused))}; on average moved ` +
    `${percent(mean((it) => it.moved))}, period ${percent(mean((it) => it.slower))}, ` +
    `${Math.exp(mean((it) => Math.log(it.speedUp))).toFixed(1)}x faster (geometric)`,
);
