import type { Aig } from "../../shared/aig/aig.js";
import type { Effort, Goal } from "../../shared/protocol/settings.js";

export interface EngineContext {
  lutSize: number;
  goal: Goal;
  effort: Effort;
  /** When each input arrives, in LUT levels. */
  arrivals: Int32Array;
  /** When each output is wanted, in LUT levels. It may be out of reach. */
  deadlines: Int32Array;
}

/** A way to restructure logic. Its work is bounded by counts, never by time, so that results repeat. */
export interface Engine {
  readonly name: string;
  /** Other structures for the same inputs and outputs, none if it has nothing to offer. The mapper picks among them. */
  propose(aig: Aig, context: EngineContext): Aig[];
}
