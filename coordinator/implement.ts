import type { Arch, Grid } from "../shared/arch/arch.js";
import { withFixedLayout } from "../shared/arch/fixed-layout.js";
import type { LutDesign } from "../shared/netlist/design.js";
import type { Effort } from "../shared/protocol/settings.js";
import type { Monitor } from "./monitor.js";
import { prepareAtoms } from "./pack/prepare.js";
import { designOf } from "./pack/to-design.js";
import { writeFlatPlacement } from "./place/fplace.js";
import { packAndPlace } from "./place/place.js";
import { clusterCountOf, wirelengthOf } from "./place/placement.js";
import { longestPathAnalyser } from "./timing/analyser.js";
import { placedDelays } from "./timing/delays.js";

export const PHYSICAL_PASSES = ["retime", "shannon", "decompose"] as const;
export type PhysicalPass = (typeof PHYSICAL_PASSES)[number];

export interface ImplementOptions {
  arch: Arch;
  /** By default, the smallest square that fits with some room to spare. */
  grid?: Grid;
  seed: number;
  effort: Effort;
  /** By default, all of them. */
  physical?: readonly PhysicalPass[];
  /** The path of a file of timing constraints. */
  sdc?: string;
}

export interface Implementation {
  /** What final.blif holds. */
  design: LutDesign;
  /** The text of final.fplace, in chunks. */
  placement: Iterable<string>;
  /** The longest path, with pads counting as registers. */
  periodPs: number;
  /** Half-perimeter, in tiles, over all nets but clocks. */
  wirelength: number;
  clusters: number;
  grid: Grid;
  /** Further files for the output folder, by name. */
  files: Map<string, Iterable<string>>;
  /** Further figures for report.json. */
  statistics: Record<string, unknown>;
}

/** Takes a design of LUTs to a legal placement. */
export async function implement(
  design: LutDesign,
  options: ImplementOptions,
  monitor: Monitor,
): Promise<Implementation> {
  const { arch } = options;
  const netlist = prepareAtoms(design, arch, monitor);
  const placement = await packAndPlace(netlist, { ...options, analyserFor: longestPathAnalyser }, monitor);

  const written = designOf(netlist);
  const files = new Map<string, Iterable<string>>();
  if (arch.vprXml !== undefined) files.set("arch.xml", [withFixedLayout(arch.vprXml, placement.grid)]);
  return {
    design: written.design,
    placement: writeFlatPlacement(netlist, written, placement),
    periodPs: longestPathAnalyser(netlist, arch).analyse(placedDelays(netlist, arch, placement)).period,
    wirelength: wirelengthOf(netlist, placement),
    clusters: clusterCountOf(netlist, placement),
    grid: placement.grid,
    files,
    statistics: {},
  };
}
