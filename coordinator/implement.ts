import type { Arch, Grid } from "../shared/arch/arch.js";
import { withFixedLayout } from "../shared/arch/fixed-layout.js";
import type { LutDesign } from "../shared/netlist/design.js";
import { designNames } from "../shared/netlist/names.js";
import type { Effort } from "../shared/protocol/settings.js";
import { checkBehaviour } from "./check/check-behaviour.js";
import { checkFinal } from "./check/check-final.js";
import { checkPlacement } from "./check/check-placement.js";
import { checkTidied } from "./check/check-tidied.js";
import { constrainedAnalysers } from "./constraints/constrained-analyser.js";
import { noConstraints } from "./constraints/constraints.js";
import { PathRules } from "./constraints/path-rules.js";
import { readSdc } from "./constraints/read-sdc.js";
import { type ClockTiming, reportTiming, summariseClock, timingText } from "./constraints/timing-report.js";
import type { Monitor } from "./monitor.js";
import { type AtomId, NONE } from "./pack/atom-netlist.js";
import { prepareAtoms } from "./pack/prepare.js";
import { designOf, type WrittenAtoms } from "./pack/to-design.js";
import { areaOf } from "./physical/area.js";
import { Circuit } from "./physical/circuit.js";
import { frozenAtoms } from "./physical/frozen.js";
import { optimisePhysically, PHYSICAL_PASSES, type PhysicalPass, type Trial } from "./physical/optimise.js";
import { peakChannelUse } from "./place/congestion.js";
import { writeFlatPlacement } from "./place/fplace.js";
import { drive, packAndPlace } from "./place/place.js";
import { clusterCountOf, wirelengthOf } from "./place/placement.js";
import type { RegionMode } from "./place/regions.js";
import { longestPathAnalyser } from "./timing/analyser.js";
import { placedDelays } from "./timing/delays.js";

export { PHYSICAL_PASSES, type PhysicalPass };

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
  /** Whether Rent partitions guide the placement. By default they do not. */
  regions?: RegionMode;
}

export type PhysicalStatistics = {
  passes: readonly PhysicalPass[];
  /** As first placed, and as written. */
  before: Figures;
  after: Figures;
  trials: Trial[];
  timing: ClockTiming[];
  peakChannelUse: number;
};

interface Figures {
  periodPs: number;
  wirelength: number;
  luts: number;
  registers: number;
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
  statistics: PhysicalStatistics;
}

function figuresOf({ netlist, placement }: Circuit, arch: Arch): Figures {
  return {
    periodPs: longestPathAnalyser(netlist, arch).analyse(placedDelays(netlist, arch, placement)).period,
    wirelength: wirelengthOf(netlist, placement),
    luts: areaOf(netlist).luts,
    registers: netlist.registerTypes.size,
  };
}

/** Timing under the names that final.blif uses. */
function timingOf({ netlist, placement }: Circuit, written: WrittenAtoms, arch: Arch, rules: PathRules): ClockTiming[] {
  const { nets } = designNames(written.design);
  const nameOf = (atom: AtomId): string =>
    written.netOf[atom] === NONE ? (netlist.names[atom] as string) : nets[written.netOf[atom]];
  return reportTiming({ netlist, placement, arch, nameOf }, rules);
}

/** Takes a design of LUTs to a legal placement of a netlist that is proved to behave the same. */
export async function implement(
  design: LutDesign,
  options: ImplementOptions,
  monitor: Monitor,
): Promise<Implementation> {
  const { arch, sdc, seed, effort, physical: passes = PHYSICAL_PASSES } = options;
  const warn = (message: string): void => monitor.warn(message);
  const netlist = prepareAtoms(design, arch, monitor);
  const rules = new PathRules(netlist, sdc === undefined ? noConstraints() : await readSdc(sdc, warn), warn);
  const analyserFor = sdc === undefined ? longestPathAnalyser : constrainedAnalysers(netlist, arch, rules);
  const placement = await packAndPlace(netlist, { ...options, analyserFor }, monitor);

  const tidied = designOf(netlist);
  const placed = new Circuit(netlist, placement, { netOf: tidied.netOf, frozen: frozenAtoms(netlist, rules) });
  const steps = optimisePhysically(placed, { arch, analyserFor, passes, effort, seed });
  const { circuit, trials } =
    passes.length > 0 ? await monitor.stage("physical", () => drive(steps, monitor)) : { circuit: placed, trials: [] };

  const written = circuit === placed ? tidied : designOf(circuit.netlist);
  await monitor.stage("check", () => {
    checkPlacement(circuit.netlist, circuit.placement, arch);
    checkTidied(design, tidied.design);
    if (circuit === placed) return;
    checkFinal(tidied.design, written.design, circuit.derivation(written));
    checkBehaviour(design, written.design, seed);
  });

  const timing = timingOf(circuit, written, arch, rules);
  for (const clock of sdc === undefined ? [] : timing) {
    monitor[clock.failingEndpoints > 0 ? "warn" : "notice"](summariseClock(clock));
  }
  const files = new Map<string, Iterable<string>>([["timing.txt", timingText(timing)]]);
  if (arch.vprXml !== undefined) files.set("arch.xml", [withFixedLayout(arch.vprXml, placement.grid)]);
  const channelUse = Number(peakChannelUse(circuit.netlist, circuit.placement, arch).toFixed(2));
  if (channelUse > 1)
    warn(
      `the fullest channels need about ${Math.ceil(channelUse * arch.channelWidth)} tracks of ${arch.channelWidth}, so the placement may not route; a larger --grid lets it spread`,
    );
  const after = figuresOf(circuit, arch);
  return {
    design: written.design,
    placement: writeFlatPlacement(circuit.netlist, written, circuit.placement),
    periodPs: after.periodPs,
    wirelength: after.wirelength,
    clusters: clusterCountOf(circuit.netlist, circuit.placement),
    grid: placement.grid,
    files,
    statistics: { passes, before: figuresOf(placed, arch), after, trials, timing, peakChannelUse: channelUse },
  };
}
