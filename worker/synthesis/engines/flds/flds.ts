/** Functionally linear decomposition and synthesis (Czajkowski and Brown, TCAD 2008). */
import type { Aig } from "../../../../shared/logic/aig/aig.js";
import { collapseFanoutFree } from "../bds-pga/fanout-free.js";
import type { Cone } from "../common/cone.js";
import { jointCones } from "../common/grouping.js";
import type { Subject } from "../common/subject.js";
import type { Engine } from "../engine.js";
import { LINEAR } from "./synthesis.js";

/** The paper's largest cone size, for whole cones, and its smallest, which is its best on every large circuit. */
const WHOLE_WIDTH = 24;
const NETWORK_WIDTH = 8;

export const FLDS: Engine = {
  name: "flds",
  onWholeCone: (subject: Subject, cone: Cone): Aig[] =>
    subject.rebuild(jointCones(subject.rootsOf(cone, WHOLE_WIDTH), WHOLE_WIDTH, subject.meter), LINEAR),
  onNetwork(subject: Subject): Aig[] {
    const cones = subject.partlyCollapsed((network) => collapseFanoutFree(network, NETWORK_WIDTH));
    return subject.rebuild(jointCones(cones, NETWORK_WIDTH, subject.meter), LINEAR);
  },
};
