/**
 * Seeds errors in each design, and patches the design's build to match. Each compile and each patch is a process of
 * its own with default flags. Builds that are in the work folder already are used again.
 */
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join, parse } from "node:path";
import { parseArgs } from "node:util";
import type { Report } from "../coordinator/report/report.js";
import { readDesign } from "../shared/formats/read.js";
import { prepareDesign } from "../shared/netlist/prepare.js";
import { builtFile } from "../shared/util/built-file.js";
import { mix, Random } from "../shared/util/random.js";
import { blifWithErrors } from "./eco/seed-errors.js";
import { type Case, lineOf, type Seconds, summaryOf } from "./eco/summary.js";
import { circuitsIn, filesIn } from "./files.js";

const MAX_ERRORS = 5;
const PRINT_USAGE = "data:text/javascript,process.on('exit',()=>console.log(JSON.stringify(process.cpuUsage())))";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    example: { type: "string" },
    work: { type: "string" },
    cases: { type: "string", default: String(MAX_ERRORS) },
    seed: { type: "string", default: "1" },
  },
});
const { work, example } = values;
if (!work || (positionals.length === 0 && !example)) {
  console.error(
    "usage: node dist/bench/eco.js --work FOLDER [--cases N] [--seed N] [--example examples/soc] DESIGN|FOLDER…",
  );
  process.exit(2);
}

function timed(words: string[]): Seconds {
  const command = ["--import", PRINT_USAGE, builtFile("cli/main.js"), ...words];
  const start = performance.now();
  const lines = execFileSync(process.execPath, command, { encoding: "utf8", stdio: "pipe" }).trim().split("\n");
  const { user, system } = JSON.parse(lines[lines.length - 1]);
  return { wall: (performance.now() - start) / 1000, cpu: (user + system) / 1e6 };
}

function compileOnce(files: string[], build: string): void {
  if (existsSync(`${build}.seconds`)) return;
  writeFileSync(`${build}.seconds`, JSON.stringify(timed(["compile", ...files, "-o", build, "--no-cache"])));
}

function measure(build: string, files: string[], output: string): Case {
  const result: Case = { name: basename(output), compile: JSON.parse(readFileSync(`${build}.seconds`, "utf8")) };
  try {
    const seconds = timed(["eco", build, ...files, "-o", output]);
    const { eco, periodPs } = JSON.parse(readFileSync(join(output, "report.json"), "utf8")) as Required<Report>;
    result.patch = { ...eco, periodPs: Number(periodPs), seconds };
  } catch (error) {
    console.error((error as { stderr?: string }).stderr ?? error);
    process.exitCode = 1;
  }
  console.log(lineOf(result));
  return result;
}

/** Turns the example processor's OR into a NOR, in its Verilog. Both versions go through Yosys. */
function editExample(folder: string, build: string): Case {
  const edited = `${build}-source`;
  compileOnce(filesIn(folder, /\.v$/), build);
  cpSync(folder, edited, { recursive: true });
  writeFileSync(
    join(edited, "cpu.v"),
    readFileSync(join(folder, "cpu.v"), "utf8").replace("<= a | b;", "<= ~(a | b);"),
  );
  return measure(build, filesIn(edited, /\.v$/), `${build}-edited`);
}

mkdirSync(work, { recursive: true });
const cases = example ? [editExample(example, join(work, "example"))] : [];
let turn = 0;
for (const file of positionals.flatMap(circuitsIn)) {
  const build = join(work, parse(file).name);
  compileOnce([file], build);
  const design = prepareDesign(await readDesign([file], { warn: (): void => {} }));
  for (let index = 0; index < Number(values.cases); index++) {
    // The counts go on from one design to the next, so that all five come up however few cases each has.
    const [errors, lap] = [1 + (turn++ % MAX_ERRORS), Math.floor(index / MAX_ERRORS)];
    const output = `${build}-${errors}${"+".repeat(lap)}`;
    // Each design has its own stream, so that they do not all get the same kinds of error.
    const random = new Random(mix(Number(values.seed) + lap) + 8 * design.logic.size + errors);
    writeFileSync(`${output}.blif`, blifWithErrors(design, errors, random));
    cases.push(measure(build, [`${output}.blif`], output));
  }
}
console.log(JSON.stringify(summaryOf(cases)));
