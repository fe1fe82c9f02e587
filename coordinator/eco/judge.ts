/** The solver and the patterns that the search for a patch learns from, and the limit on its work. */
import type { Aig } from "../../shared/logic/aig/aig.js";
import { FALSE, type Literal } from "../../shared/logic/aig/literal.js";
import { CircuitSolver } from "../../shared/logic/sat/circuit-solver.js";
import { distinguishHard } from "../../shared/logic/sat/hard-query.js";
import type { Verdict } from "../../shared/logic/sat/verdict.js";
import { Patterns } from "../../shared/logic/simulation/patterns.js";
import { Simulator } from "../../shared/logic/simulation/simulator.js";
import { Random } from "../../shared/util/random.js";

/** Models fill the words after the random ones in turn, half a word each, so the last 112 are remembered. */
const WORDS = 64;
const RANDOM_WORDS = 8;
const PATTERNS_PER_MODEL = 16;
const MAX_CONFLICTS = 2000;
/** CaDiCaL's limit. */
const HARD_CONFLICTS = 5000;
/** In the circuit solver's assignments: what a call to CaDiCaL counts as, and what learning from a model does. */
const HARD_WORK = 2_000_000;
const MODEL_WORK = 10_000;

/** A signal's value on each pattern. */
export type Signature = Int32Array;

/** Where a net must be 1, and where 0. */
export interface CareSets {
  on: Literal;
  off: Literal;
  /** If so it is met on the patterns, but left unproved. */
  isOptional?: boolean;
}

export class Judge {
  readonly words: number = WORDS;
  /** The `work` at which a search is given up. */
  limit: number = Infinity;
  private readonly simulator: Simulator;
  private readonly solver: CircuitSolver;
  private readonly random: Random = new Random(1);
  private models: number = 0;
  /** For calls to CaDiCaL. */
  private charged: number = 0;
  /** The requirement that last refuted a guess, and so is asked first. */
  private sharpest: number = 0;

  constructor(readonly aig: Aig) {
    this.simulator = new Simulator(aig, WORDS, aig.size >> 1);
    this.solver = new CircuitSolver(aig);
    new Patterns(aig.inputCount, WORDS).loadInto(this.simulator);
  }

  /** The work so far, in a measure that does not depend on the machine. */
  get work(): number {
    return this.solver.work + MODEL_WORK * this.models + this.charged;
  }

  get isSpent(): boolean {
    return this.work >= this.limit;
  }

  /** Node n's values start at n × `words`. Do not hold it while the graph grows. */
  get rows(): Int32Array {
    this.simulator.extend();
    return this.simulator.rows;
  }

  signature(literal: Literal): Signature {
    const signature = this.rows.slice((literal >> 1) * WORDS, ((literal >> 1) + 1) * WORDS);
    if (literal & 1) for (let word = 0; word < WORDS; word++) signature[word] ^= -1;
    return signature;
  }

  /** Whether a literal is true on all of the given patterns. */
  holdsOn(literal: Literal, patterns: Signature): boolean {
    this.simulator.extend();
    return patterns.every((bits, word) => (bits & ~this.simulator.word(literal, word)) === 0);
  }

  /** The patterns on which any of the requirements asks for a 1, and for a 0. */
  demands(requirements: CareSets[]): [on: Signature, off: Signature] {
    this.simulator.extend();
    const [on, off] = [new Int32Array(WORDS), new Int32Array(WORDS)];
    for (const requirement of requirements) {
      for (let word = 0; word < WORDS; word++) {
        on[word] |= this.simulator.word(requirement.on, word);
        off[word] |= this.simulator.word(requirement.off, word);
      }
    }
    return [on, off];
  }

  /** Can `a` and `b` both be true? */
  solve(a: Literal, b: Literal): Verdict {
    const verdict = this.solver.solve(a, b, MAX_CONFLICTS);
    if (verdict === "satisfiable") this.learn();
    return verdict;
  }

  /** Whether two literals are proved equal. */
  areEqual(a: Literal, b: Literal): boolean {
    if (a === b) return true;
    const other = this.signature(b);
    if (this.signature(a).some((word, at) => word !== other[at])) return false;
    let verdict = this.solver.distinguish(a, b, MAX_CONFLICTS);
    if (verdict === "unknown") {
      verdict = distinguishHard(this.aig, a, b, HARD_CONFLICTS, this.solver.model);
    }
    if (verdict === "satisfiable") this.learn();
    return verdict === "unsatisfiable";
  }

  /** Can what `build` makes fail a requirement? If so its gates are taken back, and the patterns show how. */
  refute(all: CareSets[], build: () => Literal): Verdict {
    const requirements = all.filter((requirement) => !requirement.isOptional);
    const { size } = this.aig;
    const guess = build();
    let verdict: Verdict = "unsatisfiable";
    for (let turn = 0; turn < 2 * requirements.length && verdict === "unsatisfiable"; turn++) {
      const { on, off } = requirements[(this.sharpest >> 1) % requirements.length];
      verdict = this.sharpest & 1 ? this.settle(off, guess) : this.settle(on, guess ^ 1);
      if (verdict === "unsatisfiable") this.sharpest++;
    }
    if (verdict !== "unsatisfiable") this.aig.truncate(size);
    if (verdict === "satisfiable") this.learn();
    return verdict;
  }

  /** Can `a` and `b` both be true? CaDiCaL is asked if need be, and if the work left allows. */
  private settle(a: Literal, b: Literal): Verdict {
    const verdict = this.solver.solve(a, b, MAX_CONFLICTS);
    if (verdict !== "unknown" || this.work + HARD_WORK > this.limit) return verdict;
    this.charged += HARD_WORK;
    return distinguishHard(this.aig, this.aig.and(a, b), FALSE, HARD_CONFLICTS, this.solver.model);
  }

  /**
   * Stores the model several times over: a quarter as it is, among random values, and the rest with a few of its own
   * inputs flipped. An error that random patterns never meet is thus seen from both sides of its edge.
   */
  private learn(): void {
    const { rows, random } = this;
    const { model } = this.solver;
    const slot = (PATTERNS_PER_MODEL * this.models++) % (32 * (WORDS - RANDOM_WORDS));
    const [word, shift] = [RANDOM_WORDS + (slot >> 5), slot & 31];
    const mask = ((1 << PATTERNS_PER_MODEL) - 1) << shift;
    const placeOf = (literal: Literal): number => (literal >> 1) * WORDS + word;
    for (let input = 0; input < this.aig.inputCount; input++)
      rows[placeOf(this.aig.input(input))] ^= random.bits() & mask;
    for (const literal of model.view())
      rows[placeOf(literal)] = (rows[placeOf(literal)] & ~mask) | (literal & 1 ? 0 : mask);
    for (let bit = PATTERNS_PER_MODEL / 4; bit < PATTERNS_PER_MODEL && model.length > 0; bit++) {
      for (let flips = 1 + (bit % 3); flips > 0; flips--)
        rows[placeOf(model.data[random.below(model.length)])] ^= 1 << (shift + bit);
    }
    this.simulator.run(word, word + 1);
  }
}
