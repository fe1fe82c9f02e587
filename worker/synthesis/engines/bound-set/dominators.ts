/** Decompositions that a circuit of one output shows without any BDD (Martinelli's thesis, KTH 2006, papers C and D). */
import type { Aig } from "../../../../shared/logic/aig/aig.js";
import type { NodeId } from "../../../../shared/logic/aig/literal.js";

/** A two-vertex dominator is of use only if it hides more inputs than it has vertices. */
const LEAST_HIDDEN_INPUTS = 3;

/** Each node's immediate dominator on the way to the output, as if `removed` were not there; 0 if it has no way. */
function immediateDominators(cone: Aig, removed: NodeId = 0): Int32Array {
  const root = cone.outputs[0] >> 1;
  const dominators = new Int32Array(cone.size);
  dominators[root] = root;
  for (let node = root; node >= cone.firstAnd; node--) {
    if (dominators[node] === 0) continue;
    for (let side = 0; side < 2; side++) {
      const fanin = (side ? cone.fanin1 : cone.fanin0)[node] >> 1;
      if (fanin === removed) continue;
      let a = node;
      let b = dominators[fanin] || node;
      while (a !== b) {
        if (a < b) a = dominators[a];
        else b = dominators[b];
      }
      dominators[fanin] = a;
    }
  }
  return dominators;
}

/** How many inputs each node dominates. Entry 0 counts those that have no way to the output. */
function dominatedInputs(cone: Aig, dominators: Int32Array): Int32Array {
  const totals = new Int32Array(cone.size);
  for (let node = 1; node < cone.outputs[0] >> 1; node++) {
    if (!cone.isAnd(node)) totals[node] = 1;
    totals[dominators[node]] += totals[node];
  }
  return totals;
}

/**
 * The inner gates that dominate every input of their cones, with how many those are. The paper keeps the set of open
 * reconvergences at each gate; in topological order, the latest node at which one closes says as much.
 */
export function properCuts(cone: Aig): { gate: NodeId; inputs: number }[] {
  const dominators = immediateDominators(cone);
  const inputs = dominatedInputs(cone, dominators);
  const closes = new Int32Array(cone.size);
  const cuts: { gate: NodeId; inputs: number }[] = [];
  for (let gate = cone.firstAnd; gate < cone.outputs[0] >> 1; gate++) {
    const [a, b] = [cone.fanin0[gate] >> 1, cone.fanin1[gate] >> 1];
    closes[gate] = Math.max(closes[a], closes[b], dominators[a], dominators[b]);
    if (dominators[gate] !== 0 && closes[gate] === gate) cuts.push({ gate, inputs: inputs[gate] });
  }
  return cuts;
}

/** The pairs of gates that together, and neither alone, cut some input off, with all the inputs that they cut off. */
export function twoVertexDominators(cone: Aig): { gates: NodeId[]; inputs: number }[] {
  const root = cone.outputs[0] >> 1;
  const single = immediateDominators(cone);
  const alone = dominatedInputs(cone, single);
  const pairs: { gates: NodeId[]; inputs: number }[] = [];
  for (let first = cone.firstAnd; first < root; first++) {
    if (single[first] === 0) continue;
    const hidden = dominatedInputs(cone, immediateDominators(cone, first));
    let dominator = first;
    for (let second = first + 1; second < root; second++) {
      if (dominator < second) dominator = single[dominator];
      if (second === dominator || hidden[second] <= alone[second]) continue;
      const inputs = hidden[0] + hidden[second];
      if (inputs >= LEAST_HIDDEN_INPUTS) pairs.push({ gates: [first, second], inputs });
    }
  }
  return pairs;
}
