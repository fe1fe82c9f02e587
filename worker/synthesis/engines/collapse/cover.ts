/** Two-level covers from BDDs. A cube is a sorted list of literals, each twice a variable, plus one if complemented. */
import { type Bdd, type Edge, ONE, ZERO } from "../../../../shared/logic/bdd/bdd.js";
import { cofactor } from "../../../../shared/logic/bdd/cofactor.js";
import { LIMIT_REACHED } from "../../../../shared/logic/bdd/meter.js";

export type Cube = number[];

/** The cubes of a function, or with `phase` 1 of its complement. */
export interface Cover {
  cubes: Cube[];
  phase: number;
}

/** A cover as a graph, so that it can be counted before it is written out. */
interface CoverNode {
  f: Edge;
  cubes: number;
  literals: number;
  variable: number;
  /** The cubes with the variable's complement, with the variable, and with neither. */
  children: CoverNode[];
}

const NO_CUBE: CoverNode = { f: ZERO, cubes: 0, literals: 0, variable: 0, children: [] };
const EMPTY_CUBE: CoverNode = { f: ONE, cubes: 1, literals: 0, variable: 0, children: [] };

/** The BDD steps that one phase may take for each cube that it is allowed. */
const STEPS_PER_CUBE = 200;

/** A second round of reduce and expand seldom removes a cube unless the first did, and a third almost never. */
const MINIMISING_ROUNDS = 2;

/** An irredundant cover between two bounds (Minato, SASIMI 1992). Throws `LimitReached` past `maxCubes`. */
function irredundantCover(bdd: Bdd, f: Edge, maxCubes: number): CoverNode {
  const known = new Map<number, CoverNode>();
  const between = (lower: Edge, upper: Edge): CoverNode => {
    if (lower === ZERO) return NO_CUBE;
    if (upper === ONE) return EMPTY_CUBE;
    const key = lower * 2 ** 24 + upper;
    let node = known.get(key);
    if (node) return node;
    const level = Math.min(bdd.level(lower), bdd.level(upper));
    const [lower0, lower1] = [bdd.branch(lower, level, 0), bdd.branch(lower, level, 1)];
    const [upper0, upper1] = [bdd.branch(upper, level, 0), bdd.branch(upper, level, 1)];
    const low = between(bdd.and(lower0, upper1 ^ 1), upper0);
    const high = between(bdd.and(lower1, upper0 ^ 1), upper1);
    const rest = between(bdd.or(bdd.and(lower0, low.f ^ 1), bdd.and(lower1, high.f ^ 1)), bdd.and(upper0, upper1));
    const variable = bdd.order[level];
    node = {
      f: bdd.or(bdd.node(variable, low.f, high.f), rest.f),
      cubes: low.cubes + high.cubes + rest.cubes,
      literals: low.literals + high.literals + rest.literals + low.cubes + high.cubes,
      variable,
      children: [low, high, rest],
    };
    if (node.cubes > maxCubes) throw LIMIT_REACHED;
    known.set(key, node);
    return node;
  };
  return between(f, f);
}

function cubesOf(node: CoverNode, prefix: Cube = [], cubes: Cube[] = []): Cube[] {
  if (node === EMPTY_CUBE) cubes.push(prefix.toSorted((a, b) => a - b));
  for (const [side, child] of node.children.entries()) {
    cubesOf(child, side === 2 ? prefix : [...prefix, 2 * node.variable + 1 - side], cubes);
  }
  return cubes;
}

function functionOf(bdd: Bdd, cube: Cube): Edge {
  return cube
    .toSorted((a, b) => bdd.levels[b >> 1] - bdd.levels[a >> 1])
    .reduce((rest: Edge, literal) => bdd.ite(bdd.variable(literal >> 1) ^ (literal & 1), rest, ZERO), ONE);
}

/** The smallest cube that holds `f`. */
function supercube(bdd: Bdd, f: Edge): Cube {
  const variables = new Set(bdd.nodesOf([f]).map((node) => bdd.variables[node]));
  const literals = [...variables].flatMap((variable) => [2 * variable, 2 * variable + 1]);
  return literals.filter((literal) => bdd.implies(f, bdd.variable(literal >> 1) ^ (literal & 1)));
}

/** Drops literals while the cube stays inside `f`, the rarest first: that grows it towards the other cubes. */
function expand(bdd: Bdd, f: Edge, cube: Cube, uses: Int32Array): Cube {
  const kept: Cube = [];
  const untried = cube.toSorted((a, b) => uses[b] - uses[a] || a - b);
  for (let literal = untried.pop(); literal !== undefined; literal = untried.pop()) {
    const rest = functionOf(bdd, [...kept, ...untried]);
    if (!bdd.implies(rest, cofactor(bdd, f, literal >> 1, literal & 1))) kept.push(literal);
  }
  return kept.sort((a, b) => a - b);
}

/** One round of Espresso's loop, a cube at a time: reduce it to what it alone covers, drop it or expand it again. */
function reshape(bdd: Bdd, f: Edge, cubes: Cube[]): Cube[] {
  const uses = new Int32Array(2 * bdd.variableCount);
  for (const cube of cubes) for (const literal of cube) uses[literal]++;
  const sorted = cubes.toSorted((a, b) => b.length - a.length);
  const later: Edge[] = [ZERO];
  for (let index = sorted.length - 1; index > 0; index--) {
    later.push(bdd.or(later[later.length - 1], functionOf(bdd, sorted[index])));
  }
  const reshaped: Cube[] = [];
  let earlier = ZERO;
  for (const cube of sorted) {
    const own = bdd.and(bdd.and(functionOf(bdd, cube), earlier ^ 1), (later.pop() as Edge) ^ 1);
    if (own === ZERO) continue;
    const reduced = supercube(bdd, own);
    const grown = reduced.length === cube.length ? cube : expand(bdd, f, reduced, uses);
    reshaped.push(grown.length <= cube.length ? grown : cube);
    earlier = bdd.or(earlier, functionOf(bdd, reshaped[reshaped.length - 1]));
  }
  return reshaped;
}

/** A small cover of `f` or of its complement, or undefined if both have more than `maxCubes` cubes. */
export function minimisedCover(bdd: Bdd, f: Edge, maxCubes: number): Cover | undefined {
  const attempt = (g: Edge, cubes: number): CoverNode | undefined =>
    bdd.meter.attempt(STEPS_PER_CUBE * maxCubes, () => irredundantCover(bdd, g, cubes));
  const plain = attempt(f, maxCubes);
  const complement = attempt(f ^ 1, Math.min(maxCubes, plain?.literals ?? Infinity));
  const phase = complement && (!plain || complement.literals < plain.literals) ? 1 : 0;
  const better = phase ? complement : plain;
  if (!better) return undefined;
  let cubes = cubesOf(better);
  for (let round = 0, before = Infinity; round < MINIMISING_ROUNDS && cubes.length < before; round++) {
    before = cubes.length;
    cubes = bdd.meter.attempt(STEPS_PER_CUBE * maxCubes, () => reshape(bdd, f ^ phase, cubes)) ?? cubes;
  }
  return { cubes, phase };
}
