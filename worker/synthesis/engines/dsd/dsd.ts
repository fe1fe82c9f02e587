/** Rebuilds each cone along its disjoint-support decomposition, with the late inputs nearest the output. */
import type { Aig } from "../../../../shared/logic/aig/aig.js";
import type { Literal } from "../../../../shared/logic/aig/literal.js";
import type { Bdd, Edge } from "../../../../shared/logic/bdd/bdd.js";
import { cofactor } from "../../../../shared/logic/bdd/cofactor.js";
import { supportOf } from "../../../../shared/logic/bdd/inspect.js";
import { FACTORING } from "../bds/factoring.js";
import { collapseFanoutFree } from "../bds-pga/fanout-free.js";
import { balancedTree } from "../common/balanced-tree.js";
import { type Cone, MAX_CONE_WIDTH } from "../common/cone.js";
import type { Subject } from "../common/subject.js";
import type { Method, Workbench } from "../common/workbench.js";
import type { Engine } from "../engine.js";
import { Decomposition } from "./staccato.js";

/** The most leaves of a fanout-free cone. */
const NETWORK_WIDTH = 20;

/** A prime that is wider than a LUT is expanded on its latest actual, and its cofactors are decomposed in turn. */
function buildPrime(bench: Workbench, bdd: Bdd, kernel: Edge, signals: Literal[]): Literal {
  const support = supportOf(bdd, [kernel]);
  const latest = support.reduce((a, b) => (bench.timeOf(signals[b]) > bench.timeOf(signals[a]) ? b : a));
  if (support.length <= bench.lutSize) {
    return bench.settle(bench.build(FACTORING, bdd, kernel, signals), bench.timeOf(signals[latest]) + bench.lutDelay);
  }
  const cofactors = [1, 0].map((value) => cofactor(bdd, kernel, latest, value));
  const [high, low] = bench.buildAll(BY_BLOCKS, bdd, cofactors, signals);
  return bench.aig.mux(signals[latest], high, low);
}

export const BY_BLOCKS: Method = {
  timed: true,
  decompose(bdd: Bdd, roots: Edge[], bench: Workbench): Literal[] {
    const decomposition = new Decomposition(bdd);
    const build = (f: Edge): Literal => {
      const { kind, actuals, phase, kernel, bottom } = decomposition.blockOf(f);
      if (kind === "variable") return bench.aig.input(bottom) ^ (f & 1);
      const parts = actuals.map(build);
      if (kind !== "prime") return balancedTree(bench, kind, parts) ^ phase ^ (f & 1);
      const signals: Literal[] = [];
      for (const [index, actual] of actuals.entries()) signals[decomposition.blockOf(actual).bottom] = parts[index];
      return buildPrime(bench, bdd, kernel, signals) ^ (f & 1);
    };
    return roots.map(build);
  },
};

export const DSD: Engine = {
  name: "dsd",
  onWholeCone: (subject: Subject, cone: Cone): Aig[] =>
    subject.rebuild(subject.rootsOf(cone, MAX_CONE_WIDTH), BY_BLOCKS),
  onNetwork: (subject: Subject): Aig[] =>
    subject.rebuild(
      subject.partlyCollapsed((network) => collapseFanoutFree(network, NETWORK_WIDTH)),
      BY_BLOCKS,
    ),
};
