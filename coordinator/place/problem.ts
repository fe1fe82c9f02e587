import type { Arch } from "../../shared/arch/arch.js";
import type { Random } from "../../shared/util/random.js";
import type { Blocks } from "../pack/blocks.js";
import type { ClusterRules } from "../pack/cluster-rules.js";
import type { LinkTiming } from "../timing/link-timing.js";
import type { Floor } from "./floor.js";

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
}

/** A legal site for each block. */
export interface Sites {
  xs: Int32Array;
  ys: Int32Array;
  slots: Int32Array;
}

/** Long stages yield one of these now and then: the fraction done. The caller may stop them there. */
export type Steps<Result> = Generator<number, Result, void>;
