/**
 * AssemblyScript. SOP balancing (Mishchenko, Brayton, Jang and Kravets, ICCAD 2011): a late node is rebuilt as a sum of
 * products whose trees follow its leaves' arrival times. Unlike the paper, only nodes that miss their deadline are
 * touched, and cuts are grown through the latest leaf in the graph already rebuilt, so one pass can turn a ripple into a
 * prefix tree.
 */
import { Aig, Literal, NONE, translate } from "../../../../shared/logic/aig/assembly/aig";
import { cubes, isop, literalCount } from "../../../../shared/logic/truth/assembly/isop";
import { polarity, VARIABLE_COUNT } from "../../../../shared/logic/truth/assembly/table";
import { Ints, ints, Vector } from "../../../../shared/util/assembly/ints";
import { Draft } from "./source";
import { tree } from "./tree";
import { Window } from "./window";

/** Enough to cross the tree that an earlier rebuilt node left. */
const MAX_EXPANSIONS: i32 = 12;
/** A longer sum costs far more area than the level that it might save. */
const MAX_CUBES: i32 = 8;
/** Leaves more than this many levels before the latest count as this early. */
const LEVEL_RANGE: i32 = 16;

/** The level of the best tree over terms is that of the power of two above their weights, 2^level each. */
function treeWeight(weight: i32): i32 {
  return weight <= 1 ? 1 : 1 << (32 - clz(weight - 1));
}

@unmanaged
class SopBalancer {
  private readonly window: Window;
  private readonly weights: Ints = ints(VARIABLE_COUNT);
  private readonly bestLeaves: Ints = ints(VARIABLE_COUNT);
  private readonly terms: Vector = new Vector();
  private readonly products: Vector = new Vector();

  constructor(
    private readonly aig: Aig,
    private readonly maxLeaves: i32,
  ) {
    this.window = new Window(aig, maxLeaves, MAX_EXPANSIONS + 2 * maxLeaves);
  }

  /** An equal literal that is earlier, if there is one; no earlier than `required` needs, since speed costs area. */
  speedUp(literal: Literal, required: i32): Literal {
    const window = this.window;
    let best: u64 = 0;
    let bestNegated = NONE;
    let bestLevel = this.aig.level(literal);
    let bestLiterals = 0;
    window.open(literal >> 1);
    for (let step = 0; step < MAX_EXPANSIONS && window.leafCount <= this.maxLeaves + 1; step++) {
      const expanded = this.latestLeaf();
      if (!this.aig.isAnd(window.leaves[expanded])) break;
      window.expand(expanded);
      const latest = this.aig.levels[window.leaves[this.latestLeaf()]];
      if (window.leafCount > this.maxLeaves || latest >= bestLevel) continue;
      window.simulate();
      for (let negated = 0; negated < 2; negated++) {
        const truth = load<u64>(window.tableOf(literal >> 1)) ^ polarity(negated);
        if (!isop(truth, MAX_CUBES)) continue;
        const level = max(this.levelOfCover(latest), required);
        if (level > bestLevel || (level === bestLevel && literalCount() >= bestLiterals)) continue;
        best = truth;
        bestNegated = negated;
        bestLevel = level;
        bestLiterals = literalCount();
        for (let leaf = 0; leaf < window.leafCount; leaf++) this.bestLeaves[leaf] = window.leaves[leaf];
      }
    }
    return bestNegated === NONE ? literal : this.build(best) ^ bestNegated ^ (literal & 1);
  }

  private latestLeaf(): i32 {
    const leaves = this.window.leaves;
    let latest = 0;
    for (let leaf = 1; leaf < this.window.leafCount; leaf++) {
      const lead = this.aig.levels[leaves[leaf]] - this.aig.levels[leaves[latest]];
      if (lead > 0 || (lead === 0 && leaves[leaf] > leaves[latest])) latest = leaf;
    }
    return latest;
  }

  private levelOfCover(latest: i32): i32 {
    const base = latest - LEVEL_RANGE;
    for (let leaf = 0; leaf < this.window.leafCount; leaf++) {
      this.weights[leaf] = 1 << max(this.aig.levels[this.window.leaves[leaf]] - base, 0);
    }
    let sum = 0;
    for (let index = 0; index < cubes.length; index++) {
      let weight = 0;
      for (let rest = cubes[index]; rest !== 0; rest &= rest - 1) weight += this.weights[ctz(rest) >> 1];
      sum += treeWeight(weight);
    }
    return base + ctz(treeWeight(sum));
  }

  private build(truth: u64): Literal {
    isop(truth, MAX_CUBES);
    for (let index = 0; index < cubes.length; index++) {
      for (let rest = cubes[index]; rest !== 0; rest &= rest - 1) {
        this.terms.push(2 * this.bestLeaves[ctz(rest) >> 1] + (ctz(rest) & 1));
      }
      this.products.push(tree(this.aig, this.terms, false) ^ 1);
    }
    return tree(this.aig, this.products, false) ^ 1;
  }
}

/** `maxLeaves`, at most 6, trades area for speed. */
export function balanceSops(draft: Draft, maxLeaves: i32): void {
  const source = draft.source;
  const aig = draft.aig;
  const required = source.requiredLevels(source.deadlines);
  const balancer = new SopBalancer(aig, maxLeaves);
  for (let node = source.firstAnd; node < source.size; node++) {
    const copy = aig.and(translate(draft.copies, source.fanin0(node)), translate(draft.copies, source.fanin1(node)));
    const isLate = aig.isAnd(copy >> 1) && aig.level(copy) > required[node];
    draft.copies[node] = isLate ? balancer.speedUp(copy, required[node]) : copy;
  }
}
