/**
 * Proves logic whose cones were collapsed and built again. The two sides share no inner signal, which takes SAT
 * seconds a cone; but a cone was collapsed because its BDD is small, and equal functions have the same BDD.
 */
import { Aig } from "../../../../shared/logic/aig/aig.js";
import { type Literal, type NodeId, translate } from "../../../../shared/logic/aig/literal.js";
import { appendLogic } from "../../../../shared/logic/aig/traverse.js";
import { Bdd } from "../../../../shared/logic/bdd/bdd.js";
import { bddsOfAig } from "../../../../shared/logic/bdd/from-aig.js";
import { Meter } from "../../../../shared/logic/bdd/meter.js";
import { regionOf } from "./cone.js";

/** Several times what collapsing a cone may take. */
const LEAST_STEPS = 100_000;
const STEPS_PER_GATE = 4000;
const NODE_LIMIT = 1 << 20;

/** A claim that `logic`, read on `leaves`, gives the `roots`. */
export interface Piece {
  roots: NodeId[];
  leaves: NodeId[];
  logic: Aig;
  /** A good order for a BDD of the leaves that matter. */
  order: NodeId[];
}

function holds(source: Aig, { roots, leaves, logic, order }: Piece): boolean {
  const bounds = new Set(leaves);
  const region = regionOf(source, roots, (node) => bounds.has(node));
  const variables = [...new Set([...order, ...leaves, ...region.leaves])];
  const both = new Aig(variables.length, region.logic.andCount + logic.andCount);
  const inputsOf = (nodes: NodeId[]): Literal[] => nodes.map((node) => both.input(variables.indexOf(node)));
  both.outputs = [
    ...appendLogic(both, region.logic, inputsOf(region.leaves)),
    ...appendLogic(both, logic, inputsOf(leaves)),
  ];
  const meter = new Meter();
  const steps = LEAST_STEPS + STEPS_PER_GATE * both.andCount;
  const edges = meter.attempt(steps, () => bddsOfAig(new Bdd(variables.length, meter, NODE_LIMIT), both));
  return edges !== undefined && roots.every((_, index) => edges[index] === edges[roots.length + index]);
}

/** Whether `result` is, gate for gate, `source` with the pieces in place. Of two with one root, the later counts. */
function isAssembled(source: Aig, pieces: readonly Piece[], result: Aig): boolean {
  const both = new Aig(source.inputCount, source.andCount + result.andCount);
  const outputs = appendLogic(both, result);
  const owners = new Map(pieces.flatMap((piece) => piece.roots.map((root): [NodeId, Piece] => [root, piece])));
  const built = new Map<Piece, Literal[]>();
  const copies = new Int32Array(source.size).map((_, node) => 2 * node);
  for (let node = source.firstAnd; node < source.size; node++) {
    const piece = owners.get(node);
    if (!piece) {
      copies[node] = both.and(translate(copies, source.fanin0[node]), translate(copies, source.fanin1[node]));
      continue;
    }
    if (piece.leaves.some((leaf) => leaf >= node)) return false;
    const inputs = piece.leaves.map((leaf) => copies[leaf]);
    const literals = built.get(piece) ?? appendLogic(both, piece.logic, inputs);
    built.set(piece, literals);
    copies[node] = literals[piece.roots.indexOf(node)];
  }
  return source.outputs.every((output, index) => translate(copies, output) === outputs[index]);
}

/** Whether `result` is proved equal to `source`. The pieces are only a guide, and false refutes nothing. */
export function provesPieces(source: Aig, pieces: readonly Piece[], result: Aig): boolean {
  return isAssembled(source, pieces, result) && pieces.every((piece) => holds(source, piece));
}
