/**
 * BDS-pga (Vemuri, Kalla and Tessier, TODAES 2002): collapses fanout-free cones and cuts each BDD K variables from the
 * top. The cut's classes are encoded, as the paper's cost function assumes; where that saves no input, BDS's dominators
 * split the function. The delay pass collapses along critical paths and cuts again with the late inputs kept free.
 */
import type { Aig } from "../../../../shared/logic/aig/aig.js";
import type { Literal } from "../../../../shared/logic/aig/literal.js";
import type { Bdd, Edge } from "../../../../shared/logic/bdd/bdd.js";
import { reorder } from "../../../../shared/logic/bdd/reorder.js";
import { splitOf } from "../bds/dominators.js";
import { buildSplit, FACTORING } from "../bds/factoring.js";
import { minimisedCover } from "../collapse/cover.js";
import { type Cone, MAX_CONE_WIDTH } from "../common/cone.js";
import { type CriticalLuts, criticalLuts } from "../common/critical-luts.js";
import { packTerms } from "../common/pack-terms.js";
import { buildCoded } from "../common/roth-karp.js";
import type { Subject } from "../common/subject.js";
import type { Method, Workbench } from "../common/workbench.js";
import type { Engine } from "../engine.js";
import { collapseFanoutFree } from "./fanout-free.js";
import { swapForBoundSet } from "./swapping.js";

/** The most leaves of a supernode. */
const MAX_WIDTH = 16;

/** A two-level form with more cubes than this is no shallower than the decomposition. */
const MAX_CUBES = 16;

function cutOrSplit(method: Method, bdd: Bdd, f: Edge, bench: Workbench, late: ReadonlySet<number>): Literal {
  const sifted = [...bdd.order.subarray(0, bdd.variableCount)];
  const early = sifted.filter((variable) => !late.has(variable));
  // A smaller bound set is tried only if a full LUT finds nothing.
  for (let size = Math.min(bench.lutSize, early.length); size >= 2; size--) {
    reorder(bdd, [f], early);
    const coding = swapForBoundSet(bdd, f, size, late);
    if (coding.saved > 0) return buildCoded(bench, method, bdd, { coded: [f], others: [] }, coding)[0];
  }
  reorder(bdd, [f], [...late, ...early]);
  return buildSplit(bench, method, bdd, splitOf(bdd, f));
}

export const FEASIBLE_CUTS: Method = {
  decompose: (bdd, [f], bench) => [
    bdd.variableCount <= bench.lutSize
      ? bench.build(FACTORING, bdd, f)
      : cutOrSplit(FEASIBLE_CUTS, bdd, f, bench, new Set()),
  ],
};

/** The minimised two-level form, packed into LUTs by arrival. */
function twoLevel(bdd: Bdd, f: Edge, bench: Workbench): { literal: Literal; time: number } | undefined {
  const { aig } = bench;
  const cover = minimisedCover(bdd, f, MAX_CUBES);
  if (!cover) return undefined;
  const products = cover.cubes.map((cube) => {
    const literals = cube.map((literal) => aig.input(literal >> 1) ^ (literal & 1));
    const boxes = literals.map((content) => ({ size: 1, time: bench.timeOf(content), content }));
    const { time, content, luts } = packTerms(boxes, bench, (a, b) => aig.and(a, b));
    return luts === 1 ? { size: cube.length, time: time - bench.lutDelay, content } : { size: 1, time, content };
  });
  const { time, content } = packTerms(products, bench, (a, b) => aig.or(a, b));
  return { literal: content ^ cover.phase, time };
}

const CUTS_BY_ARRIVAL: Method = {
  timed: true,
  decompose(bdd: Bdd, [f]: Edge[], bench: Workbench): Literal[] {
    if (bdd.variableCount <= bench.lutSize) return [bench.settle(bench.build(FACTORING, bdd, f), bench.lutDelay)];
    const variables = Array.from({ length: bdd.variableCount }, (_, variable) => variable);
    const latest = variables.filter((variable) => bench.timeOf(bench.aig.input(variable)) === 0);
    const late = new Set(latest.length + bench.lutSize <= variables.length ? latest : []);
    const flat = twoLevel(bdd, f, bench);
    const cut = cutOrSplit(CUTS_BY_ARRIVAL, bdd, f, bench, late);
    return [flat && flat.time < bench.timeOf(cut) ? bench.settle(flat.literal, flat.time) : cut];
  },
};

/** Collapses each critical LUT into its critical sinks, up to two LUTs' worth of inputs. */
function collapseCriticalPaths({ network, critical }: CriticalLuts, { context }: Subject): void {
  for (let node = 0; node < critical.length; node++) {
    for (const sink of critical[node] ? network.fanoutsOf(node) : []) {
      const [inner, outer] = [network.coneAt(node), network.coneAt(sink)];
      const merged = critical[sink] && inner && outer && network.merged(inner, outer, 2 * context.lutSize);
      if (merged) network.replace(merged);
    }
  }
}

function withDelayPass(subject: Subject, cones: Cone[]): Aig[] {
  const forArea = subject.rebuild(cones, FEASIBLE_CUTS);
  if (subject.context.goal === "area") return forArea;
  const forDelay = forArea.flatMap((aig) => {
    const luts = criticalLuts(subject, aig);
    subject.step(() => collapseCriticalPaths(luts, subject));
    return subject.rebuild(luts.network.cones(), CUTS_BY_ARRIVAL, luts.network.aig);
  });
  return [...forArea, ...forDelay];
}

export const BDS_PGA: Engine = {
  name: "bds-pga",
  onWholeCone: (subject: Subject, cone: Cone): Aig[] =>
    subject.rebuild(subject.rootsOf(cone, MAX_CONE_WIDTH), FEASIBLE_CUTS),
  onNetwork: (subject: Subject): Aig[] =>
    withDelayPass(
      subject,
      subject.partlyCollapsed((network) => collapseFanoutFree(network, MAX_WIDTH)),
    ),
};
