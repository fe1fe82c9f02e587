/**
 * SOP balancing (Mishchenko, Brayton, Jang and Kravets, ICCAD 2011): a late node is rebuilt as a sum of products whose
 * trees follow its leaves' arrival times. Unlike the paper, only nodes that miss their deadline are touched, and cuts
 * are grown through the latest leaf in the graph already rebuilt, so one pass can turn a ripple into a prefix tree.
 */
import type { Aig } from "../../shared/aig/aig.js";
import { type Literal, translate } from "../../shared/aig/literal.js";
import { type Cube, isop } from "../../shared/truth/isop.js";
import { cachedByTable } from "../../shared/truth/table-cache.js";
import { lowestBit, popcount } from "../../shared/util/bits.js";
import { type Derived, derive } from "./derived.js";
import { type LevelBounds, requiredLevels, TimedAig } from "./timed-aig.js";
import { Window } from "./window.js";

/** Enough to cross the tree that an earlier rebuilt node left. */
const MAX_EXPANSIONS = 12;
/** A longer sum costs far more area than the level that it might save. */
const MAX_CUBES = 8;
/** Leaves more than this many levels before the latest count as this early. */
const LEVEL_RANGE = 16;

/** The covers of a function and of its complement. */
const coversOf: (low: number, high: number) => (Cube[] | undefined)[] = cachedByTable((low: number, high: number) =>
  [false, true].map((complement) => isop(Int32Array.of(low, high), 0, 6, { complement, maxCubes: MAX_CUBES })),
);

/** The level of the best tree over terms is that of the power of two above their weights, 2^level each. */
function treeWeight(weight: number): number {
  return weight <= 1 ? 1 : 1 << (32 - Math.clz32(weight - 1));
}

class SopBalancer {
  private readonly window: Window;
  private readonly weights: Int32Array = new Int32Array(6);
  private readonly bestLeaves: Int32Array = new Int32Array(6);

  constructor(
    private readonly timed: TimedAig,
    private readonly maxLeaves: number,
  ) {
    this.window = new Window(timed.aig, maxLeaves, MAX_EXPANSIONS + 2 * maxLeaves);
  }

  /** An equal literal that is earlier, if there is one; no earlier than `required` needs, since speed costs area. */
  hasten(literal: Literal, required: number): Literal {
    const { timed, window } = this;
    let best: Cube[] | undefined;
    let bestNegated = 0;
    let bestLevel = timed.level(literal);
    let bestLiterals = 0;
    window.open(literal >> 1);
    for (let step = 0; step < MAX_EXPANSIONS && window.leafCount <= this.maxLeaves + 1; step++) {
      const expanded = this.latestLeaf();
      if (!timed.aig.isAnd(window.leaves[expanded])) break;
      window.expand(expanded);
      const latest = timed.level(2 * window.leaves[this.latestLeaf()]);
      if (window.leafCount > this.maxLeaves || latest >= bestLevel) continue;
      window.simulate();
      const table = window.tableOf(literal >> 1);
      const covers = coversOf(window.tables[table], window.tables[table + 1]);
      for (let negated = 0; negated < 2; negated++) {
        const cubes = covers[negated];
        if (!cubes) continue;
        const level = Math.max(this.levelOf(cubes, latest), required);
        let literals = 0;
        for (const cube of cubes) literals += popcount(cube);
        if (level > bestLevel || (level === bestLevel && literals >= bestLiterals)) continue;
        best = cubes;
        bestNegated = negated;
        bestLevel = level;
        bestLiterals = literals;
        for (let leaf = 0; leaf < window.leafCount; leaf++) this.bestLeaves[leaf] = window.leaves[leaf];
      }
    }
    return best ? this.build(best) ^ bestNegated ^ (literal & 1) : literal;
  }

  private latestLeaf(): number {
    const { leaves, leafCount } = this.window;
    let latest = 0;
    for (let leaf = 1; leaf < leafCount; leaf++) {
      const lead = this.timed.level(2 * leaves[leaf]) - this.timed.level(2 * leaves[latest]);
      if (lead > 0 || (lead === 0 && leaves[leaf] > leaves[latest])) latest = leaf;
    }
    return latest;
  }

  private levelOf(cubes: Cube[], latest: number): number {
    const { window, weights } = this;
    const base = latest - LEVEL_RANGE;
    for (let leaf = 0; leaf < window.leafCount; leaf++) {
      weights[leaf] = 1 << Math.max(this.timed.level(2 * window.leaves[leaf]) - base, 0);
    }
    let sum = 0;
    for (const cube of cubes) {
      let weight = 0;
      for (let rest = cube; rest !== 0; rest &= rest - 1) weight += weights[lowestBit(rest) >> 1];
      sum += treeWeight(weight);
    }
    return base + lowestBit(treeWeight(sum));
  }

  private build(cubes: Cube[]): Literal {
    const products = cubes.map((cube) => {
      const terms: Literal[] = [];
      for (let rest = cube; rest !== 0; rest &= rest - 1) {
        terms.push(2 * this.bestLeaves[lowestBit(rest) >> 1] + (lowestBit(rest) & 1));
      }
      return this.timed.tree(terms, false) ^ 1;
    });
    return this.timed.tree(products, false) ^ 1;
  }
}

/** `maxLeaves`, at most 6, trades area for speed. */
export function balanceSops(source: Aig, bounds: LevelBounds, maxLeaves: number): Derived {
  const required = requiredLevels(source, bounds.deadlines);
  const timed = new TimedAig(source, bounds.arrivals);
  const balancer = new SopBalancer(timed, maxLeaves);
  const copies = new Int32Array(source.size);
  for (let node = 0; node < source.firstAnd; node++) copies[node] = 2 * node;
  for (let node = source.firstAnd; node < source.size; node++) {
    const copy = timed.aig.and(translate(copies, source.fanin0[node]), translate(copies, source.fanin1[node]));
    const isLate = timed.aig.isAnd(copy >> 1) && timed.level(copy) > required[node];
    copies[node] = isLate ? balancer.hasten(copy, required[node]) : copy;
  }
  return derive(source, timed.aig, copies);
}
