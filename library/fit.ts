import { Monitor } from "../coordinator/monitor.js";
import { type InputOptions, MAX_SEED, readOptionsOf, within } from "../coordinator/options.js";
import { type FitCounts, FitSurvey } from "../coordinator/synthesis/blocks/fit.js";
import { InputError } from "../shared/errors.js";
import { readDesign } from "../shared/formats/read.js";
import { readBlock } from "../shared/logic/blocks/read.js";

export const DEFAULT_CONES = 1000;

export interface FitOptions extends InputOptions {
  /** Of each cone; by default the block's pins. */
  inputs?: number;
  /** The most cones to sample from a design. */
  cones?: number;
  seed?: number;
}

export interface Fit {
  block: string;
  inputs: number;
  designs: (FitCounts & { file: string })[];
  total: FitCounts;
}

/** Counts the cones of each design, one a file, that the logic block described in `blockFile` can compute. */
export async function fit(blockFile: string, design: string | string[], options: FitOptions = {}): Promise<Fit> {
  const monitor = new Monitor(options);
  const block = readBlock(blockFile);
  const { inputs = block.pins.length, cones = DEFAULT_CONES, seed = 1 } = options;
  if (inputs > block.pins.length) throw new InputError(`has only ${block.pins.length} pins`, { file: blockFile });
  const survey = new FitSurvey(block, {
    inputs: within("number of inputs", inputs, 1, block.pins.length),
    cones: within("number of cones", cones, 1, 2 ** 31 - 1),
    seed: within("seed", seed, 0, MAX_SEED),
  });
  const designs: Fit["designs"] = [];
  const total: FitCounts = { cones: 0, fit: 0, fitWithInverters: 0, undecided: 0 };
  for (const file of [design].flat()) {
    const { logic } = await monitor.stage("read", () => readDesign([file], readOptionsOf(options, monitor)));
    const counts = await monitor.stage("fit", () => survey.count(logic));
    for (const name of Object.keys(total) as (keyof FitCounts)[]) total[name] += counts[name];
    designs.push({ file, ...counts });
  }
  return { block: block.name, inputs, designs, total };
}
