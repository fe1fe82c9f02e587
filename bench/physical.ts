/** Places mapped netlists once, and measures each technique of physical synthesis alone and all of them together. */

import { basename } from "node:path";
import { Monitor } from "../coordinator/monitor.js";
import { areaOf } from "../coordinator/physical/area.js";
import { Circuit } from "../coordinator/physical/circuit.js";
import { heldAtoms } from "../coordinator/physical/holds/rules.js";
import { optimisePhysically, type Trial } from "../coordinator/physical/optimise.js";
import { PHYSICAL_PASSES, type PhysicalPass } from "../coordinator/physical/pass-names.js";
import { packAndPlace } from "../coordinator/placement/place.js";
import { drive } from "../coordinator/steps.js";
import { K6N10 } from "../shared/device/built-in.js";
import { wirelengthOf } from "../shared/device/placement.js";
import { readMappedDesign } from "../shared/formats/read.js";
import { atomsOf } from "../shared/netlist/atoms/from-design.js";
import { designOf } from "../shared/netlist/atoms/to-design.js";
import { longestPathAnalyser } from "../shared/timing/analyser.js";
import { placedTiming, timed } from "../shared/timing/timed.js";

/** The last run holds no register, which shows what the rules for safety cost. */
const UNSAFE = "all, unsafely";

/** With no technique, the loop only refines the placement: that much of each gain is not the technique's own. */
const RUNS: [string, readonly PhysicalPass[]][] = [
  ["no technique", []],
  ...PHYSICAL_PASSES.map((pass): [string, PhysicalPass[]] => [pass, [pass]]),
  ["all", PHYSICAL_PASSES],
  [UNSAFE, PHYSICAL_PASSES],
];

function change(ratios: number[]): string {
  const percent = 100 * Math.expm1(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
  return `${percent < 0 ? "" : "+"}${percent.toFixed(1)}%`;
}

const files = process.argv.slice(2);
if (files.length === 0) {
  console.error("usage: node dist/bench/physical.js MAPPED.blif...");
  process.exit(2);
}
const options = { arch: K6N10, seed: 1, effort: "default", analyserFor: longestPathAnalyser } as const;
const measure = (circuit: Circuit): number[] => [
  1 / timed(circuit, placedTiming(options.arch, options.analyserFor)).period,
  areaOf(circuit.netlist).luts,
  wirelengthOf(circuit.netlist, circuit.placement),
];
const ratios: number[][][] = RUNS.map(() => []);
const changes: Trial[] = [];
for (const file of files) {
  const netlist = atomsOf(await readMappedDesign(file, { warn: console.error }));
  const placement = await packAndPlace(netlist, options, new Monitor());
  const frozen = heldAtoms(netlist);
  const placed = new Circuit(netlist, placement, { netOf: designOf(netlist).netOf, frozen });
  const [before, start] = [measure(placed), placed.save()];
  for (const [run, [name, passes]] of RUNS.entries()) {
    placed.restore(start);
    if (name === UNSAFE) frozen.fill(0);
    const trials = await drive(optimisePhysically(placed, { ...options, passes }), new Monitor());
    ratios[run].push(measure(placed).map((figure, index) => figure / before[index]));
    if (name === "all") changes.push(...trials.filter((trial) => trial.change !== "none"));
  }
  const gains = RUNS.map(([name], run) => `${name} ${change([ratios[run][ratios[run].length - 1][0]])}`);
  console.log(`${basename(file).padEnd(16)} Fmax: ${gains.join("  ")}`);
}
for (const [run, [name]] of RUNS.entries()) {
  const [fmax, luts, wirelength] = [0, 1, 2].map((figure) => change(ratios[run].map((row) => row[figure])));
  console.log(`${name.padEnd(16)} Fmax ${fmax}  LUTs ${luts}  wirelength ${wirelength}`);
}
const cost = (stage: "legalised" | "placed"): string =>
  change(changes.flatMap(({ [stage]: period, preferred }) => (period === undefined ? [] : [period / preferred])));
console.log(
  `incremental placement: period ${cost("placed")} against the preferred locations (${cost("legalised")} before its ` +
    `greedy step), over ${changes.length} changes, of which ${changes.filter((it) => !it.placed).length} did not fit`,
);
