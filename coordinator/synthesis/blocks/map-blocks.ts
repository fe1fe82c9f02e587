/** From a network of the LUTs that a block can be to fewer blocks: partition, map on the workers, join and check. */

import { InputError } from "../../../shared/errors.js";
import { type BlockJob, type BlockNetwork, decodeBlockResult, encodeBlockJob } from "../../../shared/jobs/block-job.js";
import { meets, type Schedule } from "../../../shared/jobs/job.js";
import type { Effort } from "../../../shared/jobs/settings.js";
import type { Aig } from "../../../shared/logic/aig/aig.js";
import { type Block, FIRST_VARIABLE } from "../../../shared/logic/blocks/block.js";
import { lutSizeOf } from "../../../shared/logic/blocks/fitter.js";
import { readBlock } from "../../../shared/logic/blocks/read.js";
import type { LutDesign } from "../../../shared/netlist/design.js";
import { LutNetwork, type NetId } from "../../../shared/netlist/lut-network.js";
import { netNames } from "../../../shared/netlist/names.js";
import { checkMerge } from "../../check/check-merge.js";
import { demand, gateOf } from "../../check/facts.js";
import type { Dispatcher, Task } from "../../dispatch/dispatcher.js";
import type { Monitor } from "../../monitor.js";
import { checkAgainstDesign, checkAgainstIncumbent } from "../merge/compare.js";
import { partition } from "../partition/partition.js";
import { membersOf, type Part, type Split, splitNetwork } from "../partition/split.js";
import { defaultPartitionSize } from "../rounds/plan.js";
import type { SynthesisOptions } from "../synthesise.js";
import { checkBlocks } from "./check-blocks.js";

const FORMAT = 1;
/** Each round decomposes the blocks anew, which shows the mapper other cuts. The gain halves every two or so. */
const ROUNDS: Record<Effort, number> = { fast: 3, default: 8, high: 24 };
/** No path is this long. */
const NO_DEADLINE = 2 ** 26;

export interface BlockReport {
  name: string;
  /** The plain LUTs that the blocks were made from: their size, number and depth. */
  lutSize: number;
  luts: number;
  depth: number;
  cascades: number;
}

export interface BlockMapping extends BlockNetwork {
  /** Each is proved by its worker. */
  jobs: number;
  block: Block;
  report: BlockReport;
}

/** Reads a block that a design can be mapped to, and finds the largest LUT that it can be. */
export function readTarget(file: string): { block: Block; lutSize: number } {
  const block = readBlock(file);
  const lutSize = lutSizeOf(block);
  if (lutSize >= 2) return { block, lutSize };
  throw new InputError("cannot compute every function of two inputs without a cascade, so no design maps to it", {
    file,
  });
}

/** Each boundary keeps the level that it has, which keeps the whole no deeper. */
function limitOf({ inputs, outputs }: Part, levels: Int32Array, deadlines: Int32Array): Schedule {
  return {
    arrivals: Int32Array.from(inputs, (net) => levels[net]),
    deadlines: Int32Array.from(outputs, (net) => deadlines[net]),
  };
}

function taskFor(job: BlockJob): Task<BlockNetwork> {
  return {
    get bytes(): Uint8Array {
      return encodeBlockJob(job);
    },
    cost: job.incumbent.lutCount(),
    accept(bytes: Uint8Array): BlockNetwork {
      const result = decodeBlockResult(bytes, job);
      demand(meets(result.network, job.limit), "a result misses its limit");
      checkAgainstIncumbent(job.incumbent, result.network);
      checkBlocks(job.block, result);
      return result;
    },
  };
}

/** Unlike the merging of LUTs it changes no polarity and shares nothing, since either could break a block. */
function join({ inputCount, outputs, parts }: Split, results: BlockNetwork[]): BlockNetwork {
  const network = new LutNetwork(inputCount);
  const configurations: BlockNetwork["configurations"] = [];
  const joined = results.map((result) => new Int32Array(result.network.size).fill(-1));
  const drivers = new Map(
    parts.flatMap((part, at) =>
      part.outputs.map((signal, index) => [signal, [at, results[at].network.outputs[index]]]),
    ),
  );
  const netOf = (signal: number): NetId => {
    const [at, net] = drivers.get(signal) ?? [];
    return at === undefined ? signal : joined[at][net];
  };
  // A part's output depends only on earlier signals, so in their order each cone finds its inputs there.
  for (const signal of [...drivers.keys()].sort((a, b) => a - b)) {
    const [at, root] = drivers.get(signal) as number[];
    const [own, nets] = [results[at], joined[at]];
    const cone = new Set([root]);
    for (const net of cone) if (nets[net] < 0) for (const fanin of gateOf(own.network, net).fanins) cone.add(fanin);
    for (const net of Int32Array.from(cone)
      .sort()
      .filter((it) => nets[it] < 0)) {
      if (own.network.isLut(net)) {
        const { fanins, low, high } = gateOf(own.network, net);
        nets[net] = network.addLut(
          fanins.map((fanin) => nets[fanin]),
          fanins.length,
          low,
          high,
        );
        configurations[nets[net]] = own.configurations[net];
      } else nets[net] = netOf(parts[at].inputs[net]);
      demand(nets[net] >= 0, "the blocks form a combinational loop");
    }
  }
  network.outputs = outputs.map(netOf);
  return { network, configurations };
}

export async function mapToBlocks(
  design: Aig,
  luts: LutNetwork,
  options: SynthesisOptions & { block: Block },
  dispatcher: Dispatcher,
  monitor: Monitor,
): Promise<BlockMapping> {
  const { block, lutSize, goal, effort, seed, partitionSize = defaultPartitionSize(design.andCount) } = options;
  const split = await monitor.stage("partition", () =>
    splitNetwork(luts, membersOf(luts, partition(luts, { totalSize: design.andCount, size: partitionSize, seed }))),
  );
  const [levels, depth] = [luts.levels(), luts.depth()];
  const deadlines = new Int32Array(luts.size).fill(goal === "area" ? NO_DEADLINE : depth);
  if (goal !== "area") for (const part of split.parts) for (const net of part.inputs) deadlines[net] = levels[net];
  const tasks = split.parts.map((part) =>
    taskFor({
      block,
      lutSize,
      incumbent: part.logic,
      limit: limitOf(part, levels, deadlines),
      rounds: ROUNDS[effort],
      seed,
    }),
  );
  const results = await monitor.stage("blocks", () => dispatcher.run(tasks));
  return monitor.stage("check", () => {
    const whole = join(split, results);
    const taken = results.map(({ network }) => network);
    checkMerge(luts, split, taken, whole.network);
    checkAgainstDesign(design, whole.network);
    const report = { name: block.name, lutSize, luts: luts.lutCount(), depth, cascades: checkBlocks(block, whole) };
    return { ...whole, block, report, jobs: tasks.length };
  });
}

/** The text of blocks.json, with nets named as in mapped.blif. */
export function* blocksText(mapped: LutDesign, { block, network, configurations }: BlockMapping): Iterable<string> {
  const names = netNames(mapped);
  let separator = "";
  yield `{"version": ${FORMAT}, "block": ${JSON.stringify(block.name)}, "instances": [`;
  for (const [net, configuration] of configurations.entries()) {
    if (!configuration) continue;
    const pins = configuration.ties.map((tie) =>
      tie < FIRST_VARIABLE ? tie : names[network.fanin(net, tie - FIRST_VARIABLE)],
    );
    const settings = block.cells.flatMap(({ name, type }, at) => {
      if (type === "lut") return [[name, configuration.settings[at].join("")]];
      return type === "mux" ? [[name, configuration.settings[at][0]]] : [];
    });
    const instance = {
      output: names[net],
      pins: Object.fromEntries(block.pins.map((pin, at) => [pin, pins[at]])),
      settings: Object.fromEntries(settings),
    };
    yield `${separator}\n${JSON.stringify(instance)}`;
    separator = ",";
  }
  yield "\n]}\n";
}
