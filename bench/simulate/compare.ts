/** Runs a design's Verilog and its `final.blif` on the same stimulus, in a simulator that is not parlut's. */
import { readFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { readMappedDesign } from "../../shared/formats/read.js";
import type { LutDesign } from "../../shared/netlist/design.js";
import { netlistModel, sourceWrapper } from "./models.js";
import { type SimulatorOptions, type Testbench, traceOf } from "./simulator.js";
import { type StimulusOptions, stimulusFor, testbenchFor } from "./stimulus.js";

export interface SimulationOptions extends StimulusOptions, SimulatorOptions {}

export interface Comparison {
  outputs: number;
  /** The outputs that were seen at both values. */
  moved: number;
  compared: number;
  /** The first, if there is any. */
  difference?: { cycle: number; output: string };
}

/** The test bench of the Verilog in the file `source`, which has the ports of `result`. */
export async function sourceBench(source: string, result: LutDesign): Promise<Testbench> {
  // Synthesis ignores a list of levels, so one that leaves a signal out would differ under any compiler.
  const text = (await readFile(source, "latin1")).replace(/always\s*@\s*\((?![^)]*edge)[^)]*\)/g, "always @*");
  const verilog = [testbenchFor(result, "parlut_source"), sourceWrapper(result), text];
  return { verilog, includes: dirname(resolve(source)) };
}

export async function compareWithSource(
  source: string,
  netlist: string,
  options: SimulationOptions,
): Promise<Comparison> {
  const result = await readMappedDesign(netlist, { warn: (): void => {} });
  const stimulus = stimulusFor(result, options);
  const wanted = await traceOf(await sourceBench(source, result), stimulus, options);
  const verilog = [testbenchFor(result, "parlut_result"), netlistModel(result)];
  const got = await traceOf({ verilog }, stimulus, options);

  const comparison: Comparison = { outputs: result.outputs.length, moved: 0, compared: 0 };
  for (const [at, { name }] of result.outputs.entries()) {
    const column = (lines: string[]): string[] => lines.map((line) => line[line.length - 1 - at]);
    const [values, ours] = [column(wanted), column(got)];
    const isKnown = (value: string): boolean => value === "0" || value === "1";
    comparison.moved += Number(values.includes("0") && values.includes("1"));
    comparison.compared += values.filter(isKnown).length;
    const cycle = values.findIndex((value, index) => isKnown(value) && value !== ours[index]);
    if (cycle >= 0 && cycle < (comparison.difference?.cycle ?? options.cycles))
      comparison.difference = { cycle, output: name };
  }
  return comparison;
}
