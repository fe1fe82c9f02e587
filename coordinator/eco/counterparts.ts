/** Guesses, from the outputs back, which gate of the new design does the job of each gate of the old one. */
import type { Aig } from "../../shared/logic/aig/aig.js";
import type { Literal } from "../../shared/logic/aig/literal.js";
import type { Simulator } from "../../shared/logic/simulation/simulator.js";
import { popcount } from "../../shared/util/bits.js";
import { mix } from "../../shared/util/random.js";

/** Gates are compared by the shape of this many levels under them. */
const SHAPE_DEPTH = 5;

/** For each depth, a hash of the gates that deep under each node. A node that both designs have hashes as itself. */
function shapesOf(aig: Aig, isShared: (node: number) => boolean): Int32Array[] {
  const shapes = [new Int32Array(aig.size).map((_, node) => (isShared(node) ? mix(node + 1) : 0))];
  for (let depth = 0; depth < SHAPE_DEPTH; depth++) {
    const below = shapes[depth];
    const edge = (literal: Literal): number => mix(below[literal >> 1] + 1 + (literal & 1));
    shapes.push(
      below.map((own, node) =>
        !aig.isAnd(node) || isShared(node) ? own : edge(aig.fanin0[node]) + edge(aig.fanin1[node]),
      ),
    );
  }
  return shapes.slice(1);
}

/**
 * Both designs lie in the simulator's graph, and `pairs` holds their matching outputs, old first. Returns by node the
 * literal that takes its place: itself if the new design has it too, and −1 if nothing seems to.
 */
export function guessCounterparts(
  simulator: Simulator,
  pairs: [Literal, Literal][],
  isOld: Uint8Array,
  isNew: Uint8Array,
): Int32Array {
  const { aig, words } = simulator;
  const shapes = shapesOf(aig, (node) => isNew[node] === 1 && isOld[node] === 1);
  const likeness = (old: Literal, fresh: Literal): number => {
    if (old >> 1 === fresh >> 1) return SHAPE_DEPTH + 3;
    let differences = 0;
    for (let word = 0; word < words; word++)
      differences += popcount(simulator.word(old, word) ^ simulator.word(fresh, word));
    const alike = shapes.filter((shape) => shape[old >> 1] === shape[fresh >> 1]).length;
    return alike + ((old ^ fresh) & 1 ? 0 : 0.5) + 2 * (1 - differences / (32 * words));
  };

  const counterparts = new Int32Array(aig.size).map((_, node) => (isNew[node] ? 2 * node : -1));
  const confidence = new Float32Array(aig.size).fill(-1);
  const propose = (old: Literal, fresh: Literal, score: number): void => {
    if (isNew[old >> 1] || score <= confidence[old >> 1]) return;
    counterparts[old >> 1] = fresh ^ (old & 1);
    confidence[old >> 1] = score;
  };
  for (const [old, fresh] of pairs) propose(old, fresh, Infinity);
  for (let node = aig.size - 1; node >= aig.firstAnd; node--) {
    const other = counterparts[node] >> 1;
    if (isNew[node] || !aig.isAnd(other)) continue;
    const [a, b, c, d] = [aig.fanin0[node], aig.fanin1[node], aig.fanin0[other], aig.fanin1[other]];
    const [straight, crossed] = [likeness(a, c) + likeness(b, d), likeness(a, d) + likeness(b, c)];
    const [forA, forB] = straight >= crossed ? [c, d] : [d, c];
    propose(a, forA, likeness(a, forA) + Math.max(straight, crossed) / 4);
    propose(b, forB, likeness(b, forB) + Math.max(straight, crossed) / 4);
  }
  return counterparts;
}
