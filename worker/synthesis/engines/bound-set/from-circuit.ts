/**
 * Resynthesis from the circuit (Martinelli and Dubrova, DATE 2005). The BDD only finds the decomposition h(g(X), Y):
 * h's cofactors and g's bits are copies of the given circuit with some inputs fixed, so each is smaller than it.
 */
import type { Aig } from "../../../../shared/logic/aig/aig.js";
import { FALSE, type Literal, TRUE } from "../../../../shared/logic/aig/literal.js";
import { appendLogic } from "../../../../shared/logic/aig/traverse.js";
import { type Bdd, type Edge, ZERO } from "../../../../shared/logic/bdd/bdd.js";
import { constrain } from "../../../../shared/logic/bdd/cofactor.js";
import { firstPoint, valueAt } from "../../../../shared/logic/bdd/inspect.js";
import { codeBits } from "../common/roth-karp.js";
import type { BoundSet } from "./selection.js";

/** The point of `f` that differs from `near` in the fewest variables, so that the copies share the most gates. */
function nearestPoint(bdd: Bdd, f: Edge, near: number): number {
  const known = new Map<Edge, { flips: number; point: number }>([
    [ZERO, { flips: Infinity, point: 0 }],
    [ZERO ^ 1, { flips: 0, point: near }],
  ]);
  const search = (g: Edge): { flips: number; point: number } => {
    let best = known.get(g);
    if (best) return best;
    const bit = 1 << bdd.top(g);
    const [stay, flip] = (near & bit ? [bdd.high(g), bdd.low(g)] : [bdd.low(g), bdd.high(g)]).map(search);
    best = stay.flips <= flip.flips + 1 ? stay : { flips: flip.flips + 1, point: flip.point ^ bit };
    known.set(g, best);
    return best;
  };
  return search(f).point;
}

/**
 * Builds the outputs of `logic` in `target`, on `inputs`. `functions` are those outputs in `bdd`, whose variable i is
 * input i; the members of `bound` are decomposed, and the others copied.
 */
export function resynthesise(
  target: Aig,
  inputs: readonly Literal[],
  { logic, bdd, functions }: { logic: Aig; bdd: Bdd; functions: readonly Edge[] },
  { variables, members, classes }: BoundSet,
): Literal[] {
  const copy = (fixesBound: boolean, point: number): Literal[] => {
    bdd.meter.charge(logic.andCount);
    const fixed = inputs.map((input, at) => (variables.includes(at) === fixesBound ? (point >>> at) & 1 : input));
    return appendLogic(target, logic, fixed);
  };
  const first = firstPoint(bdd, classes[0]);
  const cofactors = classes.map((condition) => copy(true, nearestPoint(bdd, condition, first)));
  const columns = classes.map((condition) => members.map((f) => constrain(bdd, f, condition)));

  // A row of the decomposition chart is the circuit with Y fixed. Take rows until they tell all classes apart.
  const rows: { literal: Literal; values: number[] }[] = [];
  for (let i = 0; i < classes.length; i++) {
    for (let j = 0; j < i; j++) {
      if (rows.some(({ values }) => values[i] !== values[j])) continue;
      const member = members.findIndex((_, index) => columns[i][index] !== columns[j][index]);
      const point = firstPoint(bdd, bdd.xor(columns[i][member], columns[j][member]));
      const literal = copy(false, point)[functions.indexOf(members[member])];
      rows.push({ literal, values: columns.map((column) => valueAt(bdd, column[member], point)) });
    }
  }

  // At best the rows are the code bits. Otherwise each bit is a sum of classes, and each class a product of rows.
  const bits = codeBits(classes.length);
  const isDirect = rows.length === bits;
  const codes = classes.map((_, index) =>
    isDirect ? rows.reduce((code, row, bit) => code | (row.values[index] << bit), 0) : index,
  );
  const inClass = (index: number): Literal =>
    rows.reduce((all: Literal, row) => target.and(all, row.literal ^ row.values[index] ^ 1), TRUE);
  const selects = Array.from({ length: bits }, (_, bit) =>
    isDirect
      ? rows[bit].literal
      : codes.reduce((any: Literal, code, index) => ((code >> bit) & 1 ? target.or(any, inClass(index)) : any), FALSE),
  );

  const choose = (output: number, indices: number[], bit: number): Literal => {
    if (indices.length === 1) return cofactors[indices[0]][output];
    const halves = [1, 0].map((value) => indices.filter((index) => ((codes[index] >> bit) & 1) === value));
    const [high, low = high] = halves.filter((half) => half.length > 0).map((half) => choose(output, half, bit + 1));
    return target.mux(selects[bit], high, low);
  };
  return appendLogic(target, logic, inputs).map((kept, output) =>
    members.includes(functions[output]) ? choose(output, [...classes.keys()], 0) : kept,
  );
}
