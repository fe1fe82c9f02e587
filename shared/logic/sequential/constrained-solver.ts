import { Cadical, loadCadical } from "cadical-wasm";
import { grown, IntVector } from "../../util/int-vector.js";
import type { Aig } from "../aig/aig.js";
import type { Literal } from "../aig/literal.js";
import { CircuitSolver } from "../sat/circuit-solver.js";
import type { Verdict } from "../sat/verdict.js";

/** Most pairs are equal without any constraint, and the circuit solver shows that far sooner. */
const UNCONSTRAINED_CONFLICTS = 100;

const cadical = await loadCadical();

/** Queries on a growing AIG in which some literals are assumed equal. Only the cones that are asked about are loaded. */
export class ConstrainedSolver {
  /** How many variables CaDiCaL holds, which is what a query costs. */
  size: number = 0;
  /** Trying lucky assignments before each query would triple the time of a proof. */
  private readonly solver: Cadical = new Cadical(cadical, { quiet: true, lucky: false });
  private readonly quick: CircuitSolver;
  /** By node; 0 until it is loaded. */
  private variables: Int32Array = new Int32Array(1);
  private readonly stack: IntVector = new IntVector();

  constructor(private readonly aig: Aig) {
    this.quick = new CircuitSolver(aig);
    this.variables[0] = ++this.size;
    this.solver.addClause([-1]);
  }

  assumeEqual(a: Literal, b: Literal): void {
    if (a === b) return;
    const [x, y] = [this.load(a), this.load(b)];
    this.solver.addClause([x, -y]);
    this.solver.addClause([-x, y]);
  }

  isPlainlyEqual(a: Literal, b: Literal): boolean {
    const never = (x: Literal, y: Literal): boolean =>
      this.quick.solve(x, y, UNCONSTRAINED_CONFLICTS) === "unsatisfiable";
    return a === b || (never(a, b ^ 1) && never(a ^ 1, b));
  }

  distinguish(a: Literal, b: Literal, conflicts: number): Verdict {
    const [x, y] = [this.load(a), this.load(b)];
    const verdict = this.solver.solve({ assumptions: [x, -y], conflicts });
    return verdict === "unsatisfiable" ? this.solver.solve({ assumptions: [-x, y], conflicts }) : verdict;
  }

  /** After a satisfiable query: 0, 1, or −1 if nothing that was loaded depends on this input. */
  valueOfInput(index: number): number {
    const variable = this.variables[index + 1];
    return variable ? Number(this.solver.value(variable)) : -1;
  }

  dispose(): void {
    this.solver.dispose();
  }

  private load(root: Literal): number {
    const { aig, stack, solver } = this;
    if (aig.size > this.variables.length) this.variables = grown(this.variables, aig.size);
    const { variables } = this;
    const dimacs = (literal: Literal): number => (literal & 1 ? -1 : 1) * variables[literal >> 1];
    const reach = (node: number): void => {
      if (variables[node] !== 0) return;
      variables[node] = ++this.size;
      solver.ensureVars(this.size);
      if (aig.isAnd(node)) stack.push(node);
    };
    reach(root >> 1);
    while (stack.length > 0) {
      const node = stack.pop();
      reach(aig.fanin0[node] >> 1);
      reach(aig.fanin1[node] >> 1);
      const [gate, a, b] = [variables[node], dimacs(aig.fanin0[node]), dimacs(aig.fanin1[node])];
      solver.addClauses([
        [-gate, a],
        [-gate, b],
        [gate, -a, -b],
      ]);
    }
    return dimacs(root);
  }
}
