import { type Bdd, type Edge, MISS, ONE, Operation, tagOf, ZERO } from "./bdd.js";

const COFACTOR = tagOf(Operation.Cofactor);

/** `f` with one variable fixed. */
export function cofactor(bdd: Bdd, f: Edge, variable: number, value: number): Edge {
  const level = bdd.levels[variable];
  if (bdd.level(f) >= level) return bdd.branch(f, level, value);
  if ((bdd.mask(f) & (1 << variable)) === 0) return f;
  const plain = f & ~1;
  const known = bdd.recall(plain, 2 * variable + value, COFACTOR);
  if (known !== MISS) return known ^ (f & 1);
  const low = cofactor(bdd, bdd.low(plain), variable, value);
  const high = cofactor(bdd, bdd.high(plain), variable, value);
  return bdd.remember(plain, 2 * variable + value, COFACTOR, bdd.node(bdd.top(f), low, high)) ^ (f & 1);
}

/** The generalised cofactor of Coudert and Madre (ICCAD 1990): equal to `f` wherever `care` holds. */
export function constrain(bdd: Bdd, f: Edge, care: Edge): Edge {
  return simplify(bdd, f, care, Operation.Constrain);
}

/** As `constrain`, but it never brings in a variable that `f` lacks. */
export function restrict(bdd: Bdd, f: Edge, care: Edge): Edge {
  return simplify(bdd, f, care, Operation.Restrict);
}

function simplify(bdd: Bdd, f: Edge, care: Edge, operation: Operation): Edge {
  if (care <= ONE || f <= ONE) return f;
  if (f >> 1 === care >> 1) return f === care ? ONE : ZERO;
  const known = bdd.recall(f, care, tagOf(operation));
  if (known !== MISS) return known;
  const level = Math.min(bdd.level(f), bdd.level(care));
  const careLow = bdd.branch(care, level, 0);
  const careHigh = bdd.branch(care, level, 1);
  let result: Edge;
  if (operation === Operation.Restrict && level < bdd.level(f)) {
    result = simplify(bdd, f, bdd.or(careLow, careHigh), operation);
  } else if (careLow === ZERO) {
    result = simplify(bdd, bdd.branch(f, level, 1), careHigh, operation);
  } else if (careHigh === ZERO) {
    result = simplify(bdd, bdd.branch(f, level, 0), careLow, operation);
  } else {
    const low = simplify(bdd, bdd.branch(f, level, 0), careLow, operation);
    result = bdd.node(bdd.order[level], low, simplify(bdd, bdd.branch(f, level, 1), careHigh, operation));
  }
  return bdd.remember(f, care, tagOf(operation), result);
}
