/**
 * Finds the fewest LUTs whose change would explain an anchor's counterexamples, by partial MaxSAT (Safarpour et al.,
 * FMCAD 2007). Unlike in the paper, the logic is not copied into the formula. Simulation finds the LUTs whose flip
 * mends each counterexample, a hard clause asks for one of those, and a soft clause for each LUT asks that it stay.
 */
import { Cadical, loadCadical } from "cadical-wasm";
import { type SmallLut, valueAt } from "../../shared/netlist/atoms/small-lut.js";
import type { Net, Patchwork } from "./patchwork.js";

const cadical = await loadCadical();

const MAX_SUSPECTS = 120;
/** One to a bit of a word. */
const COUNTEREXAMPLES = 32;
/** The most LUTs that are changed together. */
const MAX_POINTS = 4;
const TRUE = 1;

/** The anchor and the LUTs between it and the anchors before it, in topological order. */
function regionOf(work: Patchwork, anchor: Net): Net[] {
  const seen = new Set([anchor]);
  for (const net of seen) {
    for (const fanin of work.faninsOf(net)) if (!work.isAnchor(fanin) && seen.size <= MAX_SUSPECTS) seen.add(fanin);
  }
  return [...seen].sort((a, b) => work.levels[a] - work.levels[b]);
}

const cofactors = new Int32Array(64);

function evaluate(lut: SmallLut, pins: number[]): number {
  for (let row = 0; row < 1 << pins.length; row++) cofactors[row] = -valueAt(lut, row);
  for (let pin = 0, half = (1 << pins.length) >> 1; half > 0; pin++, half >>= 1) {
    for (let row = 0; row < half; row++)
      cofactors[row] = (cofactors[2 * row] & ~pins[pin]) | (cofactors[2 * row + 1] & pins[pin]);
  }
  return cofactors[0];
}

/** For each LUT behind the anchor, earliest first, a bit for each counterexample that its flip mends. */
function mendsOf(work: Patchwork, anchor: Net): Map<Net, number> {
  const { judge } = work;
  const [found, target] = [work.found(anchor), work.targets[anchor]].map((literal) => judge.signature(literal));
  const wrong: number[] = [];
  for (let pattern = 0; pattern < 32 * judge.words; pattern++)
    if (((found[pattern >> 5] ^ target[pattern >> 5]) >>> pattern) & 1) wrong.push(pattern);
  const region = regionOf(work, anchor);
  const mends = new Map<Net, number>();
  if (wrong.length === 0) return mends;
  const { rows, words } = judge;
  const values = new Map<Net, number>();
  for (const net of region.flatMap((at) => work.faninsOf(at))) {
    let word = -(work.values[net] & 1);
    for (let bit = 0; bit < COUNTEREXAMPLES; bit++) {
      const pattern = wrong[Math.floor((bit * wrong.length) / COUNTEREXAMPLES)];
      word ^= ((rows[(work.values[net] >> 1) * words + (pattern >> 5)] >>> pattern) & 1) << bit;
    }
    values.set(net, word);
  }
  const outputOf = (net: Net, changed?: Map<Net, number>): number =>
    evaluate(
      work.luts[net] as SmallLut,
      work.faninsOf(net).map((fanin) => changed?.get(fanin) ?? (values.get(fanin) as number)),
    );
  const before = outputOf(anchor);
  for (const [index, suspect] of region.slice(0, -1).entries()) {
    const changed = new Map([[suspect, ~(values.get(suspect) as number)]]);
    for (const net of region.slice(index + 1))
      if (work.faninsOf(net).some((fanin) => changed.has(fanin))) changed.set(net, outputOf(net, changed));
    const mended = (changed.get(anchor) ?? before) ^ before;
    if (mended !== 0) mends.set(suspect, mended);
  }
  return mends;
}

/** Returns variables of which number k is true if more than k of `costs` are: a sequential counter. */
function countUpTo(solver: Cadical, fresh: () => number, costs: number[], most: number): number[] {
  let sums = Array.from({ length: most }, () => -TRUE);
  for (const cost of costs) {
    const earlier = sums;
    sums = earlier.map(fresh);
    for (const [count, sum] of sums.entries()) {
      solver.addClause([-earlier[count], sum]);
      solver.addClause([-cost, count > 0 ? -earlier[count - 1] : -TRUE, sum]);
    }
  }
  return sums;
}

/**
 * The fewest LUTs behind `anchor`, and none of `spared`, whose change would put it right. Among equals the earliest
 * are taken, since the nearer a LUT is to the cause, the simpler its change and the more it mends.
 */
export function locate(work: Patchwork, anchor: Net, spared: ReadonlySet<Net>): Net[] | undefined {
  const mends = [...mendsOf(work, anchor)].filter(([net]) => !spared.has(net));
  if (mends.reduce((all, [, mended]) => all | mended, 0) !== -1) return undefined;
  const solver = new Cadical(cadical, { quiet: true });
  try {
    let variables = 0;
    const fresh = (): number => {
      solver.ensureVars(++variables);
      return variables;
    };
    solver.addClause([fresh()]);
    const changes = mends.map(fresh);
    for (let bit = 0; bit < COUNTEREXAMPLES; bit++)
      solver.addClause(changes.filter((_, index) => (mends[index][1] >>> bit) & 1));
    const holds = (assumptions: number[]): boolean => solver.solve({ assumptions }) === "satisfiable";
    const bound = countUpTo(solver, fresh, changes, MAX_POINTS + 1).find((exceeds) => holds([-exceeds]));
    if (bound === undefined) return undefined;
    const assumptions = [-bound];
    for (const change of [...changes].reverse()) if (holds([...assumptions, -change])) assumptions.push(-change);
    return mends.filter((_, index) => !assumptions.includes(-changes[index])).map(([net]) => net);
  } finally {
    solver.dispose();
  }
}
