/**
 * Compiles designs for the iCE40 HX8K with parlut and with Yosys's synth_ice40. nextpnr routes both, and places only the
 * second, with three seeds. With --work the folders are kept, and the peer's results in them are used again.
 *
 *   node dist/bench/ice40.js [--work FOLDER] DESIGN... [-- PARLUT_FLAGS]
 */
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, parse, resolve } from "node:path";
import { parseArgs } from "node:util";
import { builtFile } from "../shared/util/built-file.js";
import { nextpnr, type Routed, readReport, route, run } from "./ice40/nextpnr.js";

const SEEDS = [1, 2, 3];
const TARGETS = { leastSpeed: 1.15, mostCells: 1 };

/** The median by Fmax. */
function peer(design: string, folder: string): Routed {
  // Left to itself, Yosys defers a Verilog file's modules, and may then take the wrong one for the top.
  const sink = design.endsWith(".v") ? ["-f", "verilog"] : [];
  const results = SEEDS.map((seed) => {
    const report = `peer-${seed}.json`;
    if (!existsSync(join(folder, "peer.json")))
      run("yosys", ["-q", ...sink, "-p", "synth_ice40 -json peer.json", design], folder);
    if (!existsSync(join(folder, report)))
      nextpnr(["--json", "peer.json", "--seed", `${seed}`, "--report", report], folder);
    return readReport(join(folder, report));
  });
  return results.sort((a, b) => a.megahertz - b.megahertz)[SEEDS.length >> 1];
}

function describe({ megahertz, logicCells }: Routed): string {
  return `${megahertz.toFixed(1).padStart(6)} MHz ${String(logicCells).padStart(5)} cells`;
}

const words = process.argv.slice(2);
const divider = words.includes("--") ? words.indexOf("--") : words.length;
const { values, positionals } = parseArgs({
  args: words.slice(0, divider),
  options: { work: { type: "string" } },
  allowPositionals: true,
});
if (positionals.length === 0) {
  console.error("Usage: ice40.js [--work FOLDER] DESIGN... [-- PARLUT_FLAGS]");
  process.exit(2);
}

const work = resolve(values.work ?? mkdtempSync(join(tmpdir(), "parlut-ice40-")));
const logs = { speed: 0, cells: 0 };
let misplaced = 0;
try {
  for (const design of positionals.map((file) => resolve(file))) {
    const folder = join(work, parse(design).name);
    const build = join(folder, "parlut");
    mkdirSync(folder, { recursive: true });
    const theirs = peer(design, folder);
    const compile = ["compile", design, "--arch", "ice40-hx8k", "-o", build, ...words.slice(divider + 1)];
    run(process.execPath, [builtFile("cli/main.js"), ...compile], ".");
    const ours = route(build);
    const estimate = 1e6 / JSON.parse(readFileSync(join(build, "report.json"), "utf8")).periodPs;
    logs.speed += Math.log(ours.megahertz / theirs.megahertz);
    logs.cells += Math.log(ours.logicCells / theirs.logicCells);
    misplaced += ours.misplaced.length;
    console.log(
      `${parse(design).name.padEnd(10)} parlut ${describe(ours)} (estimated ${estimate.toFixed(1)} MHz)   peer ${describe(theirs)}`,
    );
  }
} finally {
  if (values.work === undefined) rmSync(work, { recursive: true, force: true });
}
const [speed, cells] = [logs.speed, logs.cells].map((sum) => Math.exp(sum / positionals.length));
console.log(
  `geometric means: Fmax ${speed.toFixed(3)}× (target ≥ ${TARGETS.leastSpeed}), ` +
    `logic cells ${cells.toFixed(3)}× (target ≤ ${TARGETS.mostCells}); cells not where parlut put them: ${misplaced}`,
);
if (misplaced > 0 || speed < TARGETS.leastSpeed || cells > TARGETS.mostCells) process.exitCode = 1;
