/** The ways in which one block can compute a gate: the cuts that fit, and what each asks of its neighbours. */
import type { Aig } from "../../../shared/logic/aig/aig.js";
import type { NodeId } from "../../../shared/logic/aig/literal.js";
import { fanoutCounts } from "../../../shared/logic/aig/traverse.js";
import {
  type Block,
  FIRST_VARIABLE,
  fanoutsOfPins,
  type Rows,
  rowsOfTable,
} from "../../../shared/logic/blocks/block.js";
import { classOf } from "../../../shared/logic/blocks/classes.js";
import { FitProblem } from "../../../shared/logic/blocks/fit-problem.js";
import { shrinkSupport, swapVariables, VARIABLES } from "../../../shared/logic/truth/table.js";
import { MAX_LUT_SIZE } from "../../../shared/netlist/lut-network.js";
import { popcount } from "../../../shared/util/bits.js";
import { mix } from "../../../shared/util/random.js";

/** The cuts that a node keeps, the best by area flow. */
const CUTS = 24;
/** The fits kept for one class: enough for each leaf of a wide AND to be the cascade. */
const FITS = 8;
export const EITHER = -1;

export interface Cut {
  leaves: NodeId[];
  low: number;
  high: number;
}

/** A pin that takes only one polarity of a leaf, or that only a cascade can reach. */
export interface Demand {
  pin: number;
  /** The leaf's place in the cut. */
  index: number;
  /** 1 for the complement. */
  phase: number;
  isCascade: boolean;
}

interface Way {
  /** The polarity of the gate that the block gives: 1 for the complement, or EITHER. */
  phase: number;
  demands: Demand[];
}

export interface Match extends Way {
  cut: Cut;
}

const AS_LUT: Way[] = [{ phase: EITHER, demands: [] }];

export class Matcher {
  readonly width: number;
  private readonly rigidPins: number[];
  private readonly byClass: Map<string, Way[]> = new Map();
  private readonly byTable: Map<string, Way[]> = new Map();

  constructor(
    private readonly block: Block,
    private readonly lutSize: number,
  ) {
    const sinks = fanoutsOfPins(block);
    this.width = Math.min(MAX_LUT_SIZE, block.pins.length);
    this.rigidPins = [...block.pins.keys()].filter(
      (pin) => block.cascade.includes(pin) || sinks[pin].some((cell) => cell.type !== "lut"),
    );
  }

  waysOf({ leaves, low, high }: Cut): Way[] {
    if (leaves.length <= this.lutSize) return AS_LUT;
    const table = `${leaves.length} ${low} ${high}`;
    const known = this.byTable.get(table);
    if (known) return known;
    const { key, rows, order, invertedInputs, invertedOutput } = classOf(rowsOfTable(leaves.length, low, high), true);
    if (!this.byClass.has(key)) this.byClass.set(key, this.solve(rows));
    const ways = (this.byClass.get(key) as Way[]).map(({ phase, demands }) => ({
      phase: phase ^ invertedOutput,
      demands: demands.map((it) => ({
        ...it,
        index: order[it.index],
        phase: it.phase ^ ((invertedInputs >> order[it.index]) & 1),
      })),
    }));
    this.byTable.set(table, ways);
    return ways;
  }

  private solve(rows: Rows): Way[] {
    const ways: Way[] = [];
    const problem = new FitProblem(this.block, rows, { inverts: true });
    try {
      for (let fit = problem.solve(); fit && ways.length < FITS; fit = problem.solve()) {
        const { ties, invertedInputs, invertedOutput } = fit;
        const demands = this.rigidPins.flatMap((pin): Demand[] => {
          const index = ties[pin] - FIRST_VARIABLE;
          return index < 0
            ? []
            : [{ pin, index, phase: (invertedInputs >> index) & 1, isCascade: this.block.cascade.includes(pin) }];
        });
        const cascades = demands.filter((it) => it.isCascade).map((it) => it.index);
        if (new Set(cascades).size === cascades.length) ways.push({ phase: invertedOutput, demands });
        problem.exclude(fit, this.rigidPins);
      }
    } finally {
      problem.dispose();
    }
    return ways;
  }
}

const table = new Int32Array(4);
const merged = new Int32Array(2 * MAX_LUT_SIZE);

function unionOf({ leaves: a }: Cut, { leaves: b }: Cut, width: number): number {
  let count = 0;
  for (let i = 0, j = 0; (i < a.length || j < b.length) && count <= width; count++) {
    const leaf = j === b.length || (i < a.length && a[i] < b[j]) ? a[i] : b[j];
    if (a[i] === leaf) i++;
    if (b[j] === leaf) j++;
    merged[count] = leaf;
  }
  return count;
}

/** A bit for each leaf, so that most unions that are too wide show at once. */
function maskOf({ leaves }: Cut): number {
  return leaves.reduce((mask: number, leaf) => mask | (1 << leaf), 0);
}

/** A hash of the first leaves in `merged`, small enough to stay an integer. A clash only loses a cut. */
function keyOf(count: number): number {
  let key = count;
  for (let pin = 0; pin < count; pin++) key = mix(key + merged[pin]);
  return key >> 2;
}

function spread(cut: Cut, at: number, flip: number, count: number): void {
  table[at] = cut.low ^ -flip;
  table[at + 1] = cut.high ^ -flip;
  for (let own = cut.leaves.length - 1, place = count - 1; own >= 0; own--) {
    while (merged[place] !== cut.leaves[own]) place--;
    if (place !== own) swapVariables(table, at, own, place);
  }
}

/** By node, its matches. `known` holds cuts that must be among them. */
export function matchesOf(aig: Aig, matcher: Matcher, known: Map<NodeId, Cut>): Match[][] {
  const fanouts = fanoutCounts(aig);
  const flows = new Float32Array(aig.size);
  const flowOf = ({ leaves }: Cut): number => leaves.reduce((sum: number, leaf) => sum + flows[leaf], 1);
  const trivial = (node: NodeId): Cut => ({ leaves: [node], low: VARIABLES[0], high: VARIABLES[0] });
  const cuts = Array.from({ length: aig.size }, (_, node) => [trivial(node)]);
  const matches = cuts.map((): Match[] => []);
  for (let node = aig.firstAnd; node < aig.size; node++) {
    const [a, b] = [aig.fanin0[node], aig.fanin1[node]];
    const found = new Map<number, Cut>();
    const [firsts, seconds] = [cuts[a >> 1], cuts[b >> 1]];
    const masks = seconds.map(maskOf);
    for (const first of firsts) {
      const mask = maskOf(first);
      for (let at = 0; at < seconds.length; at++) {
        if (popcount(mask | masks[at]) > matcher.width) continue;
        const second = seconds[at];
        const count = unionOf(first, second, matcher.width);
        if (count > matcher.width || found.has(keyOf(count))) continue;
        spread(first, 0, a & 1, count);
        spread(second, 2, b & 1, count);
        table[0] &= table[2];
        table[1] &= table[3];
        const size = shrinkSupport(table, 0, merged, 0, count);
        if (found.has(keyOf(size))) continue;
        const leaves: NodeId[] = [];
        for (let pin = 0; pin < size; pin++) leaves.push(merged[pin]);
        found.set(keyOf(size), { leaves, low: table[0], high: table[1] });
      }
    }
    // The first is the gate's own two fanins, which always fit.
    const [own, ...others] = found.values();
    const ranked = others
      .map((cut) => ({ cut, flow: flowOf(cut) }))
      .sort((x, y) => x.flow - y.flow || x.cut.leaves.length - y.cut.leaves.length);
    const kept = new Set([own, known.get(node) ?? own]);
    for (const { cut } of ranked) if (kept.size < CUTS && matcher.waysOf(cut).length > 0) kept.add(cut);
    cuts[node].push(...kept);
    const isPossible = (cut: Cut, { index, phase, isCascade }: Demand): boolean =>
      aig.isAnd(cut.leaves[index]) || (!isCascade && phase === 0);
    matches[node] = [...kept].flatMap((cut) =>
      matcher
        .waysOf(cut)
        .flatMap((way) => (way.demands.every((demand) => isPossible(cut, demand)) ? [{ ...way, cut }] : [])),
    );
    flows[node] = Math.min(...matches[node].map(({ cut }) => flowOf(cut))) / Math.max(1, fanouts[node]);
  }
  return matches;
}
