// AssemblyScript. Algebraic factoring by one quickly found kernel at a time (Brayton, IBM Journal 1987).

import { mark, release } from "../../../util/assembly/arena";
import { Vector, zeros } from "../../../util/assembly/ints";
import { Aig, FALSE, Literal, TRUE } from "../../aig/assembly/aig";
import { MAX_CUBES, MAX_VARIABLES } from "./isop";

/** A factored form has fewer gates than its cover has literals, so a graph with room for these never grows. */
export const MAX_FACTORED_ANDS: i32 = 2 * MAX_CUBES * MAX_VARIABLES;

const counts = zeros(2 * MAX_VARIABLES);

/** The literal that most cubes hold, as a cube; 0 if none is in two. */
function commonestLiteral(cubes: Vector): i32 {
  counts.fill(0);
  for (let index = 0; index < cubes.length; index++) {
    for (let rest = cubes[index]; rest !== 0; rest &= rest - 1) counts[ctz(rest)]++;
  }
  let best = 0;
  for (let bit = 1; bit < counts.length; bit++) if (counts[bit] > counts[best]) best = bit;
  return counts[best] > 1 ? 1 << best : 0;
}

function commonCube(cubes: Vector): i32 {
  let common = -1;
  for (let index = 0; index < cubes.length; index++) common &= cubes[index];
  return common;
}

function quotientByCube(cubes: Vector, divisor: i32): Vector {
  const quotient = new Vector(cubes.length);
  for (let index = 0; index < cubes.length; index++) {
    if ((cubes[index] & divisor) === divisor) quotient.push(cubes[index] & ~divisor);
  }
  return quotient;
}

function quotientBySum(cubes: Vector, divisor: Vector): Vector {
  const candidates = quotientByCube(cubes, divisor[0]);
  const quotient = new Vector(candidates.length);
  for (let index = 0; index < candidates.length; index++) {
    const cube = candidates[index];
    let term = 0;
    while (term < divisor.length && (cube & divisor[term]) === 0 && cubes.includes(cube | divisor[term])) term++;
    if (term === divisor.length) quotient.push(cube);
  }
  return quotient;
}

/** The cubes that are no product of one from each side. */
function remainder(cubes: Vector, left: Vector, right: Vector): Vector {
  const products = new Vector(left.length * right.length);
  for (let i = 0; i < left.length; i++) for (let j = 0; j < right.length; j++) products.push(left[i] | right[j]);
  const rest = new Vector(cubes.length);
  for (let index = 0; index < cubes.length; index++) if (!products.includes(cubes[index])) rest.push(cubes[index]);
  return rest;
}

function balancedAnd(aig: Aig, terms: Vector): Literal {
  if (terms.length === 0) return TRUE;
  for (let next = 0; next + 1 < terms.length; next += 2) terms.push(aig.and(terms[next], terms[next + 1]));
  return terms[terms.length - 1];
}

function product(aig: Aig, cube: i32): Literal {
  const terms = new Vector(2 * MAX_VARIABLES);
  for (let rest = cube; rest !== 0; rest &= rest - 1) terms.push(2 + ctz(rest));
  return balancedAnd(aig, terms);
}

function byLiteral(aig: Aig, cubes: Vector, literal: i32): Literal {
  const inside = aig.and(product(aig, literal), factored(aig, quotientByCube(cubes, literal)));
  const rest = new Vector(cubes.length);
  for (let index = 0; index < cubes.length; index++) if ((cubes[index] & literal) === 0) rest.push(cubes[index]);
  return aig.or(inside, factored(aig, rest));
}

function factored(aig: Aig, cubes: Vector): Literal {
  if (cubes.length === 0) return FALSE;
  if (cubes.includes(0)) return TRUE;
  const common = commonCube(cubes);
  if (common !== 0) return aig.and(product(aig, common), factored(aig, quotientByCube(cubes, common)));
  const first = commonestLiteral(cubes);
  if (first === 0) {
    const products = new Vector(2 * cubes.length);
    for (let index = 0; index < cubes.length; index++) products.push(product(aig, cubes[index]) ^ 1);
    return balancedAnd(aig, products) ^ 1;
  }
  let kernel = cubes;
  for (let literal = first; literal !== 0; literal = commonestLiteral(kernel)) {
    kernel = quotientByCube(kernel, literal);
    kernel = quotientByCube(kernel, commonCube(kernel));
  }
  const rough = quotientBySum(cubes, kernel);
  if (rough.length < 2) return byLiteral(aig, cubes, first);
  const quotient = quotientByCube(rough, commonCube(rough));
  const divisor = quotientBySum(cubes, quotient);
  if (divisor.length < 2 || commonCube(divisor) !== 0) return byLiteral(aig, cubes, first);
  const both = aig.and(factored(aig, quotient), factored(aig, divisor));
  return aig.or(both, factored(aig, remainder(cubes, quotient, divisor)));
}

/** Builds a factored form of a cover on the inputs of `scratch`, which must have room for `MAX_FACTORED_ANDS`. */
export function factor(scratch: Aig, cubes: Vector): Literal {
  const before = mark();
  const output = factored(scratch, cubes);
  release(before);
  return output;
}
