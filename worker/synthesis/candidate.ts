import { CheckError } from "../../shared/errors.js";
import type { Equivalence } from "../../shared/logic/sat/prover.js";
import type { LutNetwork } from "../../shared/netlist/lut-network.js";

/** A mapping that may become a job's result. */
export interface Candidate {
  network: LutNetwork;
  /** Proves it equal to the job. False if that runs out of conflicts; it throws if they differ. */
  prove(): boolean;
}

/** A candidate whose proof is run at most once, however many others are derived from it. */
export function candidate(network: LutNetwork, prove: () => boolean): Candidate {
  let proved: boolean | undefined;
  return { network, prove: (): boolean => (proved ??= prove()) };
}

/** A result that differs from its job is a fault of ours, and fails the job. */
export function isEqual(result: Equivalence): boolean {
  if (result.verdict === "different")
    throw new CheckError(`an optimised partition is wrong at output ${result.output}`);
  return result.verdict === "equal";
}
