import type { Aig } from "../aig/aig.js";
import type { Literal } from "../aig/literal.js";
import { fanoutCounts } from "../aig/traverse.js";
import { type Bdd, type Edge, ZERO } from "./bdd.js";
import { LIMIT_REACHED } from "./meter.js";
import { sift } from "./reorder.js";

/** Below this many live nodes, sifting costs more than a poor order does. */
const FIRST_SIFT = 2000;
const FEW_VARIABLES = 16;

/**
 * The BDDs of an AIG's outputs, with input i as variable i, in a manager that holds nothing else.
 * It collects and sifts as the BDDs grow. Throws `LimitReached` if they cannot be kept within the manager's limits.
 */
export function bddsOfAig(bdd: Bdd, aig: Aig): Edge[] {
  const fanouts = fanoutCounts(aig);
  const edges = new Int32Array(aig.size);
  for (let input = 0; input < aig.inputCount; input++) edges[input + 1] = bdd.variable(input);
  const edgeOf = (literal: Literal): Edge => edges[literal >> 1] ^ (literal & 1);
  const held = (): Edge[] => Array.from(edges.filter((edge) => edge !== ZERO));
  const { nodeLimit } = bdd;
  // No order of a few variables is bad enough to repay sifting all the gates that are held.
  let siftAt = Math.max(FIRST_SIFT, aig.inputCount <= FEW_VARIABLES ? nodeLimit / 4 : 0);
  // An operation that overshoots this is abandoned, and tried again in a better order.
  let room = 4 * siftAt;
  for (let node = aig.firstAnd; node < aig.size; node++) {
    const a = aig.fanin0[node];
    const b = aig.fanin1[node];
    for (let tries = 0; ; tries++) {
      bdd.nodeLimit = Math.min(nodeLimit, room);
      const edge = bdd.meter.attempt(Infinity, () => bdd.and(edgeOf(a), edgeOf(b)));
      bdd.nodeLimit = nodeLimit;
      if (edge !== undefined) {
        edges[node] = edge;
        break;
      }
      if (bdd.meter.exhausted || (tries > 1 && room >= nodeLimit)) throw LIMIT_REACHED;
      if (bdd.collect(held()).length > siftAt || tries === 1) {
        sift(bdd, held());
        siftAt = Math.max(FIRST_SIFT, 2 * bdd.nodeCount);
      }
      room = tries > 1 ? 2 * room : Math.max(room, 2 * siftAt);
    }
    if (--fanouts[a >> 1] === 0) edges[a >> 1] = ZERO;
    if (--fanouts[b >> 1] === 0) edges[b >> 1] = ZERO;
  }
  return aig.outputs.map(edgeOf);
}
