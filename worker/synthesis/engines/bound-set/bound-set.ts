/**
 * Decomposition at bound sets (Martinelli's thesis, KTH 2006). The gates' dominators cut the logic into pieces, and
 * each piece is decomposed at its best interval and rebuilt from its own gates. Beyond the thesis, whole cones are
 * also rebuilt from the BDD alone, at one LUT-sized bound set after another.
 */
import type { Aig } from "../../../../shared/logic/aig/aig.js";
import type { Literal } from "../../../../shared/logic/aig/literal.js";
import { Bdd, type Edge } from "../../../../shared/logic/bdd/bdd.js";
import { bddsOfAig } from "../../../../shared/logic/bdd/from-aig.js";
import { supportOf, widthOf } from "../../../../shared/logic/bdd/inspect.js";
import { sift } from "../../../../shared/logic/bdd/reorder.js";
import { popcount } from "../../../../shared/util/bits.js";
import { FACTORING } from "../bds/factoring.js";
import { type Cone, type Region, regionOf } from "../common/cone.js";
import { jointCones } from "../common/grouping.js";
import { bestCoding, buildCoded, type Coding } from "../common/roth-karp.js";
import type { Subject } from "../common/subject.js";
import type { Method, Workbench } from "../common/workbench.js";
import type { Engine } from "../engine.js";
import { resynthesise } from "./from-circuit.js";
import { piecesOf } from "./pieces.js";
import { bestBoundSet, boundSetsOf } from "./selection.js";

/** The most leaves of a piece, and of a whole cone. */
const PIECE_WIDTH = 16;
const WHOLE_WIDTH = 24;

/** A bound set must serve this share of the functions: coding only a few parts them from the nodes that they share. */
const LEAST_SHARE = 0.2;

/** Code bits are variables too, and a manager's masks hold 32. */
const MAX_VARIABLES = 32;

/** Decomposes at the bound set that saves the most inputs for each LUT that it takes. */
function atBestBoundSet(bdd: Bdd, wide: Edge[], bench: Workbench): Map<Edge, Literal> | undefined {
  let best: { merit: number; coding: Coding; coded: Edge[] } | undefined;
  for (const { variables, members, classes } of boundSetsOf(bdd, wide, bench.lutSize)) {
    const coding = bestCoding(bdd, variables, classes);
    const mask = variables.reduce((bits, variable) => bits | (1 << variable), 0);
    const coded = members.filter((f) => popcount(bdd.mask(f) & mask) > coding.shared.length + coding.bits);
    if (coded.length < LEAST_SHARE * wide.length) continue;
    const merit = (coded.length * coding.saved) / coding.bits - classes.length / 1024;
    if (merit > (best?.merit ?? 0) && bdd.variableCount + coding.bits <= MAX_VARIABLES) best = { merit, coding, coded };
  }
  if (!best) return undefined;
  const { coded, coding } = best;
  const others = wide.filter((f) => !coded.includes(f));
  const literals = buildCoded(bench, BY_BOUND_SETS, bdd, { coded, others }, coding);
  return new Map([...coded, ...others].map((f, index) => [f, literals[index]]));
}

/** Expands on the top variable; the cofactors may have bound sets that the functions lack. */
function onTopVariable(bdd: Bdd, wide: Edge[], bench: Workbench): Map<Edge, Literal> {
  const [top] = supportOf(bdd, wide);
  const cofactors = wide.flatMap((f) => [1, 0].map((value) => bdd.branch(f, bdd.levels[top], value)));
  const literals = bench.buildAll(BY_BOUND_SETS, bdd, cofactors);
  const select = bench.aig.input(top);
  return new Map(wide.map((f, index) => [f, bench.aig.mux(select, literals[2 * index], literals[2 * index + 1])]));
}

const BY_BOUND_SETS: Method = {
  joint: true,
  decompose(bdd: Bdd, roots: Edge[], bench: Workbench): Literal[] {
    const wide = [...new Set(roots.map((f) => f & ~1))].filter((f) => widthOf(bdd, f) > bench.lutSize);
    wide.sort((a, b) => widthOf(bdd, b) - widthOf(bdd, a));
    const built = wide.length > 0 ? (atBestBoundSet(bdd, wide, bench) ?? onTopVariable(bdd, wide, bench)) : undefined;
    return roots.map((f) => (built?.get(f & ~1) ?? bench.build(FACTORING, bdd, f & ~1)) ^ (f & 1));
  },
};

function fromCircuits(subject: Subject, regions: Region[]): Aig[] {
  const { meter, context } = subject;
  const build = ({ logic }: Region, bench: Workbench, inputs: Literal[]): Literal[] | undefined => {
    const bdd = new Bdd(logic.inputCount, meter);
    const functions = bddsOfAig(bdd, logic);
    sift(bdd, functions);
    const bound = bestBoundSet(boundSetsOf(bdd, [...new Set(functions)], logic.inputCount), logic.inputCount);
    return bound && resynthesise(bench.aig, inputs, { logic, bdd, functions }, bound);
  };
  const wide = regions.filter(({ leaves }) => leaves.length > context.lutSize && leaves.length <= WHOLE_WIDTH);
  return subject.step(() => subject.replace(wide, (...piece) => meter.attempt(Infinity, () => build(...piece)))) ?? [];
}

export const BOUND_SET: Engine = {
  name: "bound-set",
  onWholeCone(subject: Subject, cone: Cone): Aig[] {
    const groups = jointCones(subject.rootsOf(cone, WHOLE_WIDTH), WHOLE_WIDTH, subject.meter);
    const fromBdds = subject.rebuild(groups, BY_BOUND_SETS);
    return subject.isThorough ? [...fromBdds, ...fromCircuits(subject, [regionOf(subject.aig, cone.roots)])] : fromBdds;
  },
  onNetwork: (subject: Subject): Aig[] =>
    fromCircuits(subject, subject.step(() => piecesOf(subject.aig, PIECE_WIDTH, subject.meter)) ?? []),
};
