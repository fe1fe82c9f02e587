/** The options of the library's operations, their defaults, and the checks that types cannot make. */

import { availableParallelism } from "node:os";
import { type Arch, GRID_SIDES, type Grid } from "../shared/device/arch.js";
import { K6N10 } from "../shared/device/built-in.js";
import { InputError } from "../shared/errors.js";
import { FORMATS, type ReadOptions } from "../shared/formats/options.js";
import { ENGINE_NAMES, type EngineName } from "../shared/jobs/engine-names.js";
import { EFFORTS, type Effort, GOALS, type Goal } from "../shared/jobs/settings.js";
import { MAP_MODES, type MapMode } from "../shared/logic/mapping/map.js";
import { MAX_LUT_SIZE } from "../shared/netlist/lut-network.js";
import type { DispatchOptions } from "./dispatch/options.js";
import type { ImplementOptions } from "./implement.js";
import type { Monitor, MonitorOptions } from "./monitor.js";
import { PHYSICAL_PASSES, type PhysicalPass } from "./physical/pass-names.js";
import { REGION_MODES, type RegionMode } from "./placement/region-modes.js";
import { EXTRA_FORMATS, type ExtraFormat } from "./report/results.js";
import type { SynthesisOptions } from "./synthesis/synthesise.js";
import { resolveArch, targetOf } from "./targets/resolve.js";

export const DEFAULT_OUTPUT = "build";
export const MAX_FANOUT_DELAY = 100;
export const MAX_CHANNEL_WIDTH = 100_000;
export const MAX_SEED: number = 2 ** 31 - 1;

/** What every operation takes. */
export interface InputOptions extends MonitorOptions, Omit<ReadOptions, "warn" | "recipe" | "keepControls"> {
  /** @deprecated It has no effect: the architecture says how a design is read. */
  forDevice?: boolean;
}

export interface PlaceOptions extends InputOptions {
  /** The folder for the results; by default `build`. */
  output?: string;
  /** Formats to write beside BLIF. */
  emit?: readonly ExtraFormat[];
  /** A built-in name, or a JSON or VPR XML file; by default `k6n10`. */
  arch?: string;
  /** By default, a square that fits. */
  grid?: Grid;
  /** A file of timing constraints. */
  sdc?: string;
  /** A file of pin constraints, for a real device. */
  pcf?: string;
  /** The tracks in a routing channel, which the placer keeps the wiring within; by default the architecture's. */
  channelWidth?: number;
  /** By default, all the passes. */
  physical?: readonly PhysicalPass[];
  /** Whether Rent partitions guide the placement; by default `off`. */
  regions?: RegionMode;
  effort?: Effort;
  seed?: number;
  /** The most threads to use; by default, one a core. */
  jobs?: number;
}

export interface CompileOptions extends PlaceOptions, DispatchOptions {
  goal?: Goal;
  stopAfter?: "map";
  /** Rebuilds registers from plain flip-flops, which are all that VPR takes. By default, only in Verilog that it will route. */
  plainRegisters?: boolean;
  /** Overrides the architecture's LUT size. It needs `stopAfter`. */
  lutSize?: number;
  /** A JSON file with a logic block to map to, in place of LUTs. It needs `stopAfter`. */
  block?: string;
  /** In AND nodes; 0 makes one partition. By default it follows the design's size. */
  partitionSize?: number;
  /** With false, partitions get no timing from outside. */
  budget?: boolean;
  /** Maps the whole design once with IMap in this mode, with no partitions and no resynthesis. */
  imap?: MapMode;
  /** With `imap: "depth"`: what an edge gains for each doubling of its net's readers, in percent of a LUT's delay. */
  fanoutDelay?: number;
  /** Only these resynthesis engines; an empty list only maps. */
  engines?: readonly EngineName[];
  /** Searches by SAT for every inner net whose name can be kept. By default a whole compile does, unless it is `fast`. */
  keepNames?: boolean;
}

function among<Name extends string>(what: string, value: Name, names: readonly Name[]): Name {
  if (names.includes(value)) return value;
  throw new InputError(`"${value}" is no ${what}: choose from ${names.join(", ")}`);
}

export function within(what: string, value: number, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new InputError(`The ${what} must be a whole number from ${least} to ${most}, not ${value}`);
}

export function readOptionsOf({ top, includes, defines, format }: InputOptions, monitor: Monitor): ReadOptions {
  const warn = (message: string): void => monitor.warn(message);
  return { top, includes, defines, format: format && among("format", format, FORMATS), warn };
}

export async function implementOptionsOf(options: PlaceOptions): Promise<ImplementOptions> {
  for (const format of options.emit ?? []) among("output format", format, EXTRA_FORMATS);
  const named =
    options.sdc === undefined
      ? { registers: [], nets: [], untouchable: [] }
      : await (await import("../shared/timing/constraints/read-sdc.js")).surveySdc(options.sdc);
  const { grid } = options;
  const side = (tiles: number): number => within("side of the grid", tiles, GRID_SIDES.least, GRID_SIDES.most);
  const given = await resolveArch(options.arch ?? K6N10.name);
  const { pcf, channelWidth = given.channelWidth } = options;
  const arch = { ...given, channelWidth: within("channel width", channelWidth, 1, MAX_CHANNEL_WIDTH) };
  if (grid && arch.package) throw new InputError(`--grid does not apply to ${arch.name}, whose size is fixed`);
  if (pcf !== undefined && !arch.package)
    throw new InputError(`--pcf needs a real device, and ${arch.name} has no package`);
  await (await targetOf(arch)).checkOptions?.({ arch, pcf, seed: 0 });
  return {
    arch,
    pcf,
    grid: grid && { width: side(grid.width), height: side(grid.height) },
    sdc: options.sdc,
    named,
    regions: among("mode for regions", options.regions ?? "off", REGION_MODES),
    physical: options.physical?.map((name) => among("physical pass", name, PHYSICAL_PASSES)),
    effort: among("effort", options.effort ?? "default", EFFORTS),
    seed: within("seed", options.seed ?? 1, 0, MAX_SEED),
    threads: within("number of jobs", options.jobs ?? availableParallelism(), 1, 2 ** 31 - 1),
  };
}

export function synthesisOptionsOf(options: CompileOptions, arch: Arch): SynthesisOptions {
  if (options.block !== undefined && (options.stopAfter === undefined || options.lutSize !== undefined)) {
    throw new InputError("--block needs --stop-after map, and takes the place of -k");
  }
  const lutSize = within("LUT size", options.lutSize ?? arch.lutSize, 2, MAX_LUT_SIZE);
  if (options.stopAfter !== undefined) among("stage to stop after", options.stopAfter, ["map"]);
  else if (lutSize !== arch.lutSize) {
    throw new InputError(`-k ${lutSize} needs --stop-after map, since ${arch.name} has ${arch.lutSize}-input LUTs`);
  }
  const { partitionSize, imap, fanoutDelay } = options;
  if (fanoutDelay !== undefined && imap !== "depth") throw new InputError("--fanout-delay needs --imap depth");
  return {
    lutSize,
    goal: among("goal", options.goal ?? "balanced", GOALS),
    effort: options.effort ?? "default",
    seed: options.seed ?? 1,
    engines: options.engines?.map((name) => among("engine", name, ENGINE_NAMES)),
    partitionSize: partitionSize === undefined ? undefined : within("partition size", partitionSize, 0, 2 ** 31 - 1),
    budget: options.budget ?? true,
    imap: imap && {
      mode: among("mode of IMap", imap, MAP_MODES),
      fanoutDelay: within("fanout delay", fanoutDelay ?? 0, 0, MAX_FANOUT_DELAY),
    },
  };
}
