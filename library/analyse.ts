/** What can be learnt of a design without compiling it. */

import { Monitor } from "../coordinator/monitor.js";
import { type InputOptions, readOptionsOf, within } from "../coordinator/options.js";
import { readDesign } from "../shared/formats/read.js";
import type { AigDesign } from "../shared/netlist/design.js";
import {
  analyseOutputs,
  type OutputAnalysis,
  type Statistics,
  statisticsOf,
} from "../worker/synthesis/engines/dsd/analysis.js";
import { type Attractors, findAttractors } from "./attractors/attractors.js";

/** The default is enough for every output of the ISCAS-85 circuits but the multiplier's. */
export const NODE_LIMITS = { default: 100_000, most: 4_000_000 };

export interface AnalyseOptions extends InputOptions {
  /** The most BDD nodes for one output. */
  nodeLimit?: number;
  /** With false, `functions` stays empty. */
  decompose?: boolean;
  /** Called once the sizes are known, and again as each function is added, since that may take a while. */
  onPartial?: (soFar: Analysis) => void;
}

export interface Analysis extends Statistics {
  /** The output ports, and then the registers' data inputs. */
  functions: OutputAnalysis[];
}

export interface AttractorOptions extends InputOptions {
  /** The most BDD nodes for one machine. */
  nodeLimit?: number;
  /** Inputs by name; the others are held at 0. */
  hold?: ReadonlyMap<string, 0 | 1>;
}

function nodeLimitOf({ nodeLimit = NODE_LIMITS.default }: { nodeLimit?: number }): number {
  return within("node limit", nodeLimit, 1, NODE_LIMITS.most);
}

function read(design: string | string[], options: InputOptions, monitor: Monitor): Promise<AigDesign> {
  return monitor.stage("read", () => readDesign([design].flat(), readOptionsOf(options, monitor)));
}

/** A design's sizes, and the disjoint-support decomposition of each of its functions. */
export async function analyse(design: string | string[], options: AnalyseOptions = {}): Promise<Analysis> {
  const [monitor, nodeLimit] = [new Monitor(options), nodeLimitOf(options)];
  const subject = await read(design, options, monitor);
  const analysis: Analysis = { ...statisticsOf(subject), functions: [] };
  options.onPartial?.(analysis);
  if (options.decompose === false) return analysis;
  await monitor.stage("decompose", async () => {
    for (const done of analyseOutputs(subject, nodeLimit)) {
      analysis.functions.push(done);
      options.onPartial?.(analysis);
      await monitor.pause(analysis.functions.length, analysis.outputs + analysis.registers);
    }
  });
  return analysis;
}

/** A design's sizes, and the state cycles that it can settle into while its inputs stay still. */
export async function attractors(
  design: string | string[],
  options: AttractorOptions = {},
): Promise<Statistics & { attractors: Attractors }> {
  const [monitor, nodeLimit] = [new Monitor(options), nodeLimitOf(options)];
  const subject = await read(design, options, monitor);
  const found = await monitor.stage("search", () => findAttractors(subject, options.hold ?? new Map(), nodeLimit));
  return { ...statisticsOf(subject), attractors: found };
}
