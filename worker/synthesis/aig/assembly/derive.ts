// AssemblyScript. The end of a pass. Each change is proved here, while its two sides are still a few gates apart.
import { Aig, NONE, translate } from "../../../../shared/logic/aig/assembly/aig";
import { CircuitSolver, Verdict } from "../../../../shared/logic/sat/assembly/circuit-solver";
import { Ints, ints, zeros } from "../../../../shared/util/assembly/ints";
import { Draft } from "./source";

/** Ten times the rows of the widest window that any pass uses. */
const MAX_CONFLICTS: i32 = 10_000;

/** Can some copy differ from the AND of its fanins' copies? */
export function refute(draft: Draft): Verdict {
  const source = draft.source;
  const solver = new CircuitSolver(draft.aig);
  const proved = ints(source.size);
  for (let node = 0; node < source.firstAnd; node++) proved[node] = 2 * node;
  for (let node = source.firstAnd; node < source.size; node++) {
    const plain = draft.aig.and(translate(proved, source.fanin0(node)), translate(proved, source.fanin1(node)));
    proved[node] = draft.copies[node] === NONE ? plain : draft.copies[node];
    const verdict = solver.distinguish(plain, proved[node], MAX_CONFLICTS);
    if (verdict !== Verdict.Unsatisfiable) return verdict;
  }
  return Verdict.Unsatisfiable;
}

/** By node: its literal among the nodes that the outputs need, or NONE. Returns how many those are. */
function numberLive(aig: Aig, outputs: Ints, kept: Ints): i32 {
  for (let index = 0; index < outputs.length; index++) kept[outputs[index] >> 1] = 1;
  for (let edge = 2 * aig.size - 1; edge >= 2 * aig.firstAnd; edge--) kept[aig.fanins[edge] >> 1] |= kept[edge >> 1];
  let size = 0;
  for (let node = 0; node < aig.size; node++) {
    const isLive = kept[node] !== 0 || !aig.isAnd(node);
    kept[node] = isLive ? 2 * size : NONE;
    size += i32(isLive);
  }
  return size;
}

/** Returns the addresses of the live logic's fanins and outputs, and of each node's literal in the source, or NONE. */
export function extract(draft: Draft): Ints {
  const aig = draft.aig;
  const copies = draft.copies;
  const outputs = ints(draft.source.outputs.length);
  for (let index = 0; index < outputs.length; index++) outputs[index] = translate(copies, draft.source.outputs[index]);
  const kept = zeros(aig.size);
  const size = numberLive(aig, outputs, kept);
  for (let index = 0; index < outputs.length; index++) outputs[index] = translate(kept, outputs[index]);
  const fanins = zeros(2 * size);
  for (let edge = 2 * aig.firstAnd; edge < 2 * aig.size; edge++) {
    if (kept[edge >> 1] !== NONE) fanins[kept[edge >> 1] | (edge & 1)] = translate(kept, aig.fanins[edge]);
  }
  const origins = ints(size).fill(NONE);
  for (let node = copies.length - 1; node >= 0; node--) {
    if (copies[node] === NONE || kept[copies[node] >> 1] === NONE) continue;
    origins[kept[copies[node] >> 1] >> 1] = 2 * node + (copies[node] & 1);
  }
  const columns = ints(3);
  columns[0] = i32(fanins.address);
  columns[1] = i32(outputs.address);
  columns[2] = i32(origins.address);
  return columns;
}
