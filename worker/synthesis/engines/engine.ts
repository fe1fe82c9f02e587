import type { EngineName } from "../../../shared/jobs/engine-names.js";
import type { Aig } from "../../../shared/logic/aig/aig.js";
import type { Cone } from "./common/cone.js";
import type { Subject } from "./common/subject.js";

/**
 * A way to restructure logic. Its work is bounded by counts, never by time, so that results repeat.
 * It proposes other structures for the same inputs and outputs, none if it has nothing to offer.
 */
export interface Engine {
  readonly name: EngineName;
  /** Rebuilds logic that has been collapsed whole. `cone` has the subject's outputs as its roots. */
  onWholeCone(subject: Subject, cone: Cone): Aig[];
  /** Collapses the logic in part, in the engine's own way, and rebuilds all of it. */
  onNetwork?(subject: Subject): Aig[];
}
