/**
 * Finds the fewest LUTs whose change would explain some counterexamples, by partial MaxSAT (Safarpour et al., FMCAD
 * 2007). The logic is copied once a pattern, anchors must meet their targets, and each LUT's clauses are soft. Unlike
 * in the paper the formula covers only the logic between anchors, so it stays small in any design.
 */
import { Cadical, loadCadical } from "cadical-wasm";
import type { Literal } from "../../shared/aig/literal.js";
import { type SmallLut, valueAt } from "../physical/small-lut.js";
import type { Net, Patchwork } from "./patchwork.js";

const cadical = await loadCadical();

/** The most suspects behind one anchor, and the most LUTs that one of them may reach before anchors hide it. */
const MAX_SUSPECTS = 24;
const MAX_REACH = 48;
const COUNTEREXAMPLES = 16;
/** An anchor can always take the blame, so it costs more than a LUT behind it, where the cause more likely is. */
const ANCHOR_COST = 2;
const TRUE = 1;

function suspectsBehind(work: Patchwork, anchor: Net): Net[] {
  const seen = new Set([anchor]);
  for (const net of seen) {
    for (const fanin of work.faninsOf(net)) if (!work.isAnchor(fanin) && seen.size <= MAX_SUSPECTS) seen.add(fanin);
  }
  return [...seen].slice(1);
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

/** The LUTs to change so that `anchor` meets its target. Of those behind it, none is among `spared`. */
export function locate(work: Patchwork, anchor: Net, failing: ReadonlySet<Net>, spared: ReadonlySet<Net>): Net[] {
  const region = new Set<Net>();
  const suspects = suspectsBehind(work, anchor).filter((net) => {
    const reach = spared.has(net) ? undefined : work.fanoutOf(net, (at) => !work.isAnchor(at));
    if (!reach || reach.size > MAX_REACH) return false;
    for (const at of reach) region.add(at);
    return true;
  });
  if (suspects.length === 0) return [anchor];
  const { simulator } = work.guide;
  const found = work.build(work.luts[anchor] as SmallLut);
  simulator.extend();
  const bit = (literal: Literal, pattern: number): number => (simulator.word(literal, pattern >> 5) >>> pattern) & 1;
  const wrong = Array.from({ length: 32 * simulator.words }, (_, pattern) => pattern).filter(
    (pattern) => bit(found, pattern) !== bit(work.targets[anchor], pattern),
  );
  const patterns = wrong.filter((_, index) => index % Math.ceil(wrong.length / COUNTEREXAMPLES) === 0);
  if (patterns.length === 0) return [anchor];

  const solver = new Cadical(cadical, { quiet: true });
  try {
    let variables = TRUE;
    const fresh = (): number => {
      solver.ensureVars(++variables);
      return variables;
    };
    solver.ensureVars(TRUE);
    solver.addClause([TRUE]);
    const blamed = [...region].filter((net) => failing.has(net));
    const freed = new Map([...suspects, ...blamed].map((net) => [net, fresh()]));
    for (const pattern of patterns) {
      const inner = new Map([...region].filter((net) => !work.isAnchor(net)).map((net) => [net, fresh()]));
      const variableOf = (net: Net): number => inner.get(net) ?? (bit(work.values[net], pattern) ? TRUE : -TRUE);
      for (const net of region) {
        const lut = work.luts[net] as SmallLut;
        const pins = lut.fanins.map(variableOf);
        for (let row = 0; row < 1 << pins.length; row++) {
          const clause = pins.map((pin, index) => ((row >> index) & 1 ? -pin : pin));
          clause.push(valueAt(lut, row) ? variableOf(net) : -variableOf(net), freed.get(net) ?? -TRUE);
          if (!clause.includes(TRUE)) solver.addClause(clause);
        }
      }
    }
    const costs = [...freed].flatMap(([net, free]) =>
      new Array<number>(work.isAnchor(net) ? ANCHOR_COST : 1).fill(free),
    );
    const exceeds = countUpTo(solver, fresh, costs, ANCHOR_COST * blamed.length + 1);
    for (const bound of exceeds) {
      if (solver.solve({ assumptions: [-bound] }) !== "satisfiable") continue;
      return [...freed].filter(([, free]) => solver.value(free)).map(([net]) => net);
    }
    return [anchor];
  } finally {
    solver.dispose();
  }
}
