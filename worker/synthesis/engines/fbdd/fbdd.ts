/** FBDD (Wu's thesis, Toronto 2005), with elimination by covering (Ling, Zhu and Brown, ASP-DAC 2007). */
import type { Aig } from "../../../../shared/logic/aig/aig.js";
import { FACTORING } from "../bds/factoring.js";
import { type Cone, collapseRegion, MAX_CONE_WIDTH, regionOf } from "../common/cone.js";
import type { Subject } from "../common/subject.js";
import type { Engine } from "../engine.js";
import { coverByEdgeFlow } from "./covering.js";
import { SharingNetwork } from "./sharing.js";
import { SymbolicCuts } from "./symbolic-cuts.js";

/** The cut size that the paper found best for its time, and the largest that it reached. */
const CUT_SIZE = 8;
const HIGH_EFFORT_CUT_SIZE = 10;

/** One try at a node's cuts may take this much of an even share of the engine's allowance. */
const SHARES_PER_NODE = 0.5;

function eliminateByCovering({ aig, context, meter, allowance }: Subject): Cone[] {
  const size = context.effort === "high" ? HIGH_EFFORT_CUT_SIZE : CUT_SIZE;
  const cuts = meter.attempt(
    allowance / 2,
    () => new SymbolicCuts(aig, size, meter, (SHARES_PER_NODE * allowance) / aig.size),
  );
  return [...(cuts ? coverByEdgeFlow(aig, cuts) : [])].flatMap(([root, leaves]) => {
    const region = regionOf(aig, [root], (node) => leaves.includes(node));
    return meter.attempt(Infinity, () => collapseRegion(region, meter, Infinity)) ?? [];
  });
}

function withSharing(subject: Subject, cones: Cone[]): Aig[] {
  const network = new SharingNetwork(subject.aig.size, subject.meter, subject.context.effort === "high");
  subject.step(() => {
    for (const cone of cones) network.add(cone);
    network.decompose();
  });
  return subject.rebuild(network.cones(), FACTORING);
}

export const FBDD: Engine = {
  name: "fbdd",
  onWholeCone: (subject: Subject, cone: Cone): Aig[] => withSharing(subject, subject.rootsOf(cone, MAX_CONE_WIDTH)),
  onNetwork: (subject: Subject): Aig[] => withSharing(subject, eliminateByCovering(subject)),
};
