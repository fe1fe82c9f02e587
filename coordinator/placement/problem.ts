import type { Arch } from "../../shared/device/arch.js";
import { Placement } from "../../shared/device/placement.js";
import { NONE } from "../../shared/netlist/atoms/atom.js";
import type { AnalyserFactory } from "../../shared/timing/analyser.js";
import { Random } from "../../shared/util/random.js";
import type { Floor } from "./floor.js";
import { LinkTiming } from "./link-timing.js";
import { PadSites } from "./macros/pad-sites.js";
import type { Blocks } from "./pack/blocks.js";
import type { ClusterRules } from "./pack/legality.js";

/** What the stages of placement share. */
export interface Problem {
  arch: Arch;
  blocks: Blocks;
  rules: ClusterRules;
  floor: Floor;
  timing: LinkTiming;
  random: Random;
  /** By element: how many elements' room it takes. Above 1 where the routing would be crowded. */
  sizes: Float32Array;
  /** Present unless any pad may take any site of the ring. */
  pads?: PadSites;
}

/** By block. */
export interface Places {
  xs: Float32Array | Int32Array;
  ys: Float32Array | Int32Array;
}

/** A legal site for each block. */
export interface Sites {
  xs: Int32Array;
  ys: Int32Array;
  slots: Int32Array;
}

export interface ProblemOptions {
  arch: Arch;
  seed: number;
  analyserFor: AnalyserFactory;
}

export function placementOf({ blocks, floor }: Problem, { xs, ys, slots }: Sites): Placement {
  const placement = new Placement(floor.grid, blocks.netlist.size);
  for (const [atom, block] of blocks.blockOf.entries()) {
    if (block !== NONE) placement.place(atom, xs[block], ys[block], slots[block]);
  }
  return placement;
}

export function problemOf(blocks: Blocks, rules: ClusterRules, floor: Floor, options: ProblemOptions): Problem {
  const { arch, seed, analyserFor } = options;
  const timing = new LinkTiming(blocks, arch, analyserFor);
  const sizes = new Float32Array(blocks.elementCount).fill(1);
  const pads = new PadSites(blocks, floor, arch);
  return {
    arch,
    blocks,
    rules,
    floor,
    timing,
    random: new Random(seed),
    sizes,
    pads: pads.isWholeRing ? undefined : pads,
  };
}

/** The value `progress` of the way from `first` to `last`, in equal ratios. */
export function between(first: number, last: number, progress: number): number {
  return first * (last / first) ** progress;
}
