import type { EngineName } from "../../../shared/jobs/engine-names.js";
import type { Effort, Goal } from "../../../shared/jobs/settings.js";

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
