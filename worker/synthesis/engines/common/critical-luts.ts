/** The start of a delay-driven engine: the logic as its shallowest cover in LUTs, and the LUTs that are late. */
import { Aig } from "../../../../shared/logic/aig/aig.js";
import { mapToLuts } from "../../../../shared/logic/mapping/map.js";
import { buildLuts } from "../../../../shared/netlist/to-aig.js";
import { MAX_CONE_WIDTH } from "./cone.js";
import { LocalNetwork } from "./local-network.js";
import type { Subject } from "./subject.js";

export interface CriticalLuts {
  /** One node for each LUT, over gates of its own. */
  network: LocalNetwork;
  /** 1 for each node that misses a deadline or, if none does, is on a path with the least slack. */
  critical: Uint8Array;
}

export function criticalLuts(subject: Subject, logic: Aig): CriticalLuts {
  const { lutSize, arrivals, deadlines } = subject.context;
  const luts = mapToLuts(logic, { lutSize, arrivals, deadlines, thoroughness: "glance" });
  const aig = new Aig(logic.inputCount, logic.andCount);
  const literals = buildLuts(aig, luts);
  aig.outputs = luts.outputs.map((net) => literals[net]);
  const network = new LocalNetwork(aig, subject.meter);
  const roots = new Set(literals.map((literal) => literal >> 1));
  subject.step(() =>
    network.repeat((cone) => !roots.has(cone.roots[0]) && network.eliminate(cone, MAX_CONE_WIDTH, () => true)),
  );

  const depths = network.depths(arrivals);
  const required = new Float64Array(aig.size).fill(Infinity);
  let worst = Infinity;
  for (const [index, output] of aig.outputs.entries()) {
    required[output >> 1] = Math.min(required[output >> 1], deadlines[index]);
    if (aig.isAnd(output >> 1)) worst = Math.min(worst, deadlines[index] - depths[output >> 1]);
  }
  for (const { roots, leaves } of network.cones().reverse()) {
    for (const leaf of leaves) required[leaf] = Math.min(required[leaf], required[roots[0]] - 1);
  }
  return {
    network,
    critical: Uint8Array.from(depths, (depth, node) => Number(required[node] - depth <= Math.max(worst, -1))),
  };
}
