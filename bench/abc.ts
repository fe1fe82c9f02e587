/**
 * Runs parlut and ABC side by side on circuits, one at a time, and prints LUTs, depth and seconds with their ratios.
 *
 *   node dist/bench/abc.js [--script strong] [-k 6] FILE_OR_FOLDER... [-- PARLUT_FLAGS]
 */
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, extname, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { readMappedDesign } from "../shared/formats/read.js";
import { builtFile } from "../shared/util/built-file.js";
import { circuitsIn } from "./files.js";

const TIDY =
  "strash; balance; rewrite; refactor; balance; rewrite; rewrite -z; balance; refactor -z; rewrite -z; balance";
const FOR_AREA = "dch; if -a -K $K; mfs2 -a";
const FOR_DEPTH = "if -g -K 6; strash; dch";
const SCRIPTS: ReadonlyMap<string, string> = new Map([
  ["classic", `${TIDY}; if -K $K`],
  ["strong", `${TIDY}; dch; if -K $K; mfs2`],
  ["area", `${TIDY}; ${FOR_AREA}; strash; ${FOR_AREA}; strash; ${FOR_AREA}`],
  ["depth", `${TIDY}; ${FOR_DEPTH}; ${FOR_DEPTH}; if -K $K; mfs2`],
]);
const MEASURES = ["luts", "depth", "seconds"] as const;

type Result = Record<(typeof MEASURES)[number], number>;

/** Both tools' netlists are counted by one sink. Nothing comes back if the tool wrote none. */
async function measure(program: string, words: string[], folder: string, netlist: string): Promise<Result | undefined> {
  const start = performance.now();
  const { error } = spawnSync(program, words, { cwd: folder, stdio: "ignore" });
  const seconds = (performance.now() - start) / 1000;
  if (error) throw error;
  if (!existsSync(join(folder, netlist))) return undefined;
  const { logic } = await readMappedDesign(join(folder, netlist), { warn: (): void => {} });
  return { luts: logic.lutCount(), depth: logic.depth(), seconds };
}

function describe(result: Result | undefined): string {
  return (result ? `${result.luts} LUTs, depth ${result.depth}, ${result.seconds.toFixed(1)} s` : "failed").padEnd(36);
}

const words = process.argv.slice(2);
const divider = words.includes("--") ? words.indexOf("--") : words.length;
const { values, positionals } = parseArgs({
  args: words.slice(0, divider),
  options: { script: { type: "string", default: "strong" }, k: { type: "string", short: "k", default: "6" } },
  allowPositionals: true,
});
const script = SCRIPTS.get(values.script)?.replaceAll("$K", values.k);
if (!script || positionals.length === 0) {
  console.error(`Usage: abc.js [--script ${[...SCRIPTS.keys()].join("|")}] [-k K] FILE_OR_FOLDER... [-- PARLUT_FLAGS]`);
  process.exit(2);
}

const pairs: { ours: Result; theirs: Result }[] = [];
for (const circuit of positionals.flatMap(circuitsIn)) {
  const folder = mkdtempSync(join(tmpdir(), "parlut-abc-"));
  try {
    // A plain name, since ABC's scripts cannot quote one.
    const design = `design${extname(circuit)}`;
    symlinkSync(resolve(circuit), join(folder, design));
    const compile = ["compile", design, "-o", ".", "-k", values.k, "--stop-after", "map", "--no-cache"];
    const ours = await measure(
      process.execPath,
      [builtFile("cli/main.js"), ...compile, ...words.slice(divider + 1)],
      folder,
      "mapped.blif",
    );
    const theirs = await measure(
      "berkeley-abc",
      ["-q", `read ${design}; ${script}; write_blif abc.blif`],
      folder,
      "abc.blif",
    );
    console.log(`${basename(circuit).padEnd(20)} parlut ${describe(ours)} ABC ${describe(theirs)}`);
    if (ours && theirs) pairs.push({ ours, theirs });
    if (!ours) process.exitCode = 1;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
const ratios = MEASURES.map((name) => {
  const logs = pairs.map(({ ours, theirs }) => Math.log((ours[name] || 1) / (theirs[name] || 1)));
  return `${name} ${Math.exp(logs.reduce((sum, log) => sum + log, 0) / logs.length).toFixed(3)}`;
});
console.log(`parlut over ABC, geometric means of ${pairs.length}: ${ratios.join(", ")}`);
