/**
 * Register correspondence: the guesses of `induction.ts` for registers alone. Equal registers then share one input of
 * one frame, so no constraints are needed, and it reaches designs many times as large.
 */
import { Random } from "../../util/random.js";
import { Aig } from "../aig/aig.js";
import { type Literal, translate } from "../aig/literal.js";
import { appendLogic } from "../aig/traverse.js";
import { CircuitSolver } from "../sat/circuit-solver.js";
import { Simulator, VECTOR_WORDS } from "../simulation/simulator.js";
import { Classes } from "./classes.js";
import type { Product } from "./product.js";

const FIRST_STEPS = 200;
const MAX_CONFLICTS = 300;
const PATTERNS = 32 * VECTOR_WORDS;
/** Work is counted in nodes simulated. */
const WORK_PER_NODE_BUILT = 30;
const WORK_PER_ASSIGNMENT = 10;

class Frame {
  work: number = 0;
  isStable: boolean = true;
  /** By node of a register, and for the constant: its next value. */
  private readonly next: Int32Array;
  private readonly simulator: Simulator;
  private readonly solver: CircuitSolver;

  constructor(
    { aig }: Product,
    private readonly leaders: Int32Array,
    random: Random,
  ) {
    const frame = new Aig(aig.inputCount, aig.andCount);
    this.next = Int32Array.from([0, ...appendLogic(frame, aig, leaders.subarray(1, 1 + aig.inputCount))]);
    this.solver = new CircuitSolver(frame);
    this.simulator = new Simulator(frame, VECTOR_WORDS);
    const { rows } = this.simulator;
    for (let at = VECTOR_WORDS; at < VECTOR_WORDS * frame.firstAnd; at++) rows[at] = random.bits();
    this.simulator.run();
  }

  /** Parts the registers whose next values can differ. */
  refine(): void {
    const { next, leaders, simulator, solver } = this;
    let pattern = 0;
    this.split();
    for (let node = 1; node < next.length; node++) {
      if (leaders[node] === 2 * node || this.differs(node)) continue;
      const verdict = solver.distinguish(next[node], translate(next, leaders[node]), MAX_CONFLICTS);
      if (verdict === "unsatisfiable") continue;
      this.isStable = false;
      if (verdict === "unknown") leaders[node] = 2 * node;
      else {
        simulator.setPattern(pattern++ % PATTERNS, solver.model);
        this.work += simulator.aig.size;
        if (pattern % PATTERNS === 0) this.split();
      }
    }
    this.split();
    this.work += WORK_PER_NODE_BUILT * simulator.aig.size + WORK_PER_ASSIGNMENT * solver.work;
  }

  private differs(node: number): boolean {
    const { next, simulator } = this;
    const leader = translate(next, this.leaders[node]);
    for (let word = 0; word < VECTOR_WORDS; word++) {
      if (simulator.word(next[node], word) !== simulator.word(leader, word)) return true;
    }
    return false;
  }

  private split(): void {
    const { next, leaders, simulator } = this;
    const heads = new Map<string, Literal>();
    for (let node = 1; node < next.length; node++) {
      if (leaders[node] === 2 * node || !this.differs(node)) continue;
      const sign = leaders[node] & 1;
      let key = `${leaders[node] >> 1}`;
      for (let word = 0; word < VECTOR_WORDS; word++) key += ` ${simulator.word(next[node] ^ sign, word)}`;
      if (!heads.has(key)) heads.set(key, 2 * node + sign);
      leaders[node] = (heads.get(key) as Literal) ^ sign;
      this.isStable = false;
    }
  }
}

/** By node of the machine: the literal that it is proved always to equal. Undefined if `work` ran out. */
export function findEqualRegisters(product: Product, work: number): Int32Array | undefined {
  const random = new Random(1);
  const classes = new Classes(product, random);
  for (let node = product.initial.length + 1; node < product.aig.size; node++) classes.isolate(node);
  for (let step = 0; step < FIRST_STEPS; step++) classes.step();
  for (let left = work; left > 0; ) {
    const frame = new Frame(product, classes.leaders, random);
    frame.refine();
    if (frame.isStable) return classes.leaders;
    left -= frame.work;
  }
  return undefined;
}
