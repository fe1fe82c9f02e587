import type { Arch, Grid } from "../shared/device/arch.js";
import { clusterCountOf, Placement, wirelengthOf } from "../shared/device/placement.js";
import type { Effort } from "../shared/jobs/settings.js";
import { type AtomId, NONE } from "../shared/netlist/atoms/atom.js";
import type { AtomNetlist } from "../shared/netlist/atoms/atom-netlist.js";
import { designOf, type WrittenAtoms } from "../shared/netlist/atoms/to-design.js";
import type { LutDesign } from "../shared/netlist/design.js";
import type { NamedObjects } from "../shared/netlist/name-patterns.js";
import { designNames } from "../shared/netlist/names.js";
import { type AnalyserFactory, constrainedAnalysers, longestPathAnalyser } from "../shared/timing/analyser.js";
import { noConstraints } from "../shared/timing/constraints/constraints.js";
import { PathRules } from "../shared/timing/constraints/path-rules.js";
import { readSdc } from "../shared/timing/constraints/read-sdc.js";
import { auditConstraints, findUntimed, type Untimed } from "../shared/timing/coverage.js";
import { pinnedDelays } from "../shared/timing/lut-pins.js";
import { placedTiming, timed } from "../shared/timing/timed.js";
import { type ClockTiming, reportTiming, summariseClock, timingText } from "../shared/timing/timing-report.js";
import { checkBehaviour } from "./check/check-behaviour.js";
import { checkFinal } from "./check/check-final.js";
import { checkSafety } from "./check/check-safety.js";
import { checkTidied } from "./check/check-tidied.js";
import type { Snapshot } from "./checkpoint/checkpoint.js";
import { layoutOf } from "./checkpoint/layout.js";
import type { Monitor } from "./monitor.js";
import { areaOf } from "./physical/area.js";
import { Circuit } from "./physical/circuit.js";
import { absorbFeeders } from "./physical/feeders.js";
import { type HeldRegisters, heldRegisters, type Reason } from "./physical/holds/reasons.js";
import { heldAtoms } from "./physical/holds/rules.js";
import { optimisePhysically, type Trial } from "./physical/optimise.js";
import { pairRegisters } from "./physical/pair-registers.js";
import { PHYSICAL_PASSES, type PhysicalPass } from "./physical/pass-names.js";
import { reduceRegisters } from "./physical/reduce-registers.js";
import { peakChannelUse } from "./placement/congestion.js";
import { writeFlatPlacement } from "./placement/fplace.js";
import { withInputsUsed } from "./placement/pack/cluster-rules.js";
import { packAndPlace } from "./placement/place.js";
import { prepareAtoms } from "./placement/prepare.js";
import type { RegionMode } from "./placement/region-modes.js";
import { drive } from "./steps.js";
import { targetOf } from "./targets/resolve.js";
import type { ChipUsage } from "./targets/target.js";

export interface ImplementOptions {
  arch: Arch;
  /** Whether the design's registers were rebuilt from plain flip-flops. */
  plainRegisters?: boolean;
  /** By default, the smallest square that fits with some room to spare. */
  grid?: Grid;
  seed: number;
  effort: Effort;
  /** By default, all of them. */
  physical?: readonly PhysicalPass[];
  /** The path of a file of timing constraints. */
  sdc?: string;
  /** What that file names. */
  named?: NamedObjects;
  /** The path of a file of pin constraints. */
  pcf?: string;
  /** Whether Rent partitions guide the placement. By default they do not. */
  regions?: RegionMode;
  /** The most threads to place with; by default 1. */
  threads?: number;
}

export type PhysicalStatistics = {
  passes: readonly PhysicalPass[];
  /** As first placed, and as written. */
  before: Figures;
  after: Figures;
  trials: Trial[];
  /** The registers that physical synthesis had to leave in place. */
  held: HeldRegisters[];
  timing: ClockTiming[];
  /** How many endpoints and inputs no constraint times. */
  untimed: Record<keyof Untimed, number>;
  peakChannelUse: number;
  /** The sites in use, by kind of hard tile, and the adder cells. Absent if the architecture has neither. */
  hardBlocks?: Record<string, number>;
  /** Only on a real device. */
  device?: ChipUsage;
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
  /** For the checkpoint. */
  snapshot: Snapshot;
  /** Further figures for report.json. */
  statistics: PhysicalStatistics;
  /** For the floor plan in report.html. */
  derived: Derived;
  written: WrittenAtoms;
}

export function figuresOf({ netlist, placement }: Circuit, arch: Arch): Figures {
  return {
    periodPs: longestPathAnalyser(netlist, arch).analyse(pinnedDelays(netlist, arch, placement).delays).period,
    wirelength: wirelengthOf(netlist, placement),
    luts: areaOf(netlist).luts,
    registers: netlist.registerTypes.size,
  };
}

function hardBlocksOf(
  { netlist, placement }: Circuit,
  { hardTiles = [], carry }: Arch,
): Record<string, number> | undefined {
  const { hardBlocks, adderChains } = netlist.boundary;
  const counts = hardTiles.map(({ name }, kind): [string, number] => {
    const ofKind = hardBlocks.filter(({ tile }) => tile === kind);
    return [name, new Set(ofKind.map(({ atoms }) => placement.tileOf(atoms[0]))).size];
  });
  if (carry) counts.push([carry.adder.model, adderChains.reduce((sum, chain) => sum + chain.length, 0)]);
  return counts.length > 0 ? Object.fromEntries(counts) : undefined;
}

/** Timing under the names that final.blif uses. */
function timingOf(
  { netlist, placement }: Circuit,
  written: WrittenAtoms,
  arch: Arch,
  rules: PathRules,
): { timing: ClockTiming[]; untimed: Untimed } {
  const { nets } = designNames(written.design);
  const nameOf = (atom: AtomId): string =>
    written.netOf[atom] === NONE ? (netlist.names[atom] as string) : nets[written.netOf[atom]];
  const { delays } = pinnedDelays(netlist, arch, placement);
  const timing = reportTiming({ netlist, placement, arch, nameOf, delays }, rules);
  return { timing, untimed: findUntimed(netlist, arch, rules, nameOf) };
}

/** The timing constraints, bound to a netlist, and the analyser that heeds them. */
export async function constrain(
  netlist: AtomNetlist,
  { arch, sdc }: ImplementOptions,
  warn: (message: string) => void,
): Promise<{ rules: PathRules; analyserFor: AnalyserFactory }> {
  const rules = new PathRules(netlist, sdc === undefined ? noConstraints() : await readSdc(sdc), warn);
  if (sdc !== undefined) auditConstraints(netlist, arch, rules, sdc, warn);
  return { rules, analyserFor: sdc === undefined ? longestPathAnalyser : constrainedAnalysers(netlist, arch, rules) };
}

/** A placed netlist, and how it came from a mapped one. */
export interface Derived {
  design: LutDesign;
  /** The design without buffers and dead logic, where the circuit's derivation starts. */
  tidied: LutDesign;
  /** Each net of `design` in `tidied`, or NONE. */
  signalOfMapped: Int32Array;
  /** By net of `tidied`: 0, or why it must stay as it is. */
  held: Uint8Array;
  /** The architecture, with as many of a cluster's inputs as the packing needed. */
  asPacked: Arch;
  /** As first placed. */
  before: Figures;
  circuit: Circuit;
  trials: Trial[];
  rules: PathRules;
  analyserFor: AnalyserFactory;
}

/** Takes a design of LUTs to a legal placement of a netlist that is proved to behave the same. */
export async function implement(
  design: LutDesign,
  options: ImplementOptions,
  monitor: Monitor,
): Promise<Implementation> {
  return conclude(await derive(design, options, monitor), options, monitor);
}

/** A netlist before its first edit, with its constraints and what they hold in place. */
export async function startFrom(
  design: LutDesign,
  options: ImplementOptions,
  monitor: Monitor,
  reasons?: readonly Reason[],
): Promise<Omit<Derived, "asPacked" | "before" | "trials">> {
  const warn = (message: string): void => monitor.warn(message);
  const atomOf = new Int32Array(design.logic.size);
  const netlist = prepareAtoms(design, options.arch, monitor, atomOf);
  await (await targetOf(options.arch)).bind?.(netlist, options, warn);
  const timing = await constrain(netlist, options, warn);
  const { design: tidied, netOf } = designOf(netlist);
  const frozen = heldAtoms(netlist, timing.rules, reasons);
  const held = new Uint8Array(tidied.logic.size);
  for (const [atom, net] of netOf.entries()) if (net !== NONE) held[net] = frozen[atom];
  const circuit = new Circuit(netlist, new Placement({ width: 0, height: 0 }, netlist.size), { netOf, frozen });
  return { design, tidied, signalOfMapped: atomOf.map((atom) => netOf[atom]), held, circuit, ...timing };
}

/** Places and optimises, but checks nothing. Only measurements leave some of the `reasons` to hold a register out. */
export async function derive(
  design: LutDesign,
  options: ImplementOptions,
  monitor: Monitor,
  reasons?: readonly Reason[],
): Promise<Derived> {
  const { arch, seed, effort, physical: passes = PHYSICAL_PASSES } = options;
  const target = await targetOf(arch);
  const start = await startFrom(design, options, monitor, reasons);
  const { circuit, analyserFor } = start;
  const { netlist } = circuit;
  const swept = passes.length > 0 ? await monitor.stage("sweep", () => reduceRegisters(circuit)) : 0;
  if (swept > 0) monitor.notice(`Registers left out of the placement as constants or duplicates: ${swept}.`);
  target.beforePlacement?.(circuit);
  absorbFeeders(circuit, arch);
  pairRegisters(circuit, arch);

  circuit.placement = await packAndPlace(netlist, { ...options, analyserFor }, monitor);
  const asPacked = withInputsUsed(netlist, circuit.placement, arch);
  const before = figuresOf(circuit, arch);
  const steps = optimisePhysically(circuit, { arch: asPacked, analyserFor, passes, effort, seed });
  const trials = passes.length > 0 ? await monitor.stage("physical", () => drive(steps, monitor)) : [];
  return { ...start, asPacked, before, trials };
}

/** Proves a placed netlist, times it, and makes its files. */
export async function conclude(derived: Derived, options: ImplementOptions, monitor: Monitor): Promise<Implementation> {
  const { design, tidied, signalOfMapped, held, asPacked: arch, before, circuit, trials, rules } = derived;
  const { sdc, seed, physical: passes = PHYSICAL_PASSES } = options;
  const { placement } = circuit;
  const warn = (message: string): void => monitor.warn(message);
  const target = await targetOf(arch);
  target.beforeWriting?.(circuit.netlist, arch);
  const written = designOf(circuit.netlist);
  const derivation = circuit.derivation(written);
  const { files, usage } = await monitor.stage("check", () => {
    checkTidied(design, tidied);
    checkFinal(tidied, written.design, derivation);
    checkSafety({ tidied, held, netlist: circuit.netlist, written, derivation, rules });
    if (derivation.steps.length > 0) checkBehaviour(design, written.design, seed);
    return target.handOff(circuit, written, { ...options, arch }, warn);
  });

  const { timing, untimed } = timingOf(circuit, written, arch, rules);
  for (const clock of sdc === undefined ? [] : timing) {
    monitor[clock.failingEndpoints > 0 ? "warn" : "notice"](summariseClock(clock, untimed));
  }

  const estimate = peakChannelUse(circuit.netlist, circuit.placement, arch);
  const channelUse = Number((estimate * (arch.routes?.tracksPerEstimate ?? 1)).toFixed(2));
  if (channelUse > 1)
    warn(
      `the fullest channels need about ${Math.ceil(channelUse * arch.channelWidth)} tracks of ${arch.channelWidth}, so the placement may not route${arch.package ? "" : "; a larger --grid lets it spread"}`,
    );
  const after = figuresOf(circuit, arch);
  return {
    // VPR refuses attributes that the packing does not repeat.
    design: { ...written.design, marks: undefined },
    placement: writeFlatPlacement(circuit.netlist, written, circuit.placement, arch),
    periodPs: after.periodPs,
    wirelength: after.wirelength,
    clusters: clusterCountOf(circuit.netlist, circuit.placement),
    grid: placement.grid,
    files: new Map([["timing.txt", timingText(timing, untimed)], ...files]),
    derived,
    written,
    snapshot: {
      arch,
      seed,
      passes,
      isGridFixed: options.grid !== undefined,
      plainRegisters: options.plainRegisters,
      constrainedPs: sdc === undefined ? undefined : timed(circuit, placedTiming(arch, derived.analyserFor)).period,
      periodPs: after.periodPs,
      signalOfMapped,
      steps: derivation.steps,
      layout: layoutOf(circuit, written),
    },
    statistics: {
      passes,
      before,
      after,
      trials,
      held: heldRegisters(tidied.registers, held),
      timing,
      untimed: { endpoints: untimed.endpoints.length, inputs: untimed.inputs.length },
      peakChannelUse: channelUse,
      hardBlocks: hardBlocksOf(circuit, arch),
      device: usage,
    },
  };
}
