/** Delay-driven BDD synthesis (Cheng, Chen and Wong, TCAD 2008). */
import type { Aig } from "../../../shared/aig/aig.js";
import { storedSize } from "../../../shared/bdd/stored.js";
import { MAX_CONE_WIDTH } from "../common/cone.js";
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
  onWholeCones(subject: Subject): Aig[] {
    const cones = subject.wholeOutputs(MAX_CONE_WIDTH).filter((cone) => storedSize(cone.bdd) <= MAX_NODES);
    return subject.rebuild(cones, LINEAR_EXPANSION);
  },
  onNetwork: (subject: Subject): Aig[] =>
    SUPERNODES.flatMap((limits) => {
      const cones = subject.partlyCollapsed((network) => collapseByGain(network, subject.context.arrivals, limits));
      return subject.rebuild(cones, LINEAR_EXPANSION);
    }),
};
