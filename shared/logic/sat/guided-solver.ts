import type { Aig } from "../aig/aig.js";
import type { Literal } from "../aig/literal.js";
import type { Patterns } from "../simulation/patterns.js";
import { Simulator } from "../simulation/simulator.js";
import { CircuitSolver } from "./circuit-solver.js";
import type { Verdict } from "./verdict.js";

/** A solver and a simulator on one growing AIG. Each model joins the patterns, so no wrong guess is made twice. */
export class GuidedSolver {
  readonly simulator: Simulator;
  readonly solver: CircuitSolver;
  /** The nodes that were simulated again for models: each model visits the whole graph. */
  revisited: number = 0;

  constructor(
    readonly aig: Aig,
    readonly patterns: Patterns,
    spareNodes: number,
  ) {
    this.simulator = new Simulator(aig, patterns.words, spareNodes);
    this.solver = new CircuitSolver(aig);
    patterns.loadInto(this.simulator);
  }

  /** Can `a` and `b` both be true? */
  solve(a: Literal, b: Literal, maxConflicts: number): Verdict {
    return this.learnFrom(this.solver.solve(a, b, maxConflicts));
  }

  /** Whether two literals agree on every pattern. */
  lookAlike(a: Literal, b: Literal): boolean {
    const { simulator } = this;
    simulator.extend();
    for (let word = 0; word < simulator.words; word++)
      if (simulator.word(a, word) !== simulator.word(b, word)) return false;
    return true;
  }

  /** Can `a` and `b` differ? */
  distinguish(a: Literal, b: Literal, maxConflicts: number): Verdict {
    return this.learnFrom(this.solver.distinguish(a, b, maxConflicts));
  }

  private learnFrom(verdict: Verdict): Verdict {
    if (verdict !== "satisfiable") return verdict;
    this.patterns.add(this.solver.model, this.simulator);
    this.revisited += this.aig.size;
    return verdict;
  }
}
