/**
 * Measures the table of routes in shared/arch/ice40.ts: the mean routed delay from a cell to a LUT, by distance.
 *
 *   node dist/bench/ice40/routes.js ROUTED_BUILD...      folders that ice40.js left, such as work/tseng/parlut
 */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { cellsOf } from "./nextpnr.js";

const SIDE = 10;
/** The other ends that a cell's output can have are its tile's enable and its set/reset. */
const CONNECTION = /\(INTERCONNECT (\S+)\/O (\S+)\/(I\d|CEN|SR) \((\d+)/g;

const toLuts: number[][] = Array.from({ length: SIDE * SIDE }, () => []);
const toControls: [entry: number, delay: number][] = [];
for (const folder of process.argv.slice(2)) {
  const cells = cellsOf(join(folder, "routed.json"));
  const siteOf = (name: string): number[] =>
    (cells.get(name.replace(/\\(.)/g, "$1"))?.attributes.NEXTPNR_BEL?.match(/\d+/g) ?? []).map(Number);
  for (const [, driver, sink, pin, delay] of readFileSync(join(folder, "routed.sdf"), "utf8").matchAll(CONNECTION)) {
    const [across, up] = [0, 1].map((axis) => Math.abs(siteOf(driver)[axis] - siteOf(sink)[axis]));
    if (!(across < SIDE && up < SIDE)) continue;
    if (pin.startsWith("I")) toLuts[up * SIDE + across].push(Number(delay));
    else toControls.push([up * SIDE + across, Number(delay)]);
  }
}
const mean = (delays: number[]): number =>
  10 * Math.round(delays.reduce((sum, it) => sum + it, 0) / delays.length / 10);
const routes = toLuts.map(mean);
for (let row = 0; row < SIDE; row++) console.log(`[${routes.slice(row * SIDE, (row + 1) * SIDE).join(", ")}],`);
console.log(
  `${toLuts.flat().length} connections; controls take ${mean(toControls.map(([entry, it]) => it - routes[entry]))} ps more`,
);
