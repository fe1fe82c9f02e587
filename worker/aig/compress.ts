import type { Aig } from "../../shared/aig/aig.js";
import { translateAll } from "../../shared/aig/literal.js";
import { balance } from "./balance.js";
import { type Derived, unchanged } from "./derived.js";
import { refactor } from "./refactor.js";
import { resubstitute } from "./resubstitute.js";
import { rewrite } from "./rewrite.js";
import type { LevelBounds } from "./timed-aig.js";

const PASSES = {
  balance: (aig: Aig, bounds: LevelBounds): Derived => balance(aig, bounds.arrivals),
  rewrite: (aig: Aig, bounds: LevelBounds): Derived => rewrite(aig, bounds, false),
  rewriteSideways: (aig: Aig, bounds: LevelBounds): Derived => rewrite(aig, bounds, true),
  refactor: (aig: Aig, bounds: LevelBounds): Derived => refactor(aig, bounds, false),
  refactorSideways: (aig: Aig, bounds: LevelBounds): Derived => refactor(aig, bounds, true),
  resubstitute: (aig: Aig, bounds: LevelBounds): Derived => resubstitute(aig, bounds, 8),
  resubstituteWide: (aig: Aig, bounds: LevelBounds): Derived => resubstitute(aig, bounds, 10),
};

export type Script = readonly (keyof typeof PASSES)[];

export function compress(source: Aig, script: Script, bounds: LevelBounds): Derived {
  let { aig, origins } = unchanged(source);
  for (const pass of script) {
    const next = PASSES[pass](aig, bounds);
    origins = translateAll(origins, next.origins);
    aig = next.aig;
  }
  return { aig, source, origins };
}
