import type { Aig } from "../../../../shared/logic/aig/aig.js";
import type { NodeId } from "../../../../shared/logic/aig/literal.js";
import type { Meter } from "../../../../shared/logic/bdd/meter.js";
import { type Region, regionOf } from "../common/cone.js";
import { properCuts, twoVertexDominators } from "./dominators.js";

/** The search for two-vertex dominators is quadratic in the gates. */
const MAX_GATES_FOR_PAIRS = 400;

/** The roots of the largest fanout-free cones: the outputs, and each gate whose sinks lie in different cones. */
function fanoutFreeRoots(aig: Aig): Set<NodeId> {
  const owners = new Int32Array(aig.size);
  for (const output of aig.outputs) owners[output >> 1] = output >> 1;
  const roots = new Set<NodeId>();
  for (let node = aig.size - 1; node >= aig.firstAnd; node--) {
    const owner = owners[node];
    if (owner === 0) continue;
    if (owner === node) roots.add(node);
    for (const fanin of [aig.fanin0[node] >> 1, aig.fanin1[node] >> 1]) {
      owners[fanin] = owners[fanin] === 0 || owners[fanin] === owner ? owner : fanin;
    }
  }
  return roots;
}

/** The gates at which to cut a region that is too wide: a proper cut if it has one, else a two-vertex dominator. */
function dominatingGates({ logic, leaves }: Region, width: number, meter: Meter): NodeId[] {
  const wanted = Math.min(width, leaves.length / 2);
  const nearest = <Cut extends { inputs: number }>(cuts: Cut[]): Cut | undefined =>
    cuts.toSorted((a, b) => Math.abs(a.inputs - wanted) - Math.abs(b.inputs - wanted))[0];
  meter.charge(logic.size);
  const proper = nearest(properCuts(logic));
  if (proper && 2 * proper.inputs >= wanted) return [proper.gate];
  if (logic.andCount > MAX_GATES_FOR_PAIRS) return proper ? [proper.gate] : [];
  meter.charge((logic.size ** 2) >> 3);
  const pair = nearest(twoVertexDominators(logic));
  return pair && pair.inputs > (proper?.inputs ?? 0) ? pair.gates : proper ? [proper.gate] : [];
}

/** Cuts the logic, at the decompositions that its gates show, into regions of one root and at most `width` leaves. */
export function piecesOf(aig: Aig, width: number, meter: Meter): Region[] {
  const cut = fanoutFreeRoots(aig);
  const pieces: Region[] = [];
  const waiting = [...cut];
  for (let root = waiting.pop(); root !== undefined; root = waiting.pop()) {
    const region = regionOf(aig, [root], (node) => node !== root && cut.has(node));
    if (region.leaves.length <= width) {
      pieces.push(region);
      continue;
    }
    const gates = dominatingGates(region, width, meter).map((gate) => region.gates[gate - region.logic.firstAnd]);
    for (const gate of gates) cut.add(gate);
    if (gates.length > 0) waiting.push(root, ...gates);
  }
  return pieces;
}
