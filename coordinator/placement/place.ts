import type { Arch, Grid } from "../../shared/device/arch.js";
import type { Placement } from "../../shared/device/placement.js";
import { FitError } from "../../shared/errors.js";
import type { Effort } from "../../shared/jobs/settings.js";
import type { AtomNetlist } from "../../shared/netlist/atoms/atom-netlist.js";
import type { Monitor } from "../monitor.js";
import { drive } from "../steps.js";
import { chainedRegisters } from "../targets/ice40/chains.js";
import { anneal } from "./detailed/anneal.js";
import { Floor, floorFor, gridFor, requireFit } from "./floor.js";
import { type GlobalPlacement, placeGlobally } from "./global/global.js";
import { ThreadPool } from "./global/thread-pool.js";
import { legaliseClusters } from "./legalise.js";
import { Blocks } from "./pack/blocks.js";
import { clusterRules } from "./pack/cluster-rules.js";
import type { ClusterRules } from "./pack/legality.js";
import { CHAINED, type Packing, pack } from "./pack/pack.js";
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

/** Packs elements that the global placement put together; as a last resort, as `tightest` does. */
function packByPlace(problem: Problem, { xs, ys, linkPulls }: GlobalPlacement, tightest: Packing): Packing {
  const { arch, blocks, rules, floor, sizes, macros } = problem;
  for (const reach of REACHES) {
    const packing = pack(blocks, rules, arch.clusterElements, { xs, ys, reach, linkWeights: linkPulls, sizes });
    if (packing.clusterCount <= (macros?.openTiles ?? floor.tiles)) return packing;
    // Relief for congestion must not cost the fit.
    for (const [element, size] of sizes.entries()) sizes[element] = 1 + (size - 1) * RELIEF_KEPT;
  }
  return tightest;
}

/** Puts each cluster on the free tile nearest to the centre of its elements. */
function sitesOf({ arch, blocks, floor, macros }: Problem, global: GlobalPlacement, packing: Packing): Sites {
  macros?.seatChains(global);
  const members = new Int32Array(packing.clusterCount);
  for (const cluster of packing.clusterOf) if (cluster !== CHAINED) members[cluster]++;
  const centres = (places: Float32Array): Float32Array => {
    const means = new Float32Array(packing.clusterCount);
    for (const [element, cluster] of packing.clusterOf.entries()) {
      if (cluster !== CHAINED) means[cluster] += places[element] / members[cluster];
    }
    return means;
  };
  const tiles = legaliseClusters(floor, centres(global.xs), centres(global.ys), macros?.isOpen);
  const column = (ofCluster: Int32Array, places: Float32Array): Int32Array =>
    blocks.atoms.map((_, block) =>
      block < blocks.elementCount && !blocks.isChained(block) ? ofCluster[packing.clusterOf[block]] : places[block],
    );
  const slots = new Int32Array(blocks.count);
  slots.set(
    global.padSites.map((site) => site % arch.padsPerTile),
    blocks.elementCount,
  );
  return { xs: column(tiles.xs, global.xs), ys: column(tiles.ys, global.ys), slots };
}

function passesFor(blocks: Blocks, effort: Effort): number {
  return WORK[effort].passes * Math.min(1, Math.sqrt(SMALL_DESIGN / blocks.count));
}

/** Packs and places a netlist that has no dead logic. Throws a FitError if it cannot. */
export async function packAndPlace(netlist: AtomNetlist, options: PlaceOptions, monitor: Monitor): Promise<Placement> {
  const { arch, effort } = options;
  const { problem, tightest } = await monitor.stage("fit", () => {
    const rules = clusterRules(netlist, arch);
    requireAtomsFit(netlist, arch, rules);
    const inChains = chainedRegisters(netlist, rules);
    const blocks = new Blocks(netlist, (lut, register) =>
      netlist.isChained(lut) ? inChains.has(register) : rules.excess([lut, register], 2) === 0,
    );
    const packing = pack(blocks, rules, arch.clusterElements);
    const demand = { clusters: packing.clusterCount, pads: blocks.padCount };
    const grid = options.grid ?? arch.grid ?? gridFor(arch, demand);
    if (!arch.device) requireFit(arch, grid, demand);
    const posed = problemOf(blocks, rules, arch.device ? new Floor(grid) : floorFor(arch, grid, demand), options);
    posed.macros?.requireRoom(demand.clusters);
    return { problem: posed, tightest: packing };
  });
  const { blocks } = problem;
  const tiles = tightest.clusterCount * (problem.macros?.dilution ?? 1) + (problem.macros?.chainTiles ?? 0);
  const fill = (LOOSENESS * (blocks.elementCount + 1)) / (tiles * arch.clusterElements + 1);
  const { iterations } = WORK[effort];
  const global = await monitor.stage("spread", () => {
    const regions = regionsOf(problem, options.regions ?? "off", options.seed);
    const pool = new ThreadPool(blocks.count < WORTH_THREADS ? 1 : (options.threads ?? 1));
    return drive(placeGlobally(problem, { iterations, fill, regions, pool }), monitor).finally(() => pool.dismiss());
  });
  const packed = await monitor.stage("pack", () => sitesOf(problem, global, packByPlace(problem, global, tightest)));
  const schedule = { passes: passesFor(blocks, effort), heat: HEAT };
  return placementOf(problem, await monitor.stage("place", () => drive(anneal(problem, packed, schedule), monitor)));
}
