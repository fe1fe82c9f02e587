/** What `--goal` and `--effort` mean to a worker. */

import type { Job } from "../../shared/jobs/job.js";
import type { Effort } from "../../shared/jobs/settings.js";
import type { Thoroughness } from "../../shared/logic/mapping/map.js";
import { PASSES, type Pass } from "./aig/restructure.js";

type Script = readonly Pass[];

export interface Tactics {
  /** Run one after another. What each leaves becomes a structural choice. */
  scripts: readonly Script[];
  mapping: Thoroughness;
  /** How many passes for depth may disappoint. */
  patience: number;
  /** Whether LUT resubstitution also gives up a second fanin to make room. */
  thorough: boolean;
}

const FIRST: Script = [PASSES.balance, PASSES.rewrite, PASSES.resubstitute];
const SECOND: Script = [PASSES.refactor, PASSES.balance, PASSES.rewriteZeroGain, PASSES.resubstitute];
const THIRD: Script = [PASSES.refactorZeroGain, PASSES.rewriteZeroGain, PASSES.resubstituteWide];

const TACTICS: Record<Effort, Tactics> = {
  fast: { scripts: [FIRST], mapping: "usual", patience: 1, thorough: false },
  default: { scripts: [FIRST, SECOND], mapping: "usual", patience: 2, thorough: false },
  high: { scripts: [FIRST, SECOND, THIRD], mapping: "full", patience: 4, thorough: true },
};

export function tacticsFor({ effort, goal }: Job): Tactics {
  const tactics = TACTICS[effort];
  return goal === "depth" ? { ...tactics, patience: tactics.patience + 2 } : tactics;
}
