/** Packs and places mapped netlists with no physical synthesis, and compares them with a table of VPR's results. */
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { parseArgs } from "node:util";
import { implement } from "../coordinator/implement.js";
import { Monitor } from "../coordinator/monitor.js";
import type { RegionMode } from "../coordinator/placement/region-modes.js";
import { resolveArch } from "../coordinator/targets/resolve.js";
import { readMappedDesign } from "../shared/formats/read.js";
import type { Effort } from "../shared/jobs/settings.js";

const USAGE = `usage: node dist/bench/placement.js [--reference TSV] [--arch A] [--effort E] [--seed N] [--regions off|auto|on] MAPPED.blif...
The table's columns include design, grid (its side), wirelength and period_ps.`;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    reference: { type: "string" },
    arch: { type: "string", default: "k6n10" },
    effort: { type: "string", default: "default" },
    regions: { type: "string", default: "off" },
    seed: { type: "string", default: "1" },
  },
});

function readReference(path: string): Map<string, Map<string, number>> {
  const [heads, ...rows] = readFileSync(path, "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split("\t"));
  const cellsOf = (row: string[]): Map<string, number> => new Map(heads.map((head, at) => [head, Number(row[at])]));
  return new Map(rows.map((row) => [basename(row[heads.indexOf("design")]), cellsOf(row)]));
}

function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

function geometricMean(ratios: number[]): string {
  return Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length).toFixed(3);
}

if (positionals.length === 0) console.error(USAGE);
const reference = values.reference === undefined ? undefined : readReference(values.reference);
const arch = await resolveArch(values.arch);
const wirelengths: number[] = [];
const periods: number[] = [];
for (const file of positionals) {
  const design = await readMappedDesign(file, { warn: console.error });
  const peer = reference?.get(basename(file));
  const side = peer?.get("grid");
  const grid = side === undefined ? undefined : { width: side, height: side };
  const options = {
    arch,
    grid,
    seed: Number(values.seed),
    effort: values.effort as Effort,
    physical: [],
    regions: values.regions as RegionMode,
  };
  const start = cpuSeconds();
  const result = await implement(design, options, new Monitor());
  let row = `${basename(file).padEnd(16)} grid ${result.grid.width}  clusters ${result.clusters}`;
  row += `  wirelength ${result.wirelength}  period ${result.periodPs}  cpu ${(cpuSeconds() - start).toFixed(1)} s`;
  row += `  channels ${result.statistics.peakChannelUse}`;
  if (peer) {
    wirelengths.push(result.wirelength / Number(peer.get("wirelength")));
    periods.push(result.periodPs / Number(peer.get("period_ps")));
    row += `  ratios ${wirelengths.at(-1)?.toFixed(3)} ${periods.at(-1)?.toFixed(3)}`;
  }
  console.log(row);
}
if (periods.length > 0)
  console.log(`wirelength ratio ${geometricMean(wirelengths)}, period ratio ${geometricMean(periods)}`);
