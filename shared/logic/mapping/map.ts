/**
 * IMap (Manohararajah, Brown and Vranesic, TCAD 2006): forward passes choose a cone for each node by area flow under a
 * depth bound, and backward passes pick the cover, bound each node's depth and estimate its fanout again.
 * Unlike the paper it keeps only priority cuts, reads structural choices, and ends with passes of exact area.
 */

import { LutBuilder, type Mapping } from "../../netlist/lut-builder.js";
import { type LutNetwork, MAX_LUT_SIZE } from "../../netlist/lut-network.js";
import type { Aig } from "../aig/aig.js";
import { translate } from "../aig/literal.js";
import { fanoutCounts } from "../aig/traverse.js";
import { fanoutFreeRoots } from "./fanout-free.js";
import { type CutKernel, LEAVES, openKernel, releaseKernel, TRUTH } from "./kernel.js";
import { type KnownMapping, knownReferences, loadKnownCuts } from "./known-cover.js";

/** `depth` meets the deadlines, or comes as near as it can; the other two ignore them. */
export const MAP_MODES = ["depth", "area", "duplication-free"] as const;
export type MapMode = (typeof MAP_MODES)[number];

/** Each keeps more cuts than the last, and takes more passes. */
export type Thoroughness = "glance" | "quick" | "usual" | "full";

export interface MapOptions {
  lutSize: number;
  mode?: MapMode;
  /** When each input arrives; by default at 0. */
  arrivals?: ArrayLike<number>;
  /** When each output is wanted; by default at the least depth that all can reach. */
  deadlines?: ArrayLike<number>;
  /** Without deadlines: outputs are wanted at this share of the least depth, or as soon after as they can come. */
  depthShare?: number;
  /**
   * The delays of each AND's two fanin edges, from 1 to 65,535, at 2 × node + pin; by default 1. Edges inside a LUT
   * are free. They cannot be combined with choices, whose edges differ.
   */
  edgeDelays?: Int32Array;
  /** By node: the literal of an earlier, unread node that equals it, or 0. That node may name a further one. */
  choices?: Int32Array;
  /** Its LUTs are always among the cuts, so any deadline that it meets can be met. */
  known?: KnownMapping;
  thoroughness?: Thoroughness;
  /** Overrides how many cuts a node keeps, up to 255. The least depth is certain only if none is dropped. */
  cutLimit?: number;
}

/** What a pass minimises. In capitals it enumerates cuts afresh; otherwise it chooses among those it has. */
type Pass = "DEPTH" | "FLOW" | "flow" | "exact";

/**
 * A pass for area before the one for depth finds the wide cones with few leaves, such as those of a table. Ranked by
 * depth, the cuts that lead to them are dropped.
 */
const PLANS: Record<Thoroughness, { cuts: number; passes: readonly Pass[] }> = {
  glance: { cuts: 4, passes: ["DEPTH", "FLOW", "flow", "exact"] },
  quick: { cuts: 5, passes: ["FLOW", "DEPTH", "FLOW", "flow", "exact"] },
  usual: { cuts: 6, passes: ["FLOW", "DEPTH", "FLOW", "flow", "exact", "exact"] },
  full: {
    cuts: 14,
    passes: ["FLOW", "DEPTH", "FLOW", "flow", "exact", "FLOW", "flow", "exact", "FLOW", "flow", "exact", "exact"],
  },
};

/** The weight of a known mapping's fanout in the first estimate. */
const KNOWN_WEIGHT = 0.7;
const UNBOUNDED = 2 ** 29;

function loadGraph(aig: Aig, options: MapOptions): CutKernel {
  const { lutSize, choices, known, edgeDelays, arrivals = [] } = options;
  const roots = options.mode === "duplication-free" ? fanoutFreeRoots(aig) : undefined;
  const walks = Boolean(roots ?? edgeDelays);
  if (walks && choices) throw new RangeError("Choices need unit delays, and allow duplication");
  const cutLimit = options.cutLimit ?? PLANS[options.thoroughness ?? "usual"].cuts;
  const kernel = openKernel({ inputs: aig.inputCount, nodes: aig.size, lutSize, cutLimit, hasKnown: Boolean(known) });
  const { calls } = kernel;
  calls.setWalking(walks);
  calls.forbidDuplication(Boolean(roots));
  for (let index = 0; index < arrivals.length; index++) calls.setArrival(index + 1, arrivals[index]);
  const fanouts = fanoutCounts(aig);
  const references = known && knownReferences(aig, known);
  for (let node = aig.firstAnd; node < aig.size; node++) {
    // A node's sinks in the AIG overstate those that it will have among LUTs, and more so with choices.
    const guess = Math.sqrt(fanouts[node] || 1);
    const estimate = references ? KNOWN_WEIGHT * (references[node] || 1) + (1 - KNOWN_WEIGHT) * guess : guess;
    calls.addGate(aig.fanin0[node], aig.fanin1[node], choices?.[node] ?? 0, estimate);
    if (!walks) continue;
    const [delay0, delay1] = [edgeDelays?.[2 * node] ?? 1, edgeDelays?.[2 * node + 1] ?? 1];
    calls.describeEdges(node, delay0, delay1, fanouts[node], roots?.[node] ?? 0);
  }
  if (known) loadKnownCuts(kernel, aig, known);
  return kernel;
}

function outputTimes({ calls }: CutKernel, aig: Aig): Int32Array {
  return new Int32Array(aig.outputs.map((output) => calls.arrivalOf(output >> 1)));
}

/** After the pass for depth: no output is asked to come sooner than it can. */
function deadlinesOf(earliest: Int32Array, { deadlines, depthShare = 1 }: MapOptions): Int32Array {
  const wanted = Math.ceil(depthShare * earliest.reduce((deepest, time) => Math.max(deepest, time), 0));
  return earliest.map((time, index) => Math.max(time, deadlines?.[index] ?? wanted));
}

function readCover({ calls, row }: CutKernel, aig: Aig): Mapping {
  const builder = new LutBuilder(aig.inputCount, calls.coverSize());
  const signals = new Int32Array(aig.size).fill(-1);
  const fanins = new Int32Array(MAX_LUT_SIZE);
  for (let node = 0; node < aig.size; node++) {
    if (!aig.isAnd(node)) signals[node] = 2 * node;
    else if (calls.readChosen(node)) {
      for (let leaf = 0; leaf < row[0]; leaf++) fanins[leaf] = signals[row[LEAVES + leaf]];
      signals[node] = builder.add(fanins, row[0], row[TRUTH], row[TRUTH + 1]);
    }
  }
  return builder.finish(
    signals,
    aig.outputs.map((output) => translate(signals, output)),
  );
}

export function mapWithNets(aig: Aig, options: MapOptions): Mapping {
  const kernel = loadGraph(aig, options);
  const { calls } = kernel;
  const timed = (options.mode ?? "depth") === "depth";
  let deadlines: Int32Array | undefined;
  for (const [index, pass] of PLANS[options.thoroughness ?? "usual"].passes.entries()) {
    calls.forward(pass === pass.toUpperCase(), timed && pass === "DEPTH", pass === "exact", index === 0);
    if (timed && pass === "DEPTH") deadlines = deadlinesOf(outputTimes(kernel, aig), options);
    calls.clearCover();
    for (let at = 0; at < aig.outputs.length; at++) calls.demand(aig.outputs[at] >> 1, deadlines?.[at] ?? UNBOUNDED);
    calls.backward();
  }
  const mapping = readCover(kernel, aig);
  releaseKernel(kernel);
  return mapping;
}

/** The earliest time at which each output can come. */
export function earliestTimes(aig: Aig, options: MapOptions): Int32Array {
  const kernel = loadGraph(aig, options);
  kernel.calls.forward(true, true, false, true);
  const times = outputTimes(kernel, aig);
  releaseKernel(kernel);
  return times;
}

export function mapToLuts(aig: Aig, options: MapOptions): LutNetwork {
  return mapWithNets(aig, options).network;
}
