/** Runs nextpnr-ice40, and reads what it wrote. */
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";

export interface Routed {
  /** Of the slowest clock. */
  megahertz: number;
  logicCells: number;
}

interface Cell {
  type: string;
  attributes: { BEL?: string; NEXTPNR_BEL?: string };
}

/** nextpnr adds a cell for each constant, whether or not anything reads it. */
const CONSTANT_CELLS = ["$PACKER_GND", "$PACKER_VCC"];

/** The router never gives up on what it cannot route. */
const LONGEST_RUN_MS = 600_000;

export function run(program: string, words: string[], cwd: string): void {
  execFileSync(program, words, { cwd, timeout: LONGEST_RUN_MS, encoding: "utf8", stdio: ["ignore", "ignore", "pipe"] });
}

export function nextpnr(words: string[], folder: string): void {
  run("nextpnr-ice40", ["--hx8k", "--package", "ct256", "--quiet", "--timing-allow-fail", ...words], folder);
}

export function readReport(file: string): Routed {
  const { fmax, utilization } = JSON.parse(readFileSync(file, "utf8"));
  const clocks = Object.values<{ achieved: number }>(fmax).map(({ achieved }) => achieved);
  return { megahertz: Math.min(...clocks), logicCells: utilization.ICESTORM_LC.used };
}

export function cellsOf(file: string): Map<string, Cell> {
  const [top] = Object.values<{ cells: Record<string, Cell> }>(JSON.parse(readFileSync(file, "utf8")).modules);
  return new Map(Object.entries(top.cells));
}

/** Routes the final.json of a build into routed.asc. `misplaced` lists the cells that nextpnr moved, dropped or added. */
export function route(folder: string): Routed & { misplaced: string[] } {
  const results = ["--asc", "routed.asc", "--write", "routed.json", "--sdf", "routed.sdf", "--report", "timing.json"];
  nextpnr(["--json", "final.json", "--no-promote-globals", "--log", "routed.log", ...results], folder);
  const ours = cellsOf(join(folder, "final.json"));
  const theirs = cellsOf(join(folder, "routed.json"));
  const misplaced: string[] = [];
  for (const [name, { type, attributes }] of ours) {
    // A flip-flop or a carry that did not join its LUT would show as a cell too many.
    if (/^SB_(DFF|CARRY)/.test(type)) continue;
    const packed = name + (type === "SB_LUT4" ? "_LC" : type.startsWith("SB_RAM") ? "_RAM" : "");
    if (theirs.get(packed)?.attributes.NEXTPNR_BEL !== attributes.BEL) misplaced.push(name);
    theirs.delete(packed);
  }
  misplaced.push(...[...theirs.keys()].filter((name) => !CONSTANT_CELLS.includes(name)));
  return { ...readReport(join(folder, "timing.json")), misplaced };
}
