import type { Arch, Grid } from "../../shared/device/arch.js";
import type { Placement } from "../../shared/device/placement.js";
import { FitError } from "../../shared/errors.js";
import type { Effort } from "../../shared/jobs/settings.js";
import { type AtomId, sinkOf } from "../../shared/netlist/atoms/atom.js";
import type { AtomNetlist } from "../../shared/netlist/atoms/atom-netlist.js";
import { chainsOf, inGroupsOf } from "../../shared/netlist/atoms/chains.js";
import type { Monitor } from "../monitor.js";
import { drive } from "../steps.js";
import { anneal } from "./detailed/anneal.js";
import { floorFor, gridFor } from "./floor.js";
import { type GlobalPlacement, placeGlobally } from "./global/global.js";
import { ThreadPool } from "./global/thread-pool.js";
import { legaliseClusters } from "./legalise.js";
import { type ChainTile, seatChains } from "./macros/chain-seats.js";
import { sitesNeeded } from "./macros/hard-seats.js";
import { Blocks } from "./pack/blocks.js";
import { clusterRules } from "./pack/cluster-rules.js";
import type { ClusterRules } from "./pack/legality.js";
import { type Packing, pack } from "./pack/pack.js";
import { type Problem, type ProblemOptions, placementOf, problemOf, type Sites } from "./problem.js";
import type { RegionMode } from "./region-modes.js";
import { regionsOf } from "./regions.js";

export interface PlaceOptions extends ProblemOptions {
  /** By default the architecture's, or else a square that fits. */
  grid?: Grid;
  effort: Effort;
  /** Off by default: docs/placement.md has the figures. */
  regions?: RegionMode;
  /** The most threads to use; by default 1. The result is the same for any number. */
  threads?: number;
}

/** Iterations of global placement, and passes of the anneal for a small design. */
const WORK: Record<Effort, { iterations: number; passes: number }> = {
  fast: { iterations: 200, passes: 160 },
  default: { iterations: 500, passes: 800 },
  high: { iterations: 1200, passes: 4800 },
};
/** Beyond this many blocks the passes fall with the square root of the size: there the global placement matters most. */
const SMALL_DESIGN = 8000;
/** With fewer blocks, a step of global placement is too short to pay for starting and waking a thread. */
const WORTH_THREADS = 5000;
/** The anneal's first temperature, in tiles of wire. */
const HEAT = 1;
/** Packing by place leaves clusters this much emptier than packing for area. */
const LOOSENESS = 0.98;
/** How far a cluster may gather, in tiles. Each is tried in turn until the clusters fit the floor. */
const REACHES = [2, 4, 8, 16];

/** The share of their extra room that elements in crowded places keep after each try that fails. */
const RELIEF_KEPT = 0.7;

function requireAtomsFit(netlist: AtomNetlist, arch: Arch, rules: ClusterRules): void {
  for (let atom = 0; atom < netlist.size; atom++) {
    if (!netlist.isLogic(atom) || rules.excess([atom], 1) === 0) continue;
    throw new FitError(
      `${netlist.names[atom] ?? "a LUT"} needs ${rules.usage.inputs} inputs, ` +
        `and a cluster of ${arch.name} has ${arch.clusterInputs}`,
    );
  }
}

/** The registers that can sit in the elements of their sums: on each tile, those that agree with the first. */
function chainedRegisters(netlist: AtomNetlist, arch: Arch, rules: ClusterRules): Set<AtomId> {
  const registers = new Set<AtomId>();
  for (const elements of chainsOf(netlist, arch).flatMap((chain) => inGroupsOf(arch.clusterElements, chain))) {
    const atoms = elements.flat();
    for (const driver of elements.flat()) {
      const sink = sinkOf(netlist.firstFanouts[driver]);
      if (netlist.pairedDriver(sink) !== driver || rules.excess([...atoms, sink], atoms.length + 1) > 0) continue;
      atoms.push(sink);
      registers.add(sink);
    }
  }
  return registers;
}

/** Packs elements that the global placement put together; as a last resort, as tightly as it can. */
function packByPlace(problem: Problem, { xs, ys, linkPulls }: GlobalPlacement, chainTiles: ChainTile[]): Packing {
  const { arch, blocks, floor, sizes } = problem;
  const seeds = chainTiles.map((tile) => tile.blocks);
  const { clusterInputs, usableInputs = clusterInputs } = arch;
  for (const [index, reach] of REACHES.entries()) {
    // The spare inputs are given up by halves.
    const spare = index + 1 < REACHES.length ? (clusterInputs - usableInputs) >> Math.max(index - 1, 0) : 0;
    problem.rules = clusterRules(blocks.netlist, { ...arch, usableInputs: clusterInputs - spare });
    const packing = pack(blocks, problem.rules, arch, seeds, { xs, ys, reach, linkWeights: linkPulls, sizes });
    if (packing.clusterCount <= floor.clusterTiles) return packing;
    // Relief for congestion must not cost the fit.
    for (const [element, size] of sizes.entries()) sizes[element] = 1 + (size - 1) * RELIEF_KEPT;
  }
  const tightest = pack(blocks, problem.rules, arch, seeds);
  if (tightest.clusterCount <= floor.clusterTiles) return tightest;
  throw new FitError(
    `the design does not fit ${arch.name}: round its carry chains it needs ${tightest.clusterCount} clusters, and there are ${floor.clusterTiles}`,
    { isNearMiss: true },
  );
}

/** Seats the chains, packs, and puts each other cluster on the free tile nearest to the centre of its elements. */
function sitesOf(problem: Problem, global: GlobalPlacement): Sites {
  const { arch, blocks, floor } = problem;
  const chainTiles = seatChains(problem, global);
  const { clusterCount, clusterOf } = packByPlace(problem, global, chainTiles);
  const members = new Int32Array(clusterCount);
  for (const cluster of clusterOf) members[cluster]++;
  const centres = (places: Float32Array): Float32Array => {
    const means = new Float32Array(clusterCount);
    for (const [element, cluster] of clusterOf.entries()) means[cluster] += places[element] / members[cluster];
    return means.subarray(chainTiles.length);
  };
  const taken = new Set(chainTiles.map(({ x, y }) => y * floor.grid.width + x));
  const isOpen = (x: number, y: number): boolean => floor.isCluster(x, y) && !taken.has(y * floor.grid.width + x);
  const hasGaps = taken.size > 0 || !floor.map.isUniform;
  const tiles = legaliseClusters(floor, centres(global.xs), centres(global.ys), hasGaps ? isOpen : undefined);
  const column = (ofCluster: number[], places: Float32Array): Int32Array =>
    blocks.atoms.map((_, block) => (block < blocks.elementCount ? ofCluster[clusterOf[block]] : places[block]));
  const slots = new Int32Array(blocks.count);
  slots.set(
    global.padSites.map((site) => site % arch.padsPerTile),
    blocks.firstPad,
  );
  return {
    xs: column([...chainTiles.map(({ x }) => x), ...tiles.xs], global.xs),
    ys: column([...chainTiles.map(({ y }) => y), ...tiles.ys], global.ys),
    slots,
  };
}

function passesFor(blocks: Blocks, effort: Effort): number {
  return WORK[effort].passes * Math.min(1, Math.sqrt(SMALL_DESIGN / blocks.count));
}

/** The problem on a grid that holds it, and the fewest clusters that its elements need. */
function pose(netlist: AtomNetlist, options: PlaceOptions): { problem: Problem; clusters: number } {
  const { arch } = options;
  const rules = clusterRules(netlist, arch);
  requireAtomsFit(netlist, arch, rules);
  const inChains = chainedRegisters(netlist, arch, rules);
  const blocks = new Blocks(netlist, arch, (driver, register) =>
    netlist.isChained(driver) ? inChains.has(register) : rules.excess([driver, register], 2) === 0,
  );
  const { clusterCount: clusters } = pack(
    blocks,
    clusterRules(netlist, { ...arch, usableInputs: undefined }),
    arch,
    blocks.macros.flatMap(({ tiles }) => tiles),
  );
  const demand = {
    clusters,
    pads: blocks.padCount,
    hardTiles: sitesNeeded(arch, netlist.boundary.hardBlocks),
    tallestMacro: blocks.macros.reduce((most, { tiles }) => Math.max(most, tiles.length), 0),
  };
  const floor = floorFor(arch, gridFor(arch, demand, options.grid ?? arch.grid), demand);
  return { problem: problemOf(blocks, rules, floor, options), clusters };
}

/** Packs and places a netlist that has no dead logic. Throws a FitError if it cannot. */
export async function packAndPlace(netlist: AtomNetlist, options: PlaceOptions, monitor: Monitor): Promise<Placement> {
  const { arch, effort } = options;
  const { problem, clusters } = await monitor.stage("fit", () => pose(netlist, options));
  const { blocks, floor } = problem;
  const tiles = clusters * (floor.tiles / floor.clusterTiles);
  const fill = (LOOSENESS * blocks.areas.reduce((sum, area) => sum + area, 1)) / (tiles * arch.clusterElements + 1);
  const { iterations } = WORK[effort];
  const global = await monitor.stage("spread", () => {
    const regions = regionsOf(problem, options.regions ?? "off", options.seed);
    const pool = new ThreadPool(blocks.count < WORTH_THREADS ? 1 : (options.threads ?? 1));
    return drive(placeGlobally(problem, { iterations, fill, regions, pool }), monitor).finally(() => pool.dismiss());
  });
  const packed = await monitor.stage("pack", () => sitesOf(problem, global));
  const schedule = { passes: passesFor(blocks, effort), heat: HEAT };
  return placementOf(problem, await monitor.stage("place", () => drive(anneal(problem, packed, schedule), monitor)));
}
