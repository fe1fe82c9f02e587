import { CheckError } from "../../shared/errors.js";
import { compareBehaviour } from "../../shared/logic/simulation/compare-behaviour.js";
import type { AigDesign, LutDesign } from "../../shared/netlist/design.js";
import { lutsToAig } from "../../shared/netlist/to-aig.js";

/** The proofs carry the weight, so this is kept short: errors in initial values show in the first cycles. */
const MAX_STEPS = 32;
const MIN_STEPS = 8;
/** Steps times nets, which holds a large design's simulation to about a second. */
const WORK = 1_000_000;

/** A second opinion that shares nothing with the proofs: both netlists must give the same outputs from power-up. */
export function checkBehaviour(mapped: LutDesign, final: LutDesign, seed: number): void {
  const asGates = (design: LutDesign): AigDesign => ({
    ...design,
    logic: lutsToAig(design.logic),
    innerNames: new Map(),
  });
  const steps = Math.max(MIN_STEPS, Math.min(MAX_STEPS, Math.floor(WORK / mapped.logic.size)));
  const difference = compareBehaviour(asGates(mapped), asGates(final), { steps, seed });
  if (difference) {
    throw new CheckError(
      `the final netlist differs from the mapped one at ${difference.output}, in step ${difference.step}`,
    );
  }
}
