import { Aig } from "./aig.js";
import { type Literal, translate } from "./literal.js";

/** 1 for each node that an output depends on, or that one of `roots` does. */
export function liveNodes(aig: Aig, roots: Iterable<Literal> = aig.outputs): Uint8Array {
  const live = new Uint8Array(aig.size);
  for (const root of roots) live[root >> 1] = 1;
  for (let node = aig.size - 1; node >= aig.firstAnd; node--) {
    if (live[node]) live[aig.fanin0[node] >> 1] = live[aig.fanin1[node] >> 1] = 1;
  }
  return live;
}

/**
 * Copies the live logic of `source` into `target`, on `inputs` or else on the target's own first inputs.
 * Returns each source node's literal in the target, −1 for a dead AND. The target's outputs are left alone.
 */
export function copyInto(target: Aig, source: Aig, inputs?: ArrayLike<Literal>): Int32Array {
  const live = liveNodes(source);
  // The source's ANDs are all distinct, so a plain copy into an empty graph need look none of them up.
  const isPlain = !inputs && target.andCount === 0;
  const copies = new Int32Array(source.size).fill(-1, 1);
  for (let index = 0; index < source.inputCount; index++) {
    copies[index + 1] = inputs ? inputs[index] : target.input(index);
  }
  for (let node = source.firstAnd; node < source.size; node++) {
    if (!live[node]) continue;
    const a = translate(copies, source.fanin0[node]);
    const b = translate(copies, source.fanin1[node]);
    copies[node] = isPlain ? target.append(a, b) : target.and(a, b);
  }
  return copies;
}

/** As `copyInto`, but returns the literals of the source's outputs. */
export function appendLogic(target: Aig, source: Aig, inputs?: ArrayLike<Literal>): Literal[] {
  const copies = copyInto(target, source, inputs);
  return source.outputs.map((output) => translate(copies, output));
}

export function withoutDeadNodes(aig: Aig): Aig {
  const clean = new Aig(aig.inputCount, aig.andCount);
  clean.outputs = appendLogic(clean, aig);
  return clean;
}

/** Each node's level in ANDs, with the inputs at `arrivals` or else at 0. */
export function levelsOf(aig: Aig, arrivals?: ArrayLike<number>): Int32Array {
  const levels = new Int32Array(aig.size);
  if (arrivals) levels.set(arrivals, 1);
  for (let node = aig.firstAnd; node < aig.size; node++) {
    levels[node] = 1 + Math.max(levels[aig.fanin0[node] >> 1], levels[aig.fanin1[node] >> 1]);
  }
  return levels;
}

/** How many ANDs and outputs read each node. */
export function fanoutCounts(aig: Aig): Int32Array {
  const counts = new Int32Array(aig.size);
  for (let node = aig.firstAnd; node < aig.size; node++) {
    counts[aig.fanin0[node] >> 1]++;
    counts[aig.fanin1[node] >> 1]++;
  }
  for (const output of aig.outputs) counts[output >> 1]++;
  return counts;
}
