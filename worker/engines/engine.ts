import type { Aig } from "../../shared/aig/aig.js";
import type { EngineName } from "../../shared/protocol/engine-names.js";
import type { Effort, Goal } from "../../shared/protocol/settings.js";
import type { Subject } from "./common/subject.js";

export interface EngineContext {
  lutSize: number;
  goal: Goal;
  effort: Effort;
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
  /** Rebuilds the cones that collapse all the way to the inputs. */
  onWholeCones?(subject: Subject): Aig[];
  /** Collapses the logic in part, in the engine's own way, and rebuilds all of it. */
  onNetwork?(subject: Subject): Aig[];
}
