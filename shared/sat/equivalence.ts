/** Combinational equivalence by SAT sweeping: inner points are matched first, so that each query stays small. */
import { Aig } from "../aig/aig.js";
import { type Literal, translate } from "../aig/literal.js";
import { appendLogic } from "../aig/traverse.js";
import type { LutNetwork } from "../netlist/lut-network.js";
import { buildLut } from "../netlist/to-aig.js";
import { Patterns } from "../simulation/patterns.js";
import { distinguishHard } from "./hard-query.js";
import { Sweeper } from "./sweeper.js";
import type { Verdict } from "./verdict.js";

export type Equivalence =
  | { verdict: "equal" }
  /** `inputs` holds a 0 or a 1 for each input. */
  | { verdict: "different"; output: number; inputs: Uint8Array }
  | { verdict: "unknown"; output: number };

export interface EquivalenceOptions {
  /** CaDiCaL's limit for each output that sweeping leaves open. */
  maxConflicts?: number;
  /** Patterns that have already learnt something about this logic. */
  patterns?: Patterns;
  /** Structures between the two, which give more points to match. They are not trusted. */
  hints?: (Aig | LutNetwork)[];
}

/** The circuit solver forgets no clause, so beyond this CaDiCaL is quicker. */
const CIRCUIT_CONFLICTS = 3000;
const OUTPUT_CONFLICTS = 200_000;
/** An inner match is only a help, so it gets a small share of an output's limit, and only a few may fail. */
const INNER_SHARE = 20;
const MAX_INNER_FAILURES = 8;
const PATTERN_WORDS = 32;

class Prover {
  private readonly sweeper: Sweeper;
  private readonly maxConflicts: number;
  private innerFailures: number = 0;

  constructor(inputCount: number, expectedAnds: number, options: EquivalenceOptions) {
    this.maxConflicts = options.maxConflicts ?? OUTPUT_CONFLICTS;
    this.sweeper = new Sweeper(inputCount, {
      patterns: options.patterns ?? new Patterns(inputCount, PATTERN_WORDS),
      maxConflicts: Math.min(CIRCUIT_CONFLICTS, this.maxConflicts),
      expectedAnds,
      fallback: (a: Literal, b: Literal): Verdict => this.settleInner(a, b),
    });
  }

  addReference(reference: Aig): Literal[] {
    const outputs = appendLogic(this.sweeper.aig, reference);
    this.sweeper.admitAll();
    return outputs;
  }

  add(logic: Aig | LutNetwork): Literal[] {
    const { sweeper } = this;
    if (logic instanceof Aig) {
      const copies = sweeper.add(logic);
      return logic.outputs.map((output) => translate(copies, output));
    }
    // Only the LUTs' outputs are matched: the gates inside them are our own invention.
    const literals = new Int32Array(logic.size);
    for (let net = 0; net < logic.size; net++) {
      literals[net] = logic.isLut(net) ? sweeper.reduce(buildLut(sweeper.aig, logic, net, literals)) : 2 * net + 2;
    }
    return logic.outputs.map((net) => literals[net]);
  }

  compare(wanted: Literal[], found: Literal[]): Equivalence {
    const { guide, aig } = this.sweeper;
    const { model } = guide.solver;
    let result: Equivalence = { verdict: "equal" };
    for (let output = 0; output < wanted.length; output++) {
      const [a, b] = [wanted[output], found[output]];
      if (a === b) continue;
      let verdict = guide.distinguish(a, b, Math.min(CIRCUIT_CONFLICTS, this.maxConflicts));
      // Once the proof has failed, only a cheap counterexample is still worth looking for.
      if (verdict === "unknown" && result.verdict === "equal") {
        verdict = distinguishHard(aig, a, b, this.maxConflicts, model);
        if (verdict === "unknown") result = { verdict, output };
      }
      if (verdict !== "satisfiable") continue;
      const inputs = new Uint8Array(aig.inputCount);
      for (const literal of model.view()) inputs[(literal >> 1) - 1] = ~literal & 1;
      return { verdict: "different", output, inputs };
    }
    return result;
  }

  private settleInner(a: Literal, b: Literal): Verdict {
    if (this.innerFailures >= MAX_INNER_FAILURES) return "unknown";
    const { aig, guide } = this.sweeper;
    const verdict = distinguishHard(aig, a, b, Math.ceil(this.maxConflicts / INNER_SHARE), guide.solver.model);
    if (verdict === "satisfiable") guide.patterns.add(guide.solver.model, guide.simulator);
    if (verdict === "unknown") this.innerFailures++;
    return verdict;
  }
}

/** Compares two pieces of logic whose inputs and outputs correspond by position. */
export function checkEquivalence(
  reference: Aig,
  candidate: Aig | LutNetwork,
  options: EquivalenceOptions = {},
): Equivalence {
  if (reference.inputCount !== candidate.inputCount || reference.outputs.length !== candidate.outputs.length) {
    throw new RangeError("The two sides of an equivalence check have different numbers of inputs or outputs");
  }
  const prover = new Prover(reference.inputCount, 3 * reference.andCount + 64, options);
  const wanted = prover.addReference(reference);
  for (const hint of options.hints ?? []) prover.add(hint);
  return prover.compare(wanted, prover.add(candidate));
}
