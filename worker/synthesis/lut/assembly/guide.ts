// AssemblyScript. Each node's values on the job's patterns, and a solver whose models join them.
import { Aig, Literal } from "../../../../shared/logic/aig/assembly/aig";
import { CircuitSolver, Verdict } from "../../../../shared/logic/sat/assembly/circuit-solver";
import { setPattern, simulate } from "../../../../shared/logic/simulation/assembly/kernel";
import { allocate, mark, release } from "../../../../shared/util/assembly/arena";
import { Ints, ints } from "../../../../shared/util/assembly/ints";

/** Returns the number of the pattern that takes the model. */
declare function storeModel(model: Ints, length: i32): i32;

/** Room for the gates of a neighbourhood. */
const SPARE_NODES: i32 = 1024;

@unmanaged
export class Guide {
  readonly solver: CircuitSolver;
  /** Node n's row starts at n × words. */
  rows: Ints;
  /** The nodes that were simulated again for models: each model visits the whole graph. */
  revisited: i64 = 0;
  /** Nodes below this have their rows. */
  private simulated: i32;

  /** `patterns` holds the rows of the inputs. */
  constructor(
    private readonly aig: Aig,
    patterns: Ints,
    readonly words: i32,
  ) {
    this.solver = new CircuitSolver(aig);
    this.rows = ints((aig.size + (aig.size >> 1) + SPARE_NODES) * words);
    this.simulated = aig.firstAnd;
    memory.fill(this.rows.address, 0, 4 * words);
    memory.copy(this.row(2), patterns.address, 4 * patterns.length);
  }

  /** The address of the row of a literal's node. */
  @inline row(literal: Literal): usize {
    return this.rows.address + 4 * usize((literal >> 1) * this.words);
  }

  /** One word of a literal's values. */
  @inline word(literal: Literal, word: i32): i32 {
    return this.rows[(literal >> 1) * this.words + word] ^ -(literal & 1);
  }

  /** Gives rows to the nodes that are new. */
  extend(): void {
    const needed = this.aig.size * this.words;
    if (needed > this.rows.length) this.rows = this.rows.grown(needed);
    const stride: usize = 4 * this.words;
    simulate(this.aig.fanins.address, this.rows.address, stride, this.simulated, this.aig.size, 0, stride);
    this.simulated = this.aig.size;
  }

  /** Forgets the nodes from `size` on. */
  truncate(size: i32): void {
    this.aig.truncate(size);
    this.simulated = min(this.simulated, size);
  }

  /** Can `a` and `b` both be true? The nodes from `kept` on are forgotten afterwards; all others must have rows. */
  solve(a: Literal, b: Literal, maxConflicts: i32, kept: i32): Verdict {
    const verdict = this.solver.solve(a, b, maxConflicts);
    this.truncate(kept);
    if (verdict !== Verdict.Satisfiable) return verdict;
    const model = this.solver.model;
    const aig = this.aig;
    const pattern = storeModel(model.data, model.length);
    const before = mark();
    const changed = allocate(aig.size);
    setPattern(
      aig.fanins.address,
      this.rows.address,
      4 * this.words,
      aig.firstAnd,
      aig.size,
      changed,
      pattern,
      model.data.address,
      model.length,
    );
    release(before);
    this.revisited += aig.size;
    return verdict;
  }
}
