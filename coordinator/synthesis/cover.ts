/** Mappings of the whole design on the coordinator: the first cover, or IMap's own result. */

import type { JobSettings } from "../../shared/jobs/job.js";
import type { Aig } from "../../shared/logic/aig/aig.js";
import { fanoutCounts } from "../../shared/logic/aig/traverse.js";
import { type MapMode, mapWithNets } from "../../shared/logic/mapping/map.js";
import type { Mapping } from "../../shared/netlist/lut-builder.js";
import { membersOf, splitNetwork } from "./partition/split.js";
import { StructureCutter } from "./partition/structure.js";

/** Area recovery up to the full depth would make all the logic look critical. This leaves the slack in view. */
const COVER_DEPTH_SHARE = 0.75;
/** In percent of a LUT's delay, like the delay that is added to it. */
const LUT_DELAY = 100;

export interface ImapOptions {
  mode: MapMode;
  /** What an edge gains for each doubling of its net's sinks, in percent of a LUT's delay. */
  fanoutDelay: number;
}

/** With cells, shallow logic may lie on the longest path, so none of it is slowed to save area. */
export function firstCover(aig: Aig, { lutSize, goal }: JobSettings, hasCells: boolean = false): Mapping {
  const mode = goal === "area" ? "area" : "depth";
  return mapWithNets(aig, { lutSize, mode, thoroughness: "quick", depthShare: hasCells ? 0 : COVER_DEPTH_SHARE });
}

function edgeDelaysOf(aig: Aig, fanoutDelay: number): Int32Array {
  const fanouts = fanoutCounts(aig);
  return new Int32Array(2 * aig.size).map((_, edge) => {
    const fanin = (edge & 1 ? aig.fanin1 : aig.fanin0)[edge >> 1] >> 1;
    return LUT_DELAY + Math.round(fanoutDelay * Math.log2(fanouts[fanin] || 1));
  });
}

/** One thorough mapping of the gates as they are, proved. */
export function imapAlone(aig: Aig, lutSize: number, { mode, fanoutDelay }: ImapOptions): Mapping {
  const edgeDelays = fanoutDelay > 0 ? edgeDelaysOf(aig, fanoutDelay) : undefined;
  const mapping = mapWithNets(aig, { lutSize, mode, edgeDelays, thoroughness: "full" });
  // Cutting out a part's gates proves its LUTs.
  const members = membersOf(mapping.network, { labels: new Int32Array(mapping.network.size), count: 1, cost: 0 });
  const cutter = new StructureCutter(aig, mapping);
  for (const part of splitNetwork(mapping.network, members).parts) cutter.cut(part, members[0]);
  return mapping;
}
