/** What `--goal` and `--effort` mean to a worker. */
import type { Thoroughness } from "../shared/mapping/map.js";
import type { Job } from "../shared/protocol/job.js";
import type { Effort } from "../shared/protocol/settings.js";
import { tune } from "../shared/tune.js";
import type { Script } from "./aig/compress.js";

export interface Tactics {
  /** Run one after another. What each leaves becomes a structural choice. */
  scripts: readonly Script[];
  mapping: Thoroughness;
  /** How many passes for depth may disappoint. */
  patience: number;
  /** Whether LUT resubstitution also gives up a second fanin to make room. */
  thorough: boolean;
}

const NAMES = {
  b: "balance",
  w: "rewrite",
  W: "rewriteSideways",
  f: "refactor",
  F: "refactorSideways",
  s: "resubstitute",
  S: "resubstituteWide",
} as const;
const parse = (text: string): Script[] =>
  text
    .split(",")
    .filter(Boolean)
    .map((word) => [...word].map((c) => NAMES[c as "b"]));

const FIRST_ROUND: Record<Effort, Tactics> = {
  fast: { scripts: parse(process.env.SF ?? "bws"), mapping: 1, patience: 1, thorough: false },
  default: {
    scripts: parse(process.env.S0 ?? "bws,fbWs"),
    mapping: tune("TH0", 1) as 1,
    patience: tune("PAT", 2),
    thorough: false,
  },
  high: { scripts: parse("bws,fbWs,FWSW"), mapping: 2, patience: 4, thorough: true },
};
const LATER: Record<Effort, Tactics> = {
  fast: FIRST_ROUND.fast,
  default: {
    ...FIRST_ROUND.default,
    scripts: parse(process.env.S1 ?? "bws,fbWs"),
    mapping: 1,
    thorough: tune("THOR", 0) > 0,
  },
  high: FIRST_ROUND.high,
};

export function tacticsFor({ effort, goal, round }: Job): Tactics {
  const tactics = (round === 0 ? FIRST_ROUND : LATER)[effort];
  return goal === "depth" ? { ...tactics, patience: tactics.patience + 2 } : tactics;
}
