/** Reordering in place by swaps of adjacent levels (Rudell, ICCAD 1993). The roots keep their edges; all else is freed. */
import { grown } from "../../util/int-vector.js";
import type { Bdd, Edge } from "./bdd.js";

/** A variable stops moving in one direction once the BDD is this much larger than the best seen. */
const MAX_GROWTH = 1.2;

/** Sifting repeats while a pass shrinks the BDD to this share or less. */
const WORTH_ANOTHER_PASS = 0.95;

class Swapper {
  /** Each variable's nodes. */
  readonly nodes: number[][];
  private fanouts: Int32Array;
  private readonly moving: number[] = [];

  constructor(
    private readonly bdd: Bdd,
    roots: readonly Edge[],
  ) {
    this.nodes = Array.from({ length: bdd.variableCount }, () => []);
    this.fanouts = new Int32Array(bdd.capacity);
    for (const node of bdd.collect(roots)) {
      this.nodes[bdd.variables[node]].push(node);
      this.fanouts[bdd.lows[node] >> 1]++;
      this.fanouts[bdd.highs[node] >> 1]++;
    }
    for (const root of roots) this.fanouts[root >> 1]++;
  }

  moveTo(variable: number, level: number): void {
    const { levels } = this.bdd;
    while (levels[variable] < level) this.swap(levels[variable]);
    while (levels[variable] > level) this.swap(levels[variable] - 1);
  }

  /** Exchanges the variables at `level` and below it. */
  private swap(level: number): void {
    const { bdd, moving } = this;
    const upper = bdd.order[level];
    const lower = bdd.order[level + 1];
    const uppers = this.nodes[upper];
    const lowers = this.nodes[lower];
    let kept = 0;
    let moved = 0;
    for (let index = 0; index < uppers.length; index++) {
      const node = uppers[index];
      if (bdd.top(bdd.lows[node]) === lower || bdd.top(bdd.highs[node]) === lower) moving[moved++] = node;
      else uppers[kept++] = node;
    }
    if (moved > 0) uppers.length = kept;
    for (let index = 0; index < moved; index++) {
      const node = moving[index];
      const low = bdd.lows[node];
      const high = bdd.highs[node];
      const newLow = this.read(upper, bdd.branch(low, level + 1, 0), bdd.branch(high, level + 1, 0));
      const newHigh = this.read(upper, bdd.branch(low, level + 1, 1), bdd.branch(high, level + 1, 1));
      this.fanouts[low >> 1]--;
      this.fanouts[high >> 1]--;
      bdd.rewrite(node, lower, newLow, newHigh);
      lowers.push(node);
    }
    if (moved > 0) this.releaseUnread(lowers);
    bdd.order[level] = lower;
    bdd.order[level + 1] = upper;
    bdd.levels[lower] = level;
    bdd.levels[upper] = level + 1;
    bdd.meter.charge(1 + (kept >> 3) + 2 * moved);
  }

  /** Only nodes of the rising variable can die in a swap: their children pass to the new nodes. */
  private releaseUnread(nodes: number[]): void {
    const { bdd, fanouts } = this;
    let kept = 0;
    for (let index = 0; index < nodes.length; index++) {
      const node = nodes[index];
      if (fanouts[node] > 0) {
        nodes[kept++] = node;
        continue;
      }
      fanouts[bdd.lows[node] >> 1]--;
      fanouts[bdd.highs[node] >> 1]--;
      bdd.release(node);
    }
    nodes.length = kept;
  }

  /** Finds or makes a node, and counts one more fanout of it. */
  private read(variable: number, low: Edge, high: Edge): Edge {
    const { bdd } = this;
    const before = bdd.nodeCount;
    const edge = bdd.node(variable, low, high);
    if (bdd.nodeCount > before) {
      if (this.fanouts.length < bdd.capacity) this.fanouts = grown(this.fanouts, bdd.capacity);
      this.fanouts[low >> 1]++;
      this.fanouts[high >> 1]++;
      this.nodes[variable].push(edge >> 1);
    }
    this.fanouts[edge >> 1]++;
    return edge;
  }
}

function siftVariable(bdd: Bdd, swapper: Swapper, variable: number): void {
  const start = bdd.levels[variable];
  const bottom = bdd.variableCount - 1;
  let bestSize = bdd.nodeCount;
  let bestLevel = start;
  for (const step of 2 * start > bottom ? [1, -1] : [-1, 1]) {
    for (let level = start + step; level >= 0 && level <= bottom; level += step) {
      swapper.moveTo(variable, level);
      if (bdd.nodeCount > MAX_GROWTH * bestSize + 2) break;
      if (bdd.nodeCount >= bestSize) continue;
      bestSize = bdd.nodeCount;
      bestLevel = level;
    }
  }
  swapper.moveTo(variable, bestLevel);
}

/** Moves each variable in turn to the level that gives the fewest nodes, for up to `passes` passes. */
export function sift(bdd: Bdd, roots: readonly Edge[], passes: number = 1): void {
  const swapper = new Swapper(bdd, roots);
  const { nodes } = swapper;
  const used = [...nodes.keys()].filter((variable) => nodes[variable].length > 0);
  for (let pass = 0; pass < passes; pass++) {
    const before = bdd.nodeCount;
    // With one node a variable, no order is better.
    if (before === used.length) return;
    used.sort((a, b) => nodes[b].length - nodes[a].length || a - b);
    for (const variable of used) siftVariable(bdd, swapper, variable);
    if (bdd.nodeCount > WORTH_ANOTHER_PASS * before) return;
  }
}

/** Brings `variables` to the top, in that order. The others keep their order below. */
export function reorder(bdd: Bdd, roots: readonly Edge[], variables: readonly number[]): void {
  const swapper = new Swapper(bdd, roots);
  for (const [level, variable] of variables.entries()) swapper.moveTo(variable, level);
}
