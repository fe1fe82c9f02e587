/** Combinational equivalence by SAT sweeping: inner points are matched first, so that each query stays small. */

import type { Mapping } from "../../netlist/lut-builder.js";
import type { LutNetwork } from "../../netlist/lut-network.js";
import { buildLut, buildLuts } from "../../netlist/to-aig.js";
import { Aig } from "../aig/aig.js";
import { type Literal, translate } from "../aig/literal.js";
import { appendLogic } from "../aig/traverse.js";
import { Patterns } from "../simulation/patterns.js";
import { GuidedSolver } from "./guided-solver.js";
import { CIRCUIT_CONFLICTS, type Equivalence, Prover } from "./prover.js";
import { Sweeper } from "./sweeper.js";
import type { Verdict } from "./verdict.js";

export type { Equivalence } from "./prover.js";

export interface EquivalenceOptions {
  /** CaDiCaL's limit for each output that sweeping leaves open. */
  maxConflicts?: number;
  /** Patterns that have already learnt something about this logic. */
  patterns?: Patterns;
}

const OUTPUT_CONFLICTS = 200_000;
const PATTERN_WORDS = 32;

function sweep(sweeper: Sweeper, logic: Aig | LutNetwork): Literal[] {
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

/** Compares two pieces of logic whose inputs and outputs correspond by position. */
export function checkEquivalence(
  reference: Aig,
  candidate: Aig | LutNetwork,
  options: EquivalenceOptions = {},
): Equivalence {
  if (reference.inputCount !== candidate.inputCount || reference.outputs.length !== candidate.outputs.length) {
    throw new RangeError("The two sides of an equivalence check have different numbers of inputs or outputs");
  }
  const maxConflicts = options.maxConflicts ?? OUTPUT_CONFLICTS;
  const sweeper = new Sweeper(reference.inputCount, {
    patterns: options.patterns ?? new Patterns(reference.inputCount, PATTERN_WORDS),
    maxConflicts: Math.min(CIRCUIT_CONFLICTS, maxConflicts),
    expectedAnds: 3 * reference.andCount + 64,
    fallback: (a: Literal, b: Literal): Verdict => prover.settleInner(a, b),
  });
  const prover: Prover = new Prover(sweeper.guide, maxConflicts);
  const wanted = appendLogic(sweeper.aig, reference);
  sweeper.admitAll();
  return prover.compare(wanted, sweep(sweeper, candidate));
}

/** Compares a network with one that was made by rewiring its LUTs. */
export function checkRewiring(before: LutNetwork, after: Mapping, options: Required<EquivalenceOptions>): Equivalence {
  const aig = new Aig(before.inputCount, 8 * before.size);
  const literals = buildLuts(aig, before);
  const prover = new Prover(new GuidedSolver(aig, options.patterns, aig.andCount), options.maxConflicts);
  return prover.compare(
    before.outputs.map((net) => literals[net]),
    prover.sweepMapping(after, literals),
  );
}
