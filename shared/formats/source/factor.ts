/**
 * Algebraic factoring of covers of any width (Brayton, Rudell, Sangiovanni-Vincentelli and Wang, "MIS", TCAD 1987),
 * with the quick divisor: the first kernel reached by dividing by the commonest literal.
 */
import { FALSE, type Literal, TRUE } from "../../logic/aig/literal.js";

type Cube = number[];

export type And = (a: Literal, b: Literal) => Literal;

/** Real covers are visited some tens of times. Past this many, or this deep, what is left stays a sum of products. */
const VISITS_PER_LITERAL = 400;
const DEEPEST = 200;

/** Builds the OR of `cubes`, whose entries are rising literals of the graph that `and` adds to. */
export function factorCubes(cubes: Cube[], and: And): Literal {
  const distinct = cubes.length > 1 ? [...new Map(cubes.map((cube) => [cube.join(), cube])).values()] : cubes;
  return new Factoring(and, VISITS_PER_LITERAL * literalCount(distinct)).sum(distinct, 0);
}

class Factoring {
  constructor(
    private readonly and: And,
    private budget: number,
  ) {}

  sum(cubes: Cube[], depth: number): Literal {
    if (cubes.some((cube) => cube.length === 0)) return TRUE;
    const terms: Literal[] = [];
    let rest = cubes;
    while (rest.length > 1 && depth < DEEPEST && this.budget > 0) {
      const kernel = this.quickDivisor(rest);
      if (!kernel) break;
      const [factors, remainder] = this.split(rest, kernel);
      terms.push(this.product(factors, depth + 1) ^ 1);
      rest = remainder;
    }
    for (const cube of rest) terms.push(this.balancedAnd([...cube]) ^ 1);
    return terms.length === 0 ? FALSE : this.balancedAnd(terms) ^ 1;
  }

  private product(factors: Cube[][], depth: number): Literal {
    return this.balancedAnd(factors.flatMap((cubes) => (cubes.length === 1 ? cubes[0] : this.sum(cubes, depth))));
  }

  /** Writes `cubes` as a product of two covers plus a remainder. */
  private split(cubes: Cube[], kernel: Cube[]): [Cube[][], Cube[]] {
    const [quotient] = divide(cubes, kernel);
    let shared = quotient[0];
    if (quotient.length > 1) {
      const cubeFree = withoutCommonCube(quotient);
      const [divisor, remainder] = divide(cubes, cubeFree);
      shared = commonCube(divisor);
      if (shared.length === 0) return [[divisor, cubeFree], remainder];
    }
    const counts = this.countLiterals(cubes);
    const best = shared.reduce((a: number, b: number) => ((counts.get(b) ?? 0) > (counts.get(a) ?? 0) ? b : a));
    const holders = cubes.filter((cube) => cube.includes(best));
    return [[[commonCube(holders)], withoutCommonCube(holders)], cubes.filter((cube) => !cube.includes(best))];
  }

  private quickDivisor(cubes: Cube[]): Cube[] | undefined {
    let kernel = cubes;
    while (this.budget > 0) {
      let best = -1;
      let most = 1;
      for (const [literal, count] of this.countLiterals(kernel)) {
        if (count > most) [best, most] = [literal, count];
      }
      if (best < 0) break;
      kernel = withoutCommonCube(kernel.filter((cube) => cube.includes(best)));
    }
    return kernel === cubes ? undefined : kernel;
  }

  private countLiterals(cubes: Cube[]): Map<number, number> {
    const counts = new Map<number, number>();
    for (const cube of cubes) for (const literal of cube) counts.set(literal, (counts.get(literal) ?? 0) + 1);
    this.budget -= literalCount(cubes);
    return counts;
  }

  /** Uses `literals` as its scratch space. */
  private balancedAnd(literals: Literal[]): Literal {
    let count = literals.length;
    for (; count > 1; count = (count + 1) >> 1) {
      for (let at = 0; at < count; at += 2) {
        literals[at >> 1] = at + 1 < count ? this.and(literals[at], literals[at + 1]) : literals[at];
      }
    }
    return count === 0 ? TRUE : literals[0];
  }
}

function literalCount(cubes: Cube[]): number {
  return cubes.reduce((total: number, cube) => total + cube.length, 0);
}

/** The literals of `cube` that are, or are not, also in `other`. */
function select(cube: Cube, other: Cube, wanted: boolean): Cube {
  let at = 0;
  return cube.filter((literal) => {
    while (at < other.length && other[at] < literal) at++;
    return (other[at] === literal) === wanted;
  });
}

function commonCube(cubes: Cube[]): Cube {
  return cubes.reduce((common, cube) => select(common, cube, true));
}

function withoutCommonCube(cubes: Cube[]): Cube[] {
  const common = commonCube(cubes);
  return common.length === 0 ? cubes : cubes.map((cube) => select(cube, common, false));
}

/** Weak division: the quotient and the remainder. */
function divide(cubes: Cube[], divisor: Cube[]): [Cube[], Cube[]] {
  const support = [...new Set(divisor.flat())].sort((a, b) => a - b);
  const wanted = new Set(divisor.map((cube) => cube.join()));
  const groups = new Map<string, { outside: Cube; members: Cube[] }>();
  for (const cube of cubes) {
    if (!wanted.has(select(cube, support, true).join())) continue;
    const outside = select(cube, support, false);
    const key = outside.join();
    const group = groups.get(key) ?? { outside, members: [] };
    group.members.push(cube);
    groups.set(key, group);
  }
  const whole = [...groups.values()].filter((group) => group.members.length === wanted.size);
  const covered = new Set(whole.flatMap((group) => group.members));
  return [whole.map((group) => group.outside), cubes.filter((cube) => !covered.has(cube))];
}
