/** The flow, a stage a line. */

import type { Arch } from "../shared/device/arch.js";
import { type ReadOptions, readDesign, readMappedDesign } from "../shared/formats/read.js";
import type { Design, LutDesign } from "../shared/netlist/design.js";
import { prepareDesign } from "../shared/netlist/prepare.js";
import { recoverNames } from "../shared/netlist/recover-names.js";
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
import { synthesise } from "./synthesis/synthesise.js";

function readingFor(options: CompileOptions, arch: Arch, monitor: Monitor): ReadOptions {
  return { ...readOptionsOf(options, monitor), forDevice: arch.device !== undefined };
}

/** A real device refuses now, and not after the synthesis, what it has no site for. */
async function supported<Logic>(design: Design<Logic>, arch: Arch): Promise<Design<Logic>> {
  if (arch.device) (await import("./targets/ice40/fit.js")).requireSupported(design, arch);
  return design;
}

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

async function readAndMap(files: string[], options: CompileOptions, arch: Arch, monitor: Monitor): Promise<Outcome> {
  const synthesisOptions = synthesisOptionsOf(options, arch);
  const reading = readingFor(options, arch, monitor);
  const blocks = options.block === undefined ? undefined : await import("./synthesis/blocks/map-blocks.js");
  const target = blocks && { ...synthesisOptions, ...blocks.readTarget(options.block as string) };
  // Opened first, so that threads start and a bad cluster address shows while the design is still being read.
  const dispatcher = await openDispatcher(options, monitor);
  try {
    const design = await monitor.stage("read", async () =>
      supported(prepareDesign(await readDesign(files, reading), { keepControls: reading.forDevice }), arch),
    );
    const synthesis = await synthesise(design.logic, target ?? synthesisOptions, dispatcher, monitor);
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

/** Turns the device's own adder cells, which synthesis left alone, into LUTs. */
async function flattened(outcome: Outcome, arch: Arch): Promise<Outcome> {
  if (!arch.device) return outcome;
  const { mapped, synthesis } = outcome;
  const { design, labels } = (await import("./targets/ice40/primitives.js")).dissolvePrimitives(
    mapped,
    synthesis?.partitions,
  );
  return { ...outcome, mapped: design, synthesis: synthesis && { ...synthesis, partitions: labels } };
}

async function implemented(mapped: LutDesign, options: ImplementOptions, monitor: Monitor): Promise<Partial<Outcome>> {
  const { implement } = await import("./implement.js");
  return { implementation: await implement(mapped, options, monitor) };
}

/** Compiles a design, given as one file or as several of Verilog, and writes the results to `options.output`. */
export async function compile(design: string | string[], options: CompileOptions = {}): Promise<Report> {
  const files = [design].flat();
  const monitor = new Monitor(options);
  const physicalOptions = await implementOptionsOf(options);
  const folder = folderFor(files, options);
  folder.reserve([
    ...netlistFiles("mapped", options.emit),
    ...(options.stopAfter ? [] : netlistFiles("final", options.emit)),
  ]);
  const { arch } = physicalOptions;
  const logic = await flattened(await readAndMap(files, options, arch, monitor), arch);
  const physical = options.stopAfter === "map" ? {} : await implemented(logic.mapped, physicalOptions, monitor);
  return monitor.stage("write", () => writeResults(folder, { ...logic, ...physical }, monitor, options.emit));
}

/** Packs, places and physically optimises a netlist of LUTs, and writes the results to `options.output`. */
export async function place(file: string, options: PlaceOptions = {}): Promise<Report> {
  const monitor = new Monitor(options);
  const physicalOptions = await implementOptionsOf(options);
  const folder = folderFor([file], options);
  folder.reserve(netlistFiles("final", options.emit));
  const { arch } = physicalOptions;
  const { mapped } = await monitor.stage("read", async () => {
    const design = await readMappedDesign(file, readingFor(options, arch, monitor));
    return flattened({ mapped: await supported(design, arch) }, arch);
  });
  const physical = await implemented(mapped, physicalOptions, monitor);
  return monitor.stage("write", () => writeResults(folder, { mapped, ...physical }, monitor, options.emit));
}
