/** Algebraic factoring by one quickly found kernel at a time (Brayton, IBM Journal 1987). */
import type { Aig } from "../aig/aig.js";
import { FALSE, type Literal, TRUE } from "../aig/literal.js";
import { lowestBit } from "../util/bits.js";
import type { Cube } from "./isop.js";

const counts = new Int32Array(32);

/** The literal that most cubes hold, as a cube; 0 if none is in two. */
function commonestLiteral(cubes: Cube[]): Cube {
  counts.fill(0);
  for (const cube of cubes) for (let rest = cube; rest !== 0; rest &= rest - 1) counts[lowestBit(rest)]++;
  let best = 0;
  for (let bit = 1; bit < 31; bit++) if (counts[bit] > counts[best]) best = bit;
  return counts[best] > 1 ? 1 << best : 0;
}

function commonCube(cubes: Cube[]): Cube {
  let common = -1;
  for (const cube of cubes) common &= cube;
  return common;
}

function quotientByCube(cubes: Cube[], divisor: Cube): Cube[] {
  const quotient: Cube[] = [];
  for (const cube of cubes) if ((cube & divisor) === divisor) quotient.push(cube & ~divisor);
  return quotient;
}

function quotientBySum(cubes: Cube[], divisor: Cube[]): Cube[] {
  return quotientByCube(cubes, divisor[0]).filter((candidate) =>
    divisor.every((term) => (candidate & term) === 0 && cubes.includes(candidate | term)),
  );
}

function balancedAnd(aig: Aig, terms: Literal[]): Literal {
  if (terms.length === 0) return TRUE;
  for (let next = 0; next + 1 < terms.length; next += 2) terms.push(aig.and(terms[next], terms[next + 1]));
  return terms[terms.length - 1];
}

function product(aig: Aig, cube: Cube, leaves: ArrayLike<Literal>): Literal {
  const terms: Literal[] = [];
  for (let rest = cube; rest !== 0; rest &= rest - 1) {
    const bit = lowestBit(rest);
    terms.push(leaves[bit >> 1] ^ (bit & 1));
  }
  return balancedAnd(aig, terms);
}

function factorByLiteral(aig: Aig, cubes: Cube[], literal: Cube, leaves: ArrayLike<Literal>): Literal {
  const inside = aig.and(product(aig, literal, leaves), factor(aig, quotientByCube(cubes, literal), leaves));
  const rest = cubes.filter((cube) => (cube & literal) === 0);
  return aig.or(inside, factor(aig, rest, leaves));
}

/** Builds a factored form of a cover whose variable v is `leaves[v]`. */
export function factor(aig: Aig, cubes: Cube[], leaves: ArrayLike<Literal>): Literal {
  if (cubes.length === 0) return FALSE;
  if (cubes.includes(0)) return TRUE;
  const common = commonCube(cubes);
  if (common !== 0) return aig.and(product(aig, common, leaves), factor(aig, quotientByCube(cubes, common), leaves));
  const first = commonestLiteral(cubes);
  if (first === 0) {
    const products = cubes.map((cube) => product(aig, cube, leaves) ^ 1);
    return balancedAnd(aig, products) ^ 1;
  }
  let kernel = cubes;
  for (let literal = first; literal !== 0; literal = commonestLiteral(kernel)) {
    kernel = quotientByCube(kernel, literal);
    kernel = quotientByCube(kernel, commonCube(kernel));
  }
  const rough = quotientBySum(cubes, kernel);
  if (rough.length < 2) return factorByLiteral(aig, cubes, first, leaves);
  const quotient = quotientByCube(rough, commonCube(rough));
  const divisor = quotientBySum(cubes, quotient);
  if (divisor.length < 2 || commonCube(divisor) !== 0) return factorByLiteral(aig, cubes, first, leaves);
  const covered = new Set(quotient.flatMap((left) => divisor.map((right) => left | right)));
  const rest = cubes.filter((cube) => !covered.has(cube));
  return aig.or(aig.and(factor(aig, quotient, leaves), factor(aig, divisor, leaves)), factor(aig, rest, leaves));
}
