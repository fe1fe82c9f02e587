// AssemblyScript: what `../kernel.ts` calls.
import { mark, release } from "../../../shared/util/assembly/arena";
import { Ints } from "../../../shared/util/assembly/ints";
import { Draft, Source } from "../aig/assembly/source";
import { EditableLuts } from "../lut/assembly/editable-luts";

export { ints } from "../../../shared/util/assembly/ints";
export { balance } from "../aig/assembly/balance";
export { extract, refute } from "../aig/assembly/derive";
export { refactor } from "../aig/assembly/refactor";
export { resubstitute } from "../aig/assembly/resubstitute";
export { rewrite } from "../aig/assembly/rewrite";
export { balanceSops } from "../aig/assembly/sop-balance";
export { resubstituteLuts } from "../lut/assembly/resubstitute";

/** Where the tables and caches of the modules above end. */
const lasting = mark();

export function reset(): void {
  release(lasting);
}

export function startDraft(fanins: Ints, outputs: Ints, arrivals: Ints, deadlines: Ints): Draft {
  return new Draft(new Source(fanins, outputs, arrivals, deadlines));
}

export function openLuts(
  inputCount: i32,
  faninCounts: Ints,
  fanins: Ints,
  truths: Ints,
  levels: Ints,
  required: Ints,
  fanouts: Ints,
): EditableLuts {
  return new EditableLuts(inputCount, faninCounts, fanins, truths, levels, required, fanouts);
}
