import type { Aig } from "../../shared/aig/aig.js";
import type { EngineName } from "../../shared/protocol/engine-names.js";
import type { Effort, Goal } from "../../shared/protocol/settings.js";
import type { Cone } from "./common/cone.js";
import type { Subject } from "./common/subject.js";

export interface EngineContext {
  lutSize: number;
  goal: Goal;
  effort: Effort;
  /** The engines to run, if the user has named them. */
  engines?: readonly EngineName[];
  /** When each input arrives, in LUT levels. */
  arrivals: Int32Array;
  /** When each output is wanted, in LUT levels. It may be out of reach. */
  deadlines: Int32Array;
}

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
