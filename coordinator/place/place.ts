import type { Arch, Grid } from "../../shared/arch/arch.js";
import { FitError } from "../../shared/errors.js";
import type { Effort } from "../../shared/protocol/settings.js";
import { Random } from "../../shared/util/random.js";
import type { Monitor } from "../monitor.js";
import { type AtomNetlist, NONE } from "../pack/atom-netlist.js";
import { Blocks } from "../pack/blocks.js";
import { type ClusterRules, clusterRules } from "../pack/cluster-rules.js";
import { type Packing, pack } from "../pack/pack.js";
import type { AnalyserFactory } from "../timing/analyser.js";
import { LinkTiming } from "../timing/link-timing.js";
import { anneal } from "./anneal/anneal.js";
import { type Floor, floorFor, gridFor, requireFit } from "./floor.js";
import { type GlobalPlacement, placeGlobally } from "./global/global.js";
import { legaliseClusters } from "./legalise.js";
import { Placement } from "./placement.js";
import type { Problem, Sites, Steps } from "./problem.js";
import { tune } from "./tune.js";

export interface PlaceOptions {
  arch: Arch;
  /** By default, the smallest square that fits. */
  grid?: Grid;
  seed: number;
  effort: Effort;
  analyserFor: AnalyserFactory;
}

/** Iterations of global placement, and sweeps of the anneal for a small design. */
const WORK: Record<Effort, { iterations: number; sweeps: number }> = {
  fast: { iterations: 200, sweeps: 200 },
  default: { iterations: tune("IT", 400), sweeps: tune("SW", 1200) },
  high: { iterations: 800, sweeps: 6000 },
};
/** Beyond this many blocks the sweeps fall with the square root of the size, to keep the coordinator's share down. */
const SMALL_DESIGN = 40_000;
/** The anneal's first temperature, in tiles of wire: it melts the clusters but not the global placement. */
const HEAT = tune("T0", 1);
/** Packing by place leaves clusters this much emptier than packing for area. */
const LOOSENESS = tune("LOOSE", 0.95);
/** How far a cluster may gather, in tiles. Each is tried in turn until the clusters fit the floor. */
const REACHES = [tune("REACH", 1.5), 3, 6, 12];

/** Runs a long computation, reporting its progress and letting signals in between its steps. */
export async function drive<Result>(steps: Steps<Result>, monitor: Monitor): Promise<Result> {
  for (let percent = -1; ; ) {
    const step = steps.next();
    if (step.done) return step.value;
    if (Math.floor(100 * step.value) === percent) continue;
    percent = Math.floor(100 * step.value);
    monitor.progress(percent, 100);
    await new Promise((resolve) => setImmediate(resolve));
    monitor.signal?.throwIfAborted();
  }
}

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
  const { arch, blocks, rules, floor, sizes } = problem;
  for (const reach of REACHES) {
    const packing = pack(blocks, rules, arch.clusterElements, { xs, ys, reach, linkWeights: linkPulls, sizes });
    if (process.env.TRACE) console.error("pack", reach, packing.clusterCount, tightest.clusterCount, floor.tiles);
    if (packing.clusterCount <= floor.tiles) return packing;
  }
  return tightest;
}

/** Puts each cluster on the free tile nearest to the centre of its elements. */
function sitesOf({ arch, blocks, floor }: Problem, global: GlobalPlacement, packing: Packing): Sites {
  const members = new Int32Array(packing.clusterCount);
  for (const cluster of packing.clusterOf) members[cluster]++;
  const centres = (places: Float32Array): Float32Array => {
    const means = new Float32Array(packing.clusterCount);
    for (const [element, cluster] of packing.clusterOf.entries()) means[cluster] += places[element] / members[cluster];
    return means;
  };
  const tiles = legaliseClusters(floor, centres(global.xs), centres(global.ys));
  const column = (ofCluster: Int32Array, places: Float32Array): Int32Array =>
    blocks.atoms.map((_, block) => (block < blocks.elementCount ? ofCluster[packing.clusterOf[block]] : places[block]));
  const slots = new Int32Array(blocks.count);
  slots.set(
    global.padSites.map((site) => site % arch.padsPerTile),
    blocks.elementCount,
  );
  return { xs: column(tiles.xs, global.xs), ys: column(tiles.ys, global.ys), slots };
}

function placementOf({ blocks, floor }: Problem, { xs, ys, slots }: Sites): Placement {
  const placement = new Placement(floor.grid, blocks.netlist.size);
  for (const [atom, block] of blocks.blockOf.entries()) {
    if (block !== NONE) placement.place(atom, xs[block], ys[block], slots[block]);
  }
  return placement;
}

function problemOf(blocks: Blocks, rules: ClusterRules, floor: Floor, options: PlaceOptions): Problem {
  const { arch, seed, analyserFor } = options;
  const timing = new LinkTiming(blocks, arch, analyserFor);
  const sizes = new Float32Array(blocks.elementCount).fill(1);
  return { arch, blocks, rules, floor, timing, random: new Random(seed), sizes };
}

function sweepsFor(blocks: Blocks, effort: Effort): number {
  return WORK[effort].sweeps * Math.min(1, Math.sqrt(SMALL_DESIGN / blocks.count));
}

/** Packs and places a netlist that has no dead logic. Throws a FitError if it cannot. */
export async function packAndPlace(netlist: AtomNetlist, options: PlaceOptions, monitor: Monitor): Promise<Placement> {
  const { arch, effort } = options;
  const { problem, tightest } = await monitor.stage("fit", () => {
    const rules = clusterRules(netlist, arch);
    requireAtomsFit(netlist, arch, rules);
    const blocks = new Blocks(netlist, (lut, register) => rules.excess([lut, register], 2) === 0);
    const packing = pack(blocks, rules, arch.clusterElements);
    const demand = { clusters: packing.clusterCount, pads: blocks.padCount };
    const grid = options.grid ?? gridFor(arch, demand);
    requireFit(arch, grid, demand);
    return { problem: problemOf(blocks, rules, floorFor(arch, grid, demand), options), tightest: packing };
  });
  const { blocks } = problem;
  const fill = (LOOSENESS * (blocks.elementCount + 1)) / (tightest.clusterCount * arch.clusterElements + 1);
  const { iterations } = WORK[effort];
  const global = await monitor.stage("spread", () => drive(placeGlobally(problem, { iterations, fill }), monitor));
  const packed = await monitor.stage("pack", () => sitesOf(problem, global, packByPlace(problem, global, tightest)));
  const schedule = { sweeps: sweepsFor(blocks, effort), heat: HEAT };
  return placementOf(problem, await monitor.stage("place", () => drive(anneal(problem, packed, schedule), monitor)));
}
