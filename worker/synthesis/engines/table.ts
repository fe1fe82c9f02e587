/** The engines, and the cheap signs by which the default flow chooses among them. */
import { storedSize } from "../../../shared/logic/bdd/stored.js";
import { BDS } from "./bds/bds.js";
import { BDS_MAJ } from "./bds-maj/bds-maj.js";
import { BDS_PGA } from "./bds-pga/bds-pga.js";
import { BOUND_SET } from "./bound-set/bound-set.js";
import { COLLAPSE } from "./collapse/collapse.js";
import type { Cone } from "./common/cone.js";
import type { EngineContext } from "./context.js";
import { DDBDD } from "./ddbdd/ddbdd.js";
import { DSD } from "./dsd/dsd.js";
import type { Engine } from "./engine.js";
import { FBDD } from "./fbdd/fbdd.js";
import { FLDS } from "./flds/flds.js";

/** Decomposing a larger BDD takes long, and seldom beats its multiplexers. */
const MAX_DECOMPOSED_NODES = 1000;

/** A random function of n variables has about 2ⁿ/n nodes. From this width on, this share of that means no structure. */
const RANDOM = { width: 8, share: 0.7 };

function hasStructure({ bdd }: Cone): boolean {
  const nodes = storedSize(bdd);
  const isRandom = bdd.width >= RANDOM.width && nodes >= (RANDOM.share * bdd.roots.length * 2 ** bdd.width) / bdd.width;
  return nodes <= MAX_DECOMPOSED_NODES && !isRandom;
}

/** `isLikely` says on which whole cones an engine runs unasked. One without it waits for high effort, or to be named. */
const TABLE: readonly { engine: Engine; isLikely?(cone: Cone, context: EngineContext): boolean }[] = [
  { engine: COLLAPSE, isLikely: () => true },
  { engine: BOUND_SET, isLikely: hasStructure },
  { engine: BDS_PGA, isLikely: hasStructure },
  { engine: FLDS, isLikely: (cone, { goal }) => goal === "area" && hasStructure(cone) },
  { engine: DDBDD, isLikely: (cone, { goal }) => goal === "depth" && hasStructure(cone) },
  { engine: DSD },
  { engine: BDS },
  { engine: BDS_MAJ },
  { engine: FBDD },
];

/** The engines to run on a whole cone, or without one on the whole network. */
export function enginesFor(context: EngineContext, cone?: Cone): Engine[] {
  const { engines, effort } = context;
  return TABLE.filter(
    ({ engine, isLikely }) =>
      engines?.includes(engine.name) ?? (effort === "high" || (cone && isLikely?.(cone, context))),
  ).map(({ engine }) => engine);
}
