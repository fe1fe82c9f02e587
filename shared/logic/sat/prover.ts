import type { Mapping } from "../../netlist/lut-builder.js";
import { buildLut } from "../../netlist/to-aig.js";
import type { Literal } from "../aig/literal.js";
import type { ConeChecker } from "./cone-checker.js";
import type { GuidedSolver } from "./guided-solver.js";
import { distinguishHard } from "./hard-query.js";
import type { Verdict } from "./verdict.js";

export type Equivalence =
  | { verdict: "equal" }
  /** `inputs` holds a 0 or a 1 for each input. */
  | { verdict: "different"; output: number; inputs: Uint8Array }
  | { verdict: "unknown"; output: number };

/** The circuit solver forgets no clause, so beyond this CaDiCaL is quicker. */
export const CIRCUIT_CONFLICTS = 3000;
/** An inner match is only a help, so it gets a small share of an output's limit, and only a few may fail. */
const INNER_SHARE = 20;
const MAX_INNER_FAILURES = 8;

/** Settles pairs of literals in one AIG, with the circuit solver and then with CaDiCaL. */
export class Prover {
  private readonly circuitConflicts: number;
  private innerFailures: number = 0;

  /** `maxConflicts` is CaDiCaL's limit for each output. */
  constructor(
    private readonly guide: GuidedSolver,
    private readonly maxConflicts: number,
  ) {
    this.circuitConflicts = Math.min(CIRCUIT_CONFLICTS, maxConflicts);
  }

  /**
   * Sweeps a network into the AIG, and returns its outputs. `literals` gives a literal for each node of the graph that
   * the network was made from. Where a LUT is proved equal to its node, later LUTs are built on that, which keeps their
   * queries small. The correspondence is only a hint: a wrong one costs time and nothing else.
   */
  sweepMapping({ network, nets }: Mapping, literals: Int32Array, cones?: ConeChecker): Literal[] {
    const twins = new Int32Array(network.size).fill(-1);
    nets.forEach((net, node) => {
      if (net >= 0 && literals[node] >= 0) twins[net >> 1] = literals[node] ^ (net & 1);
    });
    const swept = new Int32Array(network.size).map((_, net) => 2 * net + 2);
    for (let net = network.inputCount; net < network.size; net++) {
      const twin = twins[net];
      const built =
        twin >= 0 && cones?.confirms(network, net, swept, twin) ? twin : buildLut(this.guide.aig, network, net, swept);
      swept[net] = twin >= 0 && (built === twin || this.provesInner(built, twin)) ? twin : built;
    }
    return network.outputs.map((net) => swept[net]);
  }

  /** For an inner pair that the circuit solver gave up on. */
  settleInner(a: Literal, b: Literal): Verdict {
    if (this.innerFailures >= MAX_INNER_FAILURES) return "unknown";
    const { guide } = this;
    const verdict = distinguishHard(guide.aig, a, b, Math.ceil(this.maxConflicts / INNER_SHARE), guide.solver.model);
    if (verdict === "satisfiable") guide.patterns.add(guide.solver.model, guide.simulator);
    if (verdict === "unknown") this.innerFailures++;
    return verdict;
  }

  compare(wanted: Literal[], found: Literal[]): Equivalence {
    const { aig, solver } = this.guide;
    let result: Equivalence = { verdict: "equal" };
    for (let output = 0; output < wanted.length; output++) {
      const [a, b] = [wanted[output], found[output]];
      // Once the proof has failed, only a cheap counterexample is still worth looking for.
      if (a === b || (result.verdict === "unknown" && this.guide.lookAlike(a, b))) continue;
      let verdict = this.guide.distinguish(a, b, this.circuitConflicts);
      if (verdict === "unknown") verdict = distinguishHard(aig, a, b, this.maxConflicts, solver.model);
      if (verdict === "unknown" && result.verdict === "equal") result = { verdict, output };
      if (verdict !== "satisfiable") continue;
      const inputs = new Uint8Array(aig.inputCount);
      for (const literal of solver.model.view()) inputs[(literal >> 1) - 1] = ~literal & 1;
      return { verdict: "different", output, inputs };
    }
    return result;
  }

  private provesInner(a: Literal, b: Literal): boolean {
    if (!this.guide.lookAlike(a, b) || this.innerFailures >= MAX_INNER_FAILURES) return false;
    const verdict = this.guide.distinguish(a, b, this.circuitConflicts);
    return (verdict === "unknown" ? this.settleInner(a, b) : verdict) === "unsatisfiable";
  }
}
