import type { Aig } from "../../shared/aig/aig.js";
import { balance } from "./balance.js";
import { refactor } from "./refactor.js";
import { resubstitute } from "./resubstitute.js";
import { rewrite } from "./rewrite.js";
import type { LevelBounds } from "./timed-aig.js";

const PASSES = {
  balance: (aig: Aig, bounds: LevelBounds): Aig => balance(aig, bounds.arrivals),
  rewrite: (aig: Aig, bounds: LevelBounds): Aig => rewrite(aig, bounds, false),
  rewriteSideways: (aig: Aig, bounds: LevelBounds): Aig => rewrite(aig, bounds, true),
  refactor: (aig: Aig, bounds: LevelBounds): Aig => refactor(aig, bounds, false),
  refactorSideways: (aig: Aig, bounds: LevelBounds): Aig => refactor(aig, bounds, true),
  resubstitute: (aig: Aig, bounds: LevelBounds): Aig => resubstitute(aig, bounds, 8),
  resubstituteWide: (aig: Aig, bounds: LevelBounds): Aig => resubstitute(aig, bounds, 10),
};

export type Script = readonly (keyof typeof PASSES)[];

export function compress(aig: Aig, script: Script, bounds: LevelBounds): Aig {
  return script.reduce((graph, pass) => PASSES[pass](graph, bounds), aig);
}
