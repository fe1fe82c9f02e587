/** BDS-MAJ (Amarù, Gaillardon and De Micheli, DAC 2013): the flow of BDS, with majority gates tried first. */
import type { Aig } from "../../../../shared/logic/aig/aig.js";
import { splitOf } from "../bds/dominators.js";
import { eliminate } from "../bds/eliminate.js";
import { buildSplit } from "../bds/factoring.js";
import { type Cone, MAX_CONE_WIDTH } from "../common/cone.js";
import type { Subject } from "../common/subject.js";
import type { Method } from "../common/workbench.js";
import type { Engine } from "../engine.js";
import { majoritySplit } from "./majority.js";

const WITH_MAJORITY: Method = {
  decompose: (bdd, [f], bench) => [buildSplit(bench, WITH_MAJORITY, bdd, majoritySplit(bdd, f) ?? splitOf(bdd, f))],
};

export const BDS_MAJ: Engine = {
  name: "bds-maj",
  onWholeCone: (subject: Subject, cone: Cone): Aig[] =>
    subject.rebuild(subject.rootsOf(cone, MAX_CONE_WIDTH), WITH_MAJORITY),
  onNetwork: (subject: Subject): Aig[] => subject.rebuild(subject.partlyCollapsed(eliminate), WITH_MAJORITY),
};
