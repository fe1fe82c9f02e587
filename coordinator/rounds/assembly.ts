import type { LutNetwork } from "../../shared/netlist/lut-network.js";
import type { Schedule } from "../../shared/protocol/job.js";
import { Budgeter } from "../budget/budget.js";
import { type Merged, merge } from "../merge/merge.js";
import { CycleError, type Stitched, stitch } from "../merge/stitch.js";
import type { Split } from "../partition/split.js";
import type { Figures } from "./plan.js";

/** The parts of a design at one moment of a round, known to be free of loops. */
export class Assembly implements Figures {
  readonly luts: number;
  readonly depth: number;
  private readonly stitched: Stitched;
  private readonly budgeter: Budgeter;

  /** Without `budgeted`, each part is timed as if it were the whole design. */
  constructor(
    readonly split: Split,
    private readonly budgeted: boolean,
  ) {
    this.stitched = stitch(split);
    this.budgeter = new Budgeter(split, this.stitched);
    this.luts = split.parts.reduce((sum, part) => sum + part.logic.lutCount(), 0);
    this.depth = this.budgeter.depth;
  }

  /** The schedules that bring the whole to `depth`: limits if that is no less than it has, and else targets. */
  schedules(depth: number): Schedule[] {
    if (this.budgeted) return depth < this.depth ? this.budgeter.targets(depth) : this.budgeter.limits(depth);
    return this.split.parts.map(({ logic }) => ({
      arrivals: new Int32Array(logic.inputCount),
      deadlines: new Int32Array(logic.outputs.length).fill(
        Math.floor((logic.depth() * (depth || 1)) / (this.depth || 1)),
      ),
    }));
  }

  /** Takes in new logic for some parts. A part whose new logic would close a loop keeps its old. */
  with(results: (LutNetwork | undefined)[]): Assembly {
    for (const taken = [...results]; ; ) {
      const parts = this.split.parts.map((part, index) => ({ ...part, logic: taken[index] ?? part.logic }));
      try {
        return new Assembly({ ...this.split, parts }, this.budgeted);
      } catch (error) {
        const culprit = error instanceof CycleError ? error.parts.findLast((part) => taken[part]) : undefined;
        if (culprit === undefined) throw error;
        taken[culprit] = undefined;
      }
    }
  }

  merged(): Merged {
    return merge(this.stitched);
  }
}
