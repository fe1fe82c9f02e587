import { Aig } from "../../../../shared/logic/aig/aig.js";
import { type Literal, type NodeId, translate } from "../../../../shared/logic/aig/literal.js";
import { withoutDeadNodes } from "../../../../shared/logic/aig/traverse.js";
import { Bdd, type Edge } from "../../../../shared/logic/bdd/bdd.js";
import type { Meter } from "../../../../shared/logic/bdd/meter.js";

/**
 * Sharing across factoring trees, as in BDS: builds each gate's BDD bottom-up, and merges the gates that have the same.
 * `order` lists the inputs that the gates read, from the top of the BDD down. Throws `LimitReached` if the steps run out.
 */
export function shareEqualGates(aig: Aig, order: readonly NodeId[], meter: Meter): Aig {
  const bdd = new Bdd(aig.inputCount, meter);
  const shared = new Aig(aig.inputCount, aig.andCount);
  const functions = new Int32Array(aig.size);
  const copies = new Int32Array(aig.size);
  const firsts = new Map<Edge, Literal>([[0, 0]]);
  const inputs = new Set([...order, ...Array.from({ length: aig.inputCount }, (_, input) => input + 1)]);
  for (const [variable, input] of [...inputs].entries()) {
    functions[input] = bdd.variable(variable);
    copies[input] = 2 * input;
    firsts.set(functions[input], copies[input]);
  }
  for (let gate = aig.firstAnd; gate < aig.size; gate++) {
    const [a, b] = [aig.fanin0[gate], aig.fanin1[gate]];
    const f = bdd.and(functions[a >> 1] ^ (a & 1), functions[b >> 1] ^ (b & 1));
    const first = firsts.get(f & ~1) ?? shared.and(translate(copies, a), translate(copies, b)) ^ (f & 1);
    firsts.set(f & ~1, first);
    functions[gate] = f;
    copies[gate] = first ^ (f & 1);
  }
  shared.outputs = aig.outputs.map((output) => translate(copies, output));
  return withoutDeadNodes(shared);
}
