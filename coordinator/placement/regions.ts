/** Rent partitions as placement regions, and the rule for when they help (Manohararajah et al., FPL 2002). */
import { designOf } from "../../shared/netlist/atoms/to-design.js";
import { criticality } from "../../shared/timing/analyser.js";
import { partition } from "../synthesis/partition/partition.js";
import type { Problem } from "./problem.js";
import type { RegionMode } from "./region-modes.js";

export interface Regions {
  count: number;
  /** By element that is in no chain. */
  labels: Int32Array;
}

/** In LUTs: about the mean of the paper's partitions. */
const REGION_SIZE = 300;
/** The paper's rule: the mean Rent exponent is below the first, or the crossing ratio is above the second. */
const GOOD_COST = 0.56;
const GOOD_CROSSING_RATIO = 5;

/** The mean criticality of all links, over that of the links between regions. */
function crossingRatio({ blocks, timing }: Problem, labels: Int32Array): number {
  const analysis = timing.analyse();
  const all = { sum: 0, count: 0 };
  const crossing = { sum: 0, count: 0 };
  for (const [link, connection] of blocks.linkConnections.entries()) {
    const [driver, sink] = [blocks.linkEnds[2 * link], blocks.linkEnds[2 * link + 1]];
    if (Math.max(driver, sink) >= labels.length) continue;
    for (const group of labels[driver] === labels[sink] ? [all] : [all, crossing]) {
      group.sum += criticality(analysis, connection);
      group.count++;
    }
  }
  return crossing.sum === 0 ? Infinity : (all.sum * crossing.count) / (all.count * crossing.sum);
}

export function regionsOf(problem: Problem, mode: RegionMode, seed: number): Regions | undefined {
  if (mode === "off") return undefined;
  const { netlist, members, firstChained } = problem.blocks;
  const { design, netOf } = designOf(netlist);
  const parts = partition(design.logic, { totalSize: design.logic.lutCount(), size: REGION_SIZE, seed });
  const labels = Int32Array.from(
    { length: firstChained },
    (_, element) => parts.labels[netOf[members.items[members.starts[element + 1] - 1]]],
  );
  const isUseful = mode === "on" || parts.cost < GOOD_COST || crossingRatio(problem, labels) > GOOD_CROSSING_RATIO;
  return parts.count > 1 && isUseful ? { count: parts.count, labels } : undefined;
}
