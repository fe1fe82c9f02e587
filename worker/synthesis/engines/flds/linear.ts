/** Functionally linear decomposition: each function is ⊕ᵢ Gᵢ·Hᵢ, with the basis G over the bound set and H over the rest. */
import { type Bdd, type Edge, ZERO } from "../../../../shared/logic/bdd/bdd.js";
import { cofactor } from "../../../../shared/logic/bdd/cofactor.js";
import { firstPoint, valueAt, widthOf } from "../../../../shared/logic/bdd/inspect.js";

/** A basis function, and its selector in each of the functions that are decomposed together. */
export interface LinearTerm {
  basis: Edge;
  selectors: Edge[];
}

/** A wider table has too many basis functions to be of use, and is slow to reduce. */
const MAX_ROWS = 128;

/** The paper stops optimising once this many rounds have left the cost as it was. */
const IDLE_ROUNDS = 3;

/** Ties in cost go to the smaller BDD, among functions this narrow, which have fewer nodes than this and are quick to count. */
const TIE_BREAK_WIDTH = 6;
const TIE_BREAK_NODES = 32;

/** The table's distinct rows. Each one's `basis` is the condition under which it holds. */
function distinctRows(bdd: Bdd, functions: readonly Edge[], bound: readonly number[]): LinearTerm[] | undefined {
  let rows: LinearTerm[] = [{ basis: ZERO ^ 1, selectors: [...functions] }];
  for (const variable of bound.toSorted((a, b) => bdd.levels[a] - bdd.levels[b])) {
    const next = new Map<string, LinearTerm>();
    for (const row of rows) {
      for (let value = 0; value < 2; value++) {
        const selectors = row.selectors.map((f) => cofactor(bdd, f, variable, value));
        const condition = bdd.and(row.basis, bdd.variable(variable) ^ value ^ 1);
        const key = `${selectors}`;
        next.set(key, { basis: bdd.or(next.get(key)?.basis ?? ZERO, condition), selectors });
      }
    }
    bdd.meter.charge(4 * rows.length * functions.length);
    rows = [...next.values()];
    if (rows.length > MAX_ROWS) return undefined;
  }
  return rows;
}

function sum(bdd: Bdd, a: readonly Edge[], b: readonly Edge[]): Edge[] {
  bdd.meter.charge(1 + (a.length >> 1));
  return a.map((f, index) => bdd.xor(f, b[index]));
}

/**
 * Gauss–Jordan elimination over GF(2), with a BDD for each row: the reduced rows are the selectors, and the table's
 * pivot columns the basis. Undefined if the table is too large.
 */
export function linearTerms(bdd: Bdd, functions: readonly Edge[], bound: readonly number[]): LinearTerm[] | undefined {
  const rows = distinctRows(bdd, functions, bound);
  if (!rows) return undefined;
  const reduced: { selectors: Edge[]; hasPivot: (row: Edge[]) => boolean }[] = [];
  for (const row of rows) {
    let { selectors } = row;
    for (const other of reduced) if (other.hasPivot(selectors)) selectors = sum(bdd, selectors, other.selectors);
    const column = selectors.findIndex((f) => f !== ZERO);
    if (column < 0) continue;
    const point = firstPoint(bdd, selectors[column]);
    const hasPivot = (other: Edge[]): boolean => valueAt(bdd, other[column], point) === 1;
    for (const other of reduced) if (hasPivot(other.selectors)) other.selectors = sum(bdd, other.selectors, selectors);
    reduced.push({ selectors, hasPivot });
  }
  return reduced.map(({ selectors, hasPivot }) => ({
    basis: rows.reduce((basis: Edge, row) => (hasPivot(row.selectors) ? bdd.or(basis, row.basis) : basis), ZERO),
    selectors,
  }));
}

function costOf(bdd: Bdd, functions: readonly Edge[]): number {
  let cost = 0;
  for (const f of functions) {
    if (f === ZERO) continue;
    const width = widthOf(bdd, f);
    cost += width + 1 + (width <= TIE_BREAK_WIDTH ? bdd.size(f) : TIE_BREAK_NODES) / (2 * TIE_BREAK_NODES);
  }
  return cost;
}

/** The paper's cost: for each function that is not zero, its support plus one. */
export function linearCost(bdd: Bdd, terms: readonly LinearTerm[]): number {
  return terms.reduce((cost, term) => cost + costOf(bdd, [term.basis]) + costOf(bdd, term.selectors), 0);
}

/** Adds one basis function to another, and the selectors the other way round, wherever that costs no more. */
export function optimiseTerms(bdd: Bdd, terms: LinearTerm[]): void {
  for (let idle = 0, cost = linearCost(bdd, terms); idle < IDLE_ROUNDS; ) {
    for (const [index, a] of terms.entries()) {
      for (const b of terms.slice(index + 1)) {
        const basis = bdd.xor(a.basis, b.basis);
        const selectors = sum(bdd, a.selectors, b.selectors);
        const costs = [linearCost(bdd, [{ basis, selectors }])];
        costs.push(
          costOf(bdd, [a.basis]) + costOf(bdd, b.selectors),
          costOf(bdd, [b.basis]) + costOf(bdd, a.selectors),
        );
        if (costs[0] > Math.max(costs[1], costs[2])) continue;
        const [first, second] = costs[1] >= costs[2] ? [a, b] : [b, a];
        first.basis = basis;
        second.selectors = selectors;
      }
    }
    const next = linearCost(bdd, terms);
    idle = next < cost ? 0 : idle + 1;
    cost = next;
  }
}
