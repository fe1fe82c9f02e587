/**
 * Seeds one to five errors in each design, and patches the design's build to match. Each compile and each patch is a
 * process of its own, and is timed in CPU seconds. Builds that are in the work folder already are used again.
 */
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, parse } from "node:path";
import { parseArgs } from "node:util";
import type { Report } from "../coordinator/report/report.js";
import { readDesign } from "../shared/formats/read.js";
import { prepareDesign } from "../shared/netlist/prepare.js";
import { builtFile } from "../shared/util/built-file.js";
import { Random } from "../shared/util/random.js";
import { blifWithErrors } from "./eco/seed-errors.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    work: { type: "string" },
    effort: { type: "string", default: "default" },
    errors: { type: "string", default: "1,2,3,4,5" },
    seed: { type: "string", default: "1" },
  },
});
if (!values.work || positionals.length === 0) {
  console.error("usage: node dist/bench/eco.js --work FOLDER [--effort E] [--errors 1,2,…] [--seed N] DESIGN…");
  process.exit(2);
}

const PRINT_USAGE = "data:text/javascript,process.on('exit',()=>console.log(JSON.stringify(process.cpuUsage())))";

function cpuSeconds(words: string[]): number {
  const command = ["--import", PRINT_USAGE, builtFile("cli/main.js"), ...words];
  const lines = execFileSync(process.execPath, command, { encoding: "utf8", stdio: "pipe" }).trim().split("\n");
  const { user, system } = JSON.parse(lines[lines.length - 1]);
  return (user + system) / 1e6;
}

const percent = (share: number): string => `${(100 * share).toFixed(2)}%`;
const cases: { isLocal: boolean; moved: number; slower: number; speedUp: number }[] = [];
mkdirSync(values.work, { recursive: true });
for (const file of positionals) {
  const build = join(values.work, parse(file).name);
  if (!existsSync(`${build}.seconds`)) {
    const seconds = cpuSeconds(["compile", file, "-o", build, "--effort", values.effort, "--jobs", "1", "--no-cache"]);
    writeFileSync(`${build}.seconds`, String(seconds));
  }
  const design = prepareDesign(await readDesign([file], { warn: (): void => {} }));
  for (const errors of values.errors.split(",").map(Number)) {
    const output = `${build}-${errors}`;
    writeFileSync(`${output}.blif`, blifWithErrors(design, errors, new Random(1000 * Number(values.seed) + errors)));
    const seconds = cpuSeconds(["eco", build, `${output}.blif`, "-o", output]);
    const { eco, periodPs } = JSON.parse(readFileSync(join(output, "report.json"), "utf8")) as Required<Report>;
    const result = {
      isLocal: eco.recompiledCones === 0,
      moved: eco.moved / eco.atoms,
      slower: Number(periodPs) / eco.periodBeforePs - 1,
      speedUp: Number(readFileSync(`${build}.seconds`, "utf8")) / seconds,
    };
    if (eco.differing.length > 0) cases.push(result);
    console.log(
      `${parse(file).name.padEnd(13)} ${errors} errors, ${eco.differing.length} differ: LUTs ~${eco.lutsChanged} +${eco.lutsAdded} ` +
        `-${eco.lutsRemoved}, ${result.isLocal ? "local" : "recompiled"}, moved ${percent(result.moved)}, ` +
        `period ${percent(result.slower)}, ${seconds.toFixed(1)} s, ${result.speedUp.toFixed(1)}x`,
    );
  }
}
const mean = (of: (result: (typeof cases)[number]) => number): number =>
  cases.reduce((sum, result) => sum + of(result), 0) / cases.length;
console.log(
  `${cases.length} cases that differ, all proved; local ${percent(mean((it) => Number(it.isLocal)))}; on average moved ` +
    `${percent(mean((it) => it.moved))}, period ${percent(mean((it) => it.slower))}, ` +
    `${Math.exp(mean((it) => Math.log(it.speedUp))).toFixed(1)}x faster (geometric)`,
);
