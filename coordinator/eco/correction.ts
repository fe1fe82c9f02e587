/**
 * Keeps a LUT's old function, and overrides it where it is now wrong. The two overriding functions are enumerated as
 * cubes: each is a model of the error over the signals at hand, cut down to the assumptions that failed. This serves
 * where synthesis has rebuilt a cone so thoroughly that none of the design's gates is left in it.
 */
import { Cadical, loadCadical } from "cadical-wasm";
import type { Aig } from "../../shared/aig/aig.js";
import { type Literal, type NodeId, TRUE } from "../../shared/aig/literal.js";
import type { GuidedSolver } from "../../shared/sat/guided-solver.js";
import { popcount } from "../../shared/util/bits.js";

const cadical = await loadCadical();

/** For each of the two functions. With more, the correction is no smaller than the cone. */
const MAX_CUBES = 12;
const MAX_CONFLICTS = 3000;
/** A signal is only tried out of a cube, so little effort goes into each. */
const DROP_CONFLICTS = 100;

const dimacs = (literal: Literal): number => (literal & 1 ? -1 : 1) * ((literal >> 1) + 1);

/** A solver for the cones of some literals, numbered densely. */
class ConeSolver {
  readonly solver: Cadical = new Cadical(cadical, { quiet: true });
  private readonly numbers: Map<NodeId, number> = new Map([[0, 0]]);

  constructor(aig: Aig, roots: Literal[]) {
    const { numbers, solver } = this;
    const reach = (literal: Literal): unknown => numbers.has(literal >> 1) || numbers.set(literal >> 1, numbers.size);
    roots.forEach(reach);
    for (const node of numbers.keys()) if (aig.isAnd(node)) [aig.fanin0[node], aig.fanin1[node]].forEach(reach);
    solver.ensureVars(numbers.size + 2);
    solver.addClause([this.of(TRUE)]);
    for (const node of numbers.keys()) {
      if (!aig.isAnd(node)) continue;
      const [gate, a, b] = [this.of(2 * node), this.of(aig.fanin0[node]), this.of(aig.fanin1[node])];
      solver.addClauses([
        [-gate, a],
        [-gate, b],
        [gate, -a, -b],
      ]);
    }
    for (const root of roots) solver.freeze(this.of(root));
  }

  of(literal: Literal): number {
    return dimacs(2 * (this.numbers.get(literal >> 1) as number) + (literal & 1));
  }

  /** One of two variables that belong to no gate. */
  spare(index: number): number {
    return this.numbers.size + 1 + index;
  }

  isTrue(literal: Literal): boolean {
    const variable = this.of(literal);
    return this.solver.value(Math.abs(variable)) === variable > 0;
  }

  /** The part of `cube` that is needed to make `goal` true, the earlier literals for choice; nothing if all is too little. */
  core(cube: Literal[], goal: Literal, conflicts: number): Literal[] | undefined {
    const assumptions = [goal ^ 1, ...cube].map((literal) => this.of(literal));
    if (this.solver.solve({ assumptions, conflicts }) !== "unsatisfiable") return undefined;
    return cube.filter((literal) => this.solver.failed(this.of(literal)));
  }
}

/** Literals that hold on most of the error come first, since they make cubes that cover most of it. */
function byGenerality(
  { simulator }: GuidedSolver,
  cube: Literal[],
  error: Literal,
  samples: Set<Literal>[],
): Literal[] {
  simulator.extend();
  const misses = new Map(
    cube.map((literal) => {
      let count = samples.filter((sample) => !sample.has(literal)).length;
      for (let word = 0; word < simulator.words; word++)
        count += popcount(simulator.word(error, word) & ~simulator.word(literal, word));
      return [literal, count];
    }),
  );
  return cube.sort((a, b) => (misses.get(a) as number) - (misses.get(b) as number));
}

/** Cubes that cover where `goal` is true and `old` is not, and that imply `goal`. */
function coverError(
  guide: GuidedSolver,
  cones: ConeSolver,
  [old, goal]: Literal[],
  signals: Literal[],
  active: number,
): Literal[][] | undefined {
  const { aig } = guide;
  const cubes: Literal[][] = [];
  const samples: Set<Literal>[] = [];
  for (let error = aig.and(goal, old ^ 1); cubes.length <= MAX_CUBES; ) {
    const verdict = cones.solver.solve({
      assumptions: [active, cones.of(goal), cones.of(old ^ 1)],
      conflicts: MAX_CONFLICTS,
    });
    if (verdict !== "satisfiable") return verdict === "unknown" ? undefined : cubes;
    const model = signals.map((signal) => signal ^ Number(!cones.isTrue(signal)));
    samples.push(new Set(model));
    let cube = cones.core(byGenerality(guide, model, error, samples), goal, MAX_CONFLICTS);
    if (!cube) return undefined;
    for (const literal of [...cube].reverse()) {
      if (cube.includes(literal))
        cube =
          cones.core(
            cube.filter((other) => other !== literal),
            goal,
            DROP_CONFLICTS,
          ) ?? cube;
    }
    cubes.push(cube);
    cones.solver.addClause([-active, ...cube.map((literal) => cones.of(literal ^ 1))]);
    error = aig.and(error, productOf(aig, cube) ^ 1);
  }
  return undefined;
}

/** As a balanced tree. */
function productOf(aig: Aig, literals: Literal[]): Literal {
  const queue = [...literals].sort((a, b) => a - b);
  for (let at = 0; at + 1 < queue.length; at += 2) queue.push(aig.and(queue[at], queue[at + 1]));
  return queue.at(-1) ?? TRUE;
}

/**
 * Where `old` must be overridden with 1 and with 0 to become `target`, as functions of `signals`. These come best
 * first, and must be enough to decide `target`.
 */
export function correctionsOf(
  guide: GuidedSolver,
  old: Literal,
  target: Literal,
  signals: Literal[],
): Literal[] | undefined {
  const { aig } = guide;
  const cones = new ConeSolver(aig, [old, target, ...signals]);
  try {
    const sums: Literal[] = [];
    for (const flip of [0, 1]) {
      const cubes = coverError(guide, cones, [old ^ flip, target ^ flip], signals, cones.spare(flip));
      if (!cubes) return undefined;
      sums.push(
        productOf(
          aig,
          cubes.map((cube) => productOf(aig, cube) ^ 1),
        ) ^ 1,
      );
    }
    return sums;
  } finally {
    cones.solver.dispose();
  }
}
