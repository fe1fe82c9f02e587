/**
 * Signal correspondence (van Eijk, TCAD 2000), with induction over several steps and speculative reduction
 * (Mishchenko, Case, Brayton and Jang, ICCAD 2008): guess which signals are always equal, and drop guesses until the
 * rest hold from power-up and imply themselves.
 */

import { Random } from "../../util/random.js";
import { Aig } from "../aig/aig.js";
import { type Literal, translate } from "../aig/literal.js";
import { Classes } from "./classes.js";
import { ConstrainedSolver } from "./constrained-solver.js";
import type { Product } from "./product.js";

/** One step proves most retimings; a register moved past others on its path needs more. */
const DEPTHS: number[] = [1, 2, 4];
/** Steps simulated from power-up, and after each counterexample. Each spares many queries. */
const FIRST_STEPS = 400;
const FOLLOWING_STEPS = 4;
const MAX_CONFLICTS = 10_000;
/** Work is counted in nodes simulated. These say roughly what CaDiCaL's units cost in that one. */
const WORK_PER_VARIABLE = 8;
const WORK_PER_CONFLICT = 5000;
const WORK_PER_NODE_BUILT = 100;

/** Whether the machine's pairs were proved always equal, within `work`. */
export function proveByInduction(product: Product, work: number, seed: number): boolean {
  return new Induction(product, work, seed).prove(DEPTHS) !== undefined;
}

/** By node of the machine: the literal that one step of induction proves it always equal to. Undefined if `work` ran out. */
export function findCorrespondence(product: Product, work: number): Int32Array | undefined {
  return new Induction({ ...product, pairs: [] }, work, 1).prove([1]);
}

class Induction {
  private readonly classes: Classes;

  constructor(
    private readonly product: Product,
    private work: number,
    seed: number,
  ) {
    this.classes = new Classes(product, new Random(seed));
  }

  prove(depths: number[]): Int32Array | undefined {
    const { classes } = this;
    for (let step = 0; step < FIRST_STEPS; step++) classes.step();
    let checkedSteps = 0;
    for (const depth of depths) {
      for (; checkedSteps < depth; checkedSteps++) if (!this.settle(checkedSteps, true)) return undefined;
      const fromPowerUp = classes.leaders.slice();
      if (this.settle(depth, false)) return classes.leaders;
      classes.leaders = fromPowerUp;
    }
    return undefined;
  }

  /** Splits classes until all hold in the step after `depth` steps in which they do. False if that loses a pair. */
  private settle(depth: number, fromPowerUp: boolean): boolean {
    const { aig, initial } = this.product;
    for (let isStable = false; this.isHopeful(); ) {
      if (isStable) return true;
      const frames = new Aig(initial.length + (depth + 1) * (aig.inputCount - initial.length), aig.andCount);
      const solver = new ConstrainedSolver(frames);
      try {
        isStable = this.pass(frames, solver, depth, fromPowerUp);
      } finally {
        solver.dispose();
      }
    }
    return false;
  }

  private isHopeful(): boolean {
    return this.work > 0 && this.classes.holdsPairs();
  }

  /** Unrolls the machine with each node replaced by its leader, and checks the last step. True if no class was split. */
  private pass(frames: Aig, solver: ConstrainedSolver, depth: number, fromPowerUp: boolean): boolean {
    const { aig, initial } = this.product;
    const guessed = this.classes.leaders.slice();
    const free = aig.inputCount - initial.length;
    const copies = new Int32Array(aig.size);
    let state: Literal[] = Array.from(initial, (value, index) => (fromPowerUp ? value : frames.input(index)));
    let isStable = true;
    for (let step = 0; step <= depth; step++) {
      this.work -= WORK_PER_NODE_BUILT * aig.size;
      for (let node = 1; node < aig.size; node++) {
        let own: Literal;
        if (aig.isAnd(node)) own = frames.and(translate(copies, aig.fanin0[node]), translate(copies, aig.fanin1[node]));
        else own = node <= initial.length ? state[node - 1] : frames.input(step * free + node - 1);
        copies[node] = own;
        if (guessed[node] === 2 * node) continue;
        const leader = translate(copies, guessed[node]);
        if (step < depth) solver.assumeEqual(own, leader);
        else if (this.classes.leaders[node] !== guessed[node]) continue;
        else if (!this.check(solver, node, own, leader, depth, fromPowerUp)) {
          isStable = false;
          if (!this.isHopeful()) return false;
          continue;
        }
        copies[node] = leader;
      }
      state = aig.outputs.map((next) => translate(copies, next));
    }
    return isStable;
  }

  /** Whether a node equals its leader in the last step. If not, the node leaves its class. */
  private check(
    solver: ConstrainedSolver,
    node: number,
    own: Literal,
    leader: Literal,
    depth: number,
    fromPowerUp: boolean,
  ): boolean {
    if (solver.isPlainlyEqual(own, leader)) return true;
    if (this.work <= 0) return false;
    const { classes } = this;
    const { aig, initial } = this.product;
    const guessed = classes.leaders[node];
    const verdict = solver.distinguish(own, leader, MAX_CONFLICTS);
    this.work -= verdict === "unknown" ? WORK_PER_CONFLICT * MAX_CONFLICTS : solver.size;
    if (verdict === "unsatisfiable") return true;
    if (verdict === "satisfiable") {
      // The run starts where all guesses hold, so any guess that fails along it, however late, is not inductive.
      const free = aig.inputCount - initial.length;
      classes.setState(
        fromPowerUp ? initial : initial.map((value, index) => orElse(solver.valueOfInput(index), value)),
      );
      for (let step = 0; step <= depth; step++) {
        classes.step(
          Int8Array.from({ length: free }, (_, at) => solver.valueOfInput(initial.length + step * free + at)),
        );
      }
      for (let step = 0; step < FOLLOWING_STEPS; step++) classes.step();
      this.work -= WORK_PER_VARIABLE * solver.size + (depth + 1 + FOLLOWING_STEPS) * aig.size;
    }
    if (classes.leaders[node] === guessed) classes.isolate(node);
    return false;
  }
}

function orElse(value: number, fallback: number): number {
  return value < 0 ? fallback : value;
}
