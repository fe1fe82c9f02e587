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

  constructor(
    aig: Aig,
    readonly patterns: Patterns,
    spareNodes: number,
  ) {
    this.simulator = new Simulator(aig, patterns.words, spareNodes);
    this.solver = new CircuitSolver(aig);
    patterns.loadInto(this.simulator);
  }

  /** Can `a` and `b` both be true? */
  solve(a: Literal, b: Literal, maxConflicts: number): Verdict {
    const verdict = this.solver.solve(a, b, maxConflicts);
    if (verdict === "satisfiable") {
      this.simulator.extend();
      this.patterns.add(this.solver.model, this.simulator);
    }
    return verdict;
  }

  /** Can `a` and `b` differ? */
  distinguish(a: Literal, b: Literal, maxConflicts: number): Verdict {
    const verdict = this.solve(a, b ^ 1, maxConflicts);
    return verdict === "unsatisfiable" ? this.solve(a ^ 1, b, maxConflicts) : verdict;
  }
}
