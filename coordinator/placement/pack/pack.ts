/**
 * Grows clusters greedily from seeds, by shared nets and critical links (Marquardt, Betz and Rose, FPGA 1999).
 * Given a global placement it takes only elements that lie near the seed, so that packing does not undo it.
 */

import { type Arch, seatsPerCluster } from "../../../shared/device/arch.js";
import { NONE, REGISTER } from "../../../shared/netlist/atoms/atom.js";
import { IntVector } from "../../../shared/util/int-vector.js";
import type { Blocks } from "./blocks.js";
import { leastArea } from "./fracture.js";
import type { ClusterRules } from "./legality.js";

export interface Packing {
  clusterCount: number;
  /** By element. The clusters of the seeds come first, in their order. */
  clusterOf: Int32Array;
}

export interface PackingGuide {
  xs: Float32Array;
  ys: Float32Array;
  /** How far from its seed, in tiles, a cluster may gather. */
  reach: number;
  /** What absorbing each link is worth, in tiles of wire. */
  linkWeights: Float32Array;
  /** How many elements' room each takes; above 1 where the routing is crowded. */
  sizes: Float32Array;
}

/** Larger nets say little about which elements belong together, and scanning them would be quadratic. */
const LARGEST_ATTRACTING_NET = 96;
/** Any shared net saves a cluster input, however many pins it has. */
const SHARED_NET_GAIN = 0.3;
/** Gain lost for each tile between a candidate and the cluster's centre. */
const DISTANCE_PENALTY = 1.5;
/** A cluster that has refused this many candidates is as good as full. */
const MOST_REFUSALS = 40;
/** Unconnected elements offered to a cluster from one neighbourhood. */
const MOST_STRANGERS = 32;

class Packer {
  readonly clusterOf: Int32Array;
  clusterCount: number = 0;
  private readonly candidates: IntVector = new IntVector();
  private readonly gains: Float32Array;
  /** The last cluster that each element was offered to, and that each net entered. */
  private readonly offeredTo: Int32Array;
  private readonly netSeenBy: Int32Array;
  private readonly atoms: Int32Array;
  /** Unpacked elements by neighbourhood, the next seed last. Packed ones are dropped when met. */
  private readonly neighbourhoods: Map<number, number[]> = new Map();
  private seed: number = NONE;

  constructor(
    private readonly blocks: Blocks,
    private readonly rules: ClusterRules,
    private readonly arch: Arch,
    private readonly guide?: PackingGuide,
  ) {
    this.clusterOf = new Int32Array(blocks.elementCount).fill(NONE);
    this.gains = new Float32Array(blocks.elementCount);
    this.offeredTo = new Int32Array(blocks.elementCount).fill(NONE);
    this.netSeenBy = new Int32Array(blocks.netCount).fill(NONE);
    this.atoms = new Int32Array((seatsPerCluster(arch) + 1) * blocks.largestElement());
  }

  run(chainTiles: number[][]): void {
    for (const [cluster, members] of chainTiles.entries())
      for (const element of members) this.clusterOf[element] = cluster;
    const seeds = this.seedOrder();
    for (const element of seeds.toReversed()) {
      const key = this.neighbourhoodOf(element, 0, 0);
      const members = this.neighbourhoods.get(key);
      if (members) members.push(element);
      else this.neighbourhoods.set(key, [element]);
    }
    for (const members of chainTiles) this.grow(members);
    for (const seed of seeds) if (this.clusterOf[seed] === NONE) this.grow([seed]);
  }

  /** A pass across the device leaves few stragglers. Without places, registers of one clock come together. */
  private seedOrder(): Int32Array {
    const { netlist, atoms, elementCount } = this.blocks;
    const keyOf = (atom: number): number => (netlist.kinds[atom] === REGISTER ? -this.rules.controlSetOf(atom) - 1 : 0);
    const keys = this.guide?.xs ?? Float64Array.from(atoms.subarray(0, elementCount), keyOf);
    return Int32Array.from({ length: elementCount }, (_, element) => element).sort((a, b) => keys[a] - keys[b]);
  }

  private neighbourhoodOf(element: number, right: number, up: number): number {
    if (!this.guide) return 0;
    const { xs, ys, reach } = this.guide;
    return (Math.floor(xs[element] / reach) + right) * 2 ** 16 + Math.floor(ys[element] / reach) + up;
  }

  private grow(first: number[]): void {
    const { blocks, guide } = this;
    const capacity = this.arch.clusterElements;
    const smallest = leastArea(this.arch, 0);
    const [seed] = first;
    this.seed = seed;
    this.candidates.clear();
    this.offerStrangers(this.neighbourhoodOf(seed, 0, 0));
    for (let side = 1; guide && side < 6; side++) {
      this.offerStrangers(this.neighbourhoodOf(seed, side & 1, side < 2 ? 0 : side < 4 ? 1 : -1));
    }
    let atomCount = 0;
    let members = 0;
    let filled = 0;
    let refusals = 0;
    let sumX = 0;
    let sumY = 0;
    for (let next = seed; next !== NONE; next = first[members] ?? this.takeBest(sumX / members, sumY / members)) {
      const grownCount = blocks.appendAtoms(next, this.atoms, atomCount);
      const size = blocks.roomFor(next, guide ? guide.sizes[next] : 1);
      if (members >= first.length && (filled + size > capacity || this.rules.excess(this.atoms, grownCount) > 0)) {
        if (++refusals === MOST_REFUSALS) break;
        continue;
      }
      atomCount = grownCount;
      members++;
      filled += size;
      this.clusterOf[next] = this.clusterCount;
      if (filled + smallest > capacity && members >= first.length) break;
      sumX += guide ? guide.xs[next] : 0;
      sumY += guide ? guide.ys[next] : 0;
      this.offerNeighbours(next);
    }
    this.clusterCount++;
  }

  private offerStrangers(neighbourhood: number): void {
    const members = this.neighbourhoods.get(neighbourhood);
    const kept: number[] = [];
    while (members && members.length > 0 && kept.length < MOST_STRANGERS) {
      const element = members.pop() as number;
      if (this.clusterOf[element] === NONE) kept.push(element);
    }
    for (const element of kept) this.offer(element, 0);
    members?.push(...kept.reverse());
  }

  private offerNeighbours(element: number): void {
    const { blocks, guide } = this;
    const { blockNets, netBlocks, blockLinks } = blocks;
    for (let at = blockNets.starts[element]; at < blockNets.starts[element + 1]; at++) {
      const net = blockNets.items[at];
      const pins = netBlocks.starts[net + 1] - netBlocks.starts[net];
      if (pins > LARGEST_ATTRACTING_NET || this.netSeenBy[net] === this.clusterCount) continue;
      this.netSeenBy[net] = this.clusterCount;
      for (let pin = netBlocks.starts[net]; pin < netBlocks.starts[net + 1]; pin++) {
        this.offer(netBlocks.items[pin], SHARED_NET_GAIN + 1 / (pins - 1));
      }
    }
    for (let at = blockLinks.starts[element]; guide && at < blockLinks.starts[element + 1]; at++) {
      const link = blockLinks.items[at];
      this.offer(blocks.across(link, element), guide.linkWeights[link]);
    }
  }

  private offer(block: number, gain: number): void {
    if (block >= this.blocks.elementCount || block === this.seed || this.clusterOf[block] !== NONE) return;
    if (this.offeredTo[block] !== this.clusterCount) {
      this.offeredTo[block] = this.clusterCount;
      this.gains[block] = 0;
      const { guide, seed } = this;
      const apart = guide
        ? Math.max(Math.abs(guide.xs[block] - guide.xs[seed]), Math.abs(guide.ys[block] - guide.ys[seed]))
        : 0;
      if (!guide || apart <= guide.reach) this.candidates.push(block);
    }
    this.gains[block] += gain;
  }

  /** Removes and returns the most attractive candidate for a cluster centred at (x, y), or NONE. */
  private takeBest(x: number, y: number): number {
    const { candidates, guide } = this;
    let best = NONE;
    let bestGain = -Infinity;
    for (let index = 0; index < candidates.length; index++) {
      const element = candidates.data[index];
      let gain = this.gains[element];
      if (guide) gain -= DISTANCE_PENALTY * (Math.abs(guide.xs[element] - x) + Math.abs(guide.ys[element] - y));
      if (gain > bestGain) {
        best = index;
        bestGain = gain;
      }
    }
    if (best === NONE) return NONE;
    const element = candidates.data[best];
    candidates.data[best] = candidates.pop();
    return element;
  }
}

/** Packs the elements into legal clusters, first round those of each tile of a chain; as tightly as it can if there is no guide. */
export function pack(
  blocks: Blocks,
  rules: ClusterRules,
  arch: Arch,
  chainTiles: number[][],
  guide?: PackingGuide,
): Packing {
  const packer = new Packer(blocks, rules, arch, guide);
  packer.run(chainTiles);
  return { clusterCount: packer.clusterCount, clusterOf: packer.clusterOf };
}
