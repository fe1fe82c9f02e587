/** Delay-driven BDD synthesis (Cheng, Chen and Wong, TCAD 2008). It starts from a cover in LUTs, not from a netlist as given. */
import type { Aig } from "../../../../shared/logic/aig/aig.js";
import { storedSize } from "../../../../shared/logic/bdd/stored.js";
import { type Cone, MAX_CONE_WIDTH } from "../common/cone.js";
import { criticalLuts } from "../common/critical-luts.js";
import type { Subject } from "../common/subject.js";
import type { Engine } from "../engine.js";
import { collapseByGain, type SupernodeLimits } from "./clustering.js";
import { LINEAR_EXPANSION } from "./expansion.js";

/** The paper's limit on a supernode's BDD. */
const MAX_NODES = 200;

/** Small supernodes keep more of a datapath's structure, and large ones see more; neither is always shallower. */
const SUPERNODES: SupernodeLimits[] = [
  { nodes: 30, leaves: 10 },
  { nodes: MAX_NODES, leaves: 20 },
];

export const DDBDD: Engine = {
  name: "ddbdd",
  onWholeCone(subject: Subject, cone: Cone): Aig[] {
    const cones = subject.rootsOf(cone, MAX_CONE_WIDTH).filter((cone) => storedSize(cone.bdd) <= MAX_NODES);
    return subject.rebuild(cones, LINEAR_EXPANSION);
  },
  onNetwork: (subject: Subject): Aig[] =>
    SUPERNODES.flatMap((limits) => {
      const luts = criticalLuts(subject, subject.aig);
      subject.step(() => collapseByGain(luts, subject.context.arrivals, limits));
      return subject.rebuild(luts.network.cones(), LINEAR_EXPANSION, luts.network.aig);
    }),
};
