/** Runs the passes of `assembly/` on an AIG. Each is proved, and one whose proof runs out of conflicts is undone. */

import { CheckError } from "../../../shared/errors.js";
import { Aig } from "../../../shared/logic/aig/aig.js";
import { translateAll } from "../../../shared/logic/aig/literal.js";
import { VERDICTS } from "../../../shared/logic/sat/verdict.js";
import type { Address } from "../../../shared/util/wasm.js";
import { openKernel, type WorkerKernel } from "../kernel.js";

/** Times at the boundary of an AIG, in AND levels. */
export interface LevelBounds {
  arrivals: Int32Array;
  deadlines: Int32Array;
}

/** A structure made from another. */
export interface Derived {
  aig: Aig;
  source: Aig;
  /** By node: the literal of the source that it is proved to equal, or −1. */
  origins: Int32Array;
}

export type Pass = (calls: WorkerKernel["calls"], draft: Address) => void;

type Local = "rewrite" | "refactor";
type PassName =
  "balance" | Local | `${Local}ZeroGain` | "resubstitute" | "resubstituteWide" | "narrowSops" | "wideSops";

export const PASSES: Record<PassName, Pass> = {
  balance: (calls, draft): void => calls.balance(draft),
  rewrite: (calls, draft): void => calls.rewrite(draft, false),
  rewriteZeroGain: (calls, draft): void => calls.rewrite(draft, true),
  refactor: (calls, draft): void => calls.refactor(draft, false),
  refactorZeroGain: (calls, draft): void => calls.refactor(draft, true),
  resubstitute: (calls, draft): void => calls.resubstitute(draft, 8),
  resubstituteWide: (calls, draft): void => calls.resubstitute(draft, 10),
  narrowSops: (calls, draft): void => calls.balanceSops(draft, 4),
  wideSops: (calls, draft): void => calls.balanceSops(draft, 6),
};

/** `source` must have no dead nodes. */
export function restructure(source: Aig, script: readonly Pass[], { arrivals, deadlines }: LevelBounds): Derived {
  let fanins: Int32Array = new Int32Array(2 * source.size);
  let outputs: Int32Array = Int32Array.from(source.outputs);
  let origins: Int32Array = new Int32Array(source.size).map((_, node) => 2 * node);
  source.copyFanins(fanins, { read: source.firstAnd });
  for (const pass of script) {
    const kernel = openKernel();
    const { calls } = kernel;
    const draft = calls.startDraft(
      kernel.put(fanins),
      kernel.put(outputs),
      kernel.put(arrivals),
      kernel.put(deadlines),
    );
    pass(calls, draft);
    const verdict = VERDICTS[calls.refute(draft)];
    if (verdict === "satisfiable") throw new CheckError("a restructuring pass changed a node's function");
    if (verdict === "unknown") continue;
    const [nextFanins, nextOutputs, nextOrigins] = kernel.view(calls.extract(draft));
    [fanins, outputs] = [kernel.view(nextFanins).slice(), kernel.view(nextOutputs).slice()];
    origins = translateAll(origins, kernel.view(nextOrigins));
  }
  const aig = new Aig(source.inputCount, fanins.length / 2 - source.firstAnd);
  for (let edge = 2 * aig.firstAnd; edge < fanins.length; edge += 2) aig.append(fanins[edge], fanins[edge + 1]);
  aig.outputs = Array.from(outputs);
  return { aig, source, origins };
}
