/** The engines, and the choice of which to run on a job. */
import type { Aig } from "../../shared/aig/aig.js";
import type { EngineName } from "../../shared/protocol/engine-names.js";
import { BDS } from "./bds/bds.js";
import { BDS_MAJ } from "./bds-maj/bds-maj.js";
import { BDS_PGA } from "./bds-pga/bds-pga.js";
import { BOUND_SET } from "./bound-set/bound-set.js";
import { COLLAPSE } from "./collapse/collapse.js";
import { Subject } from "./common/subject.js";
import type { Signs } from "./common/whole-cones.js";
import { DDBDD } from "./ddbdd/ddbdd.js";
import { DSD } from "./dsd/dsd.js";
import type { Engine, EngineContext } from "./engine.js";
import { FBDD } from "./fbdd/fbdd.js";
import { FLDS } from "./flds/flds.js";

const ENGINES: readonly Engine[] = [COLLAPSE, FLDS, BOUND_SET, BDS_PGA, DDBDD, DSD, BDS, BDS_MAJ, FBDD];

/** What one engine did on a job. */
export interface EngineRun {
  engine: EngineName;
  proposals: Aig[];
  /** How many cones it tried. */
  cones: number;
  /** Its cost in BDD steps. */
  work: number;
}

const ANY_SIGN: Signs = { density: 0, stepsPerGate: 2000, nodesPerGate: 6 };
const CLEAR_SIGNS: Signs = { density: 8, stepsPerGate: 600, nodesPerGate: 1 };

/** Runs the engines named in `only`, or else those that are likely to win, and returns their proposals. */
export function proposeStructures(aig: Aig, context: EngineContext, only?: readonly string[]): EngineRun[] {
  const thorough = only !== undefined || context.effort === "high";
  const subject = new Subject(
    aig,
    context,
    thorough || aig.andCount < 500 ? ANY_SIGN : CLEAR_SIGNS,
    5e6 + 2000 * aig.andCount,
  );
  const { meter } = subject;
  const engines = ENGINES.filter((engine) => only?.includes(engine.name) ?? (thorough || ENGINES.indexOf(engine) < 4));
  return engines.map((engine) => {
    const [work, cones] = [meter.spent, subject.conesTried];
    subject.wholeCones();
    const proposals = [engine.onWholeCones, thorough ? engine.onNetwork : undefined].flatMap(
      (propose) => meter.attempt(subject.allowance, () => propose?.(subject)) ?? [],
    );
    return { engine: engine.name, proposals, cones: subject.conesTried - cones, work: meter.spent - work };
  });
}
