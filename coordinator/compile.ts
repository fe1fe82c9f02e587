/** The flow, a stage a line. */

import type { Arch } from "../shared/device/arch.js";
import { FitError } from "../shared/errors.js";
import { readMappedDesign } from "../shared/formats/read.js";
import type { Goal } from "../shared/jobs/settings.js";
import type { AigDesign, LutDesign } from "../shared/netlist/design.js";
import { recoverNames } from "../shared/netlist/recover-names.js";
import { lutsToAig } from "../shared/netlist/to-aig.js";
import { openDispatcher } from "./dispatch/open.js";
import type { ImplementOptions } from "./implement.js";
import { Monitor } from "./monitor.js";
import {
  type CompileOptions,
  DEFAULT_OUTPUT,
  implementOptionsOf,
  type PlaceOptions,
  readOptionsOf,
  synthesisOptionsOf,
} from "./options.js";
import { OutputFolder } from "./report/output-folder.js";
import type { Outcome, Report } from "./report/report.js";
import { netlistFiles, writeResults } from "./report/results.js";
import { cellTimingOf } from "./synthesis/cell-timing.js";
import { dissolve } from "./synthesis/dissolve.js";
import { synthesise } from "./synthesis/synthesise.js";
import { readForDevice } from "./targets/read-for-device.js";
import { targetOf } from "./targets/resolve.js";

function folderFor(files: string[], options: CompileOptions): OutputFolder {
  return new OutputFolder(options.output ?? DEFAULT_OUTPUT, [
    ...files,
    options.sdc ?? "",
    options.pcf ?? "",
    options.arch ?? "",
    options.block ?? "",
  ]);
}

/** The search is serial, so it is left out where it would be much of a short run. */
function searchesForNames({ keepNames, effort, stopAfter }: CompileOptions): boolean {
  return keepNames ?? (effort !== "fast" && stopAfter === undefined);
}

async function readAndMap(
  read: () => Promise<AigDesign>,
  options: CompileOptions,
  arch: Arch,
  monitor: Monitor,
): Promise<Outcome> {
  const synthesisOptions = synthesisOptionsOf(options, arch);
  const blocks = options.block === undefined ? undefined : await import("./synthesis/blocks/map-blocks.js");
  const target = blocks && { ...synthesisOptions, ...blocks.readTarget(options.block as string) };
  // Opened first, so that threads start and a bad cluster address shows while the design is still being read.
  const dispatcher = await openDispatcher(options, monitor);
  try {
    const design = await read();
    const cells = cellTimingOf(design, arch);
    const synthesis = await synthesise(design.logic, { ...(target ?? synthesisOptions), cells }, dispatcher, monitor);
    const inBlocks = target && (await blocks.mapToBlocks(design.logic, synthesis.network, target, dispatcher, monitor));
    const { network } = inBlocks ?? synthesis;
    const innerNames = await monitor.stage("name", () => recoverNames(design, network, searchesForNames(options)));
    const mapped = { ...design, logic: network, innerNames };
    return {
      mapped,
      source: design.logic,
      blocks: inBlocks && { report: inBlocks.report, text: blocks.blocksText(mapped, inBlocks) },
      synthesis: {
        ...synthesis,
        proved: synthesis.proved + (inBlocks?.jobs ?? 0),
        counts: dispatcher.counts,
        records: dispatcher.records,
      },
    };
  } finally {
    await dispatcher.close();
  }
}

/** Turns the boxes that stand for LUTs and kept nets into LUTs. */
async function finished(outcome: Outcome, arch: Arch, monitor: Monitor): Promise<Outcome> {
  const { mapped, source, synthesis } = outcome;
  const given = { design: mapped, labels: synthesis?.partitions };
  const { design, labels } = await dissolve(given, arch, (message) => monitor.warn(message));
  if (design === mapped) return outcome;
  const partitioned = synthesis && { ...synthesis, partitions: labels };
  return { ...outcome, mapped: design, source: source && lutsToAig(design.logic), synthesis: partitioned };
}

async function implemented(mapped: LutDesign, options: ImplementOptions, monitor: Monitor): Promise<Partial<Outcome>> {
  const { implement } = await import("./implement.js");
  return { implementation: await implement(mapped, options, monitor) };
}

/** Compiles a design, given as one file or as several of Verilog, and writes the results to `options.output`. */
export async function compile(design: string | string[], options: CompileOptions = {}): Promise<Report> {
  const files = [design].flat();
  const monitor = new Monitor(options);
  const physicalOptions = { ...(await implementOptionsOf(options)), plainRegisters: options.plainRegisters };
  const folder = folderFor(files, options);
  folder.reserve([
    ...netlistFiles("mapped", options.emit),
    ...(options.stopAfter ? [] : netlistFiles("final", options.emit)),
  ]);
  const { arch, named } = physicalOptions;
  // Blocks are only counted, and a cut would count as a boundary between them.
  const reading = { ...readOptionsOf(options, monitor), named: options.block === undefined ? named : undefined };
  let source: Promise<AigDesign> | undefined;
  const read = (): Promise<AigDesign> =>
    (source ??= monitor.stage("read", () => readForDevice(files, reading, physicalOptions)));
  const build = async (goal?: Goal): Promise<Outcome> => {
    const logic = await finished(await readAndMap(read, { ...options, goal }, arch, monitor), arch, monitor);
    if (options.stopAfter === "map") return logic;
    return { ...logic, ...(await implemented(logic.mapped, physicalOptions, monitor)) };
  };
  const outcome = await build(options.goal).catch((error: unknown) => {
    const isBalanced = (options.goal ?? "balanced") === "balanced" && !options.imap;
    if (!(error instanceof FitError && error.isNearMiss && isBalanced)) throw error;
    monitor.warn("the design needs a few more clusters than there are, so it is mapped again with --goal area");
    return build("area");
  });
  return monitor.stage("write", () => writeResults(folder, outcome, monitor, options.emit));
}

/** Packs, places and physically optimises a netlist of LUTs, and writes the results to `options.output`. */
export async function place(file: string, options: PlaceOptions = {}): Promise<Report> {
  const monitor = new Monitor(options);
  const physicalOptions = await implementOptionsOf(options);
  const folder = folderFor([file], options);
  folder.reserve(netlistFiles("final", options.emit));
  const { arch, named } = physicalOptions;
  const { mapped } = await monitor.stage("read", async () => {
    const keepControls = arch.registerControls !== undefined;
    const design = await readMappedDesign(file, { ...readOptionsOf(options, monitor), keepControls, named });
    (await targetOf(arch)).admit?.(design, arch);
    return finished({ mapped: design }, arch, monitor);
  });
  const physical = await implemented(mapped, physicalOptions, monitor);
  return monitor.stage("write", () => writeResults(folder, { mapped, ...physical }, monitor, options.emit));
}
