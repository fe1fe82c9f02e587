/**
 * BDS (Yang, Ciesielski and Singhal, DAC 2000): sweep, eliminate, and factor each supernode at its dominators.
 * Unlike the paper, elimination does not reorder between its rounds: each supernode is sifted when it is decomposed.
 */
import type { Aig } from "../../../../shared/logic/aig/aig.js";
import { type Cone, MAX_CONE_WIDTH } from "../common/cone.js";
import type { Subject } from "../common/subject.js";
import type { Engine } from "../engine.js";
import { eliminate } from "./eliminate.js";
import { FACTORING } from "./factoring.js";

export const BDS: Engine = {
  name: "bds",
  onWholeCone: (subject: Subject, cone: Cone): Aig[] =>
    subject.rebuild(subject.rootsOf(cone, MAX_CONE_WIDTH), FACTORING),
  onNetwork: (subject: Subject): Aig[] => subject.rebuild(subject.partlyCollapsed(eliminate), FACTORING),
};
