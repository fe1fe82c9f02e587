import { describe, expect, test } from "vitest";
import { Aig } from "../../../../shared/logic/aig/aig.js";
import { Bdd, ONE, ZERO } from "../../../../shared/logic/bdd/bdd.js";
import { cofactor, constrain, restrict } from "../../../../shared/logic/bdd/cofactor.js";
import { cutSet, reaches } from "../../../../shared/logic/bdd/cut.js";
import { bddsOfAig } from "../../../../shared/logic/bdd/from-aig.js";
import { firstPoint, supportOf, valueAt } from "../../../../shared/logic/bdd/inspect.js";
import { LimitReached, Meter } from "../../../../shared/logic/bdd/meter.js";
import { andExists, exists } from "../../../../shared/logic/bdd/quantify.js";
import { reorder, sift } from "../../../../shared/logic/bdd/reorder.js";
import { keyOf, load, store } from "../../../../shared/logic/bdd/stored.js";
import { Random } from "../../../../shared/util/random.js";
import { bddOf, tableOf } from "../../../support/bdd.js";
import { randomAig, truthTable } from "../../../support/circuits.js";

const SEEDS = [...Array(20).keys()];

function randomFunctions(seed) {
  const random = new Random(seed);
  const bdd = new Bdd(6);
  const functions = [0, 1, 2].map(() => bddOf(bdd, () => Number(random.below(3) === 0)) ^ random.below(2));
  sift(bdd, functions);
  return { bdd, functions, tables: functions.map((f) => tableOf(bdd, f)) };
}

/** a₀b₀ + a₁b₁ + …, with all the a above all the b: the worst order. */
function pairs(count) {
  const aig = new Aig(2 * count);
  let sum = 0;
  for (let pair = 0; pair < count; pair++) sum = aig.or(sum, aig.and(aig.input(pair), aig.input(count + pair)));
  aig.addOutput(sum);
  return aig;
}

describe.each(SEEDS)("on random functions, seed %i", (seed) => {
  test("the connectives agree with truth tables", () => {
    const { bdd, functions, tables } = randomFunctions(seed);
    const [[f, g, h], [a, b, c]] = [functions, tables];
    expect(tableOf(bdd, bdd.and(f, g))).toEqual(a.map((bit, at) => bit & b[at]));
    expect(tableOf(bdd, bdd.xor(f, g))).toEqual(a.map((bit, at) => bit ^ b[at]));
    expect(tableOf(bdd, bdd.ite(f, g, h))).toEqual(a.map((bit, at) => (bit ? b[at] : c[at])));
    expect(bdd.ite(f, g, h)).toBe(bdd.or(bdd.and(f, g), bdd.and(f ^ 1, h)));
    expect(bdd.implies(f, g)).toBe(a.every((bit, at) => bit <= b[at]));
    expect(bdd.implies(bdd.and(f, g), g)).toBe(true);
    expect(valueAt(bdd, f, firstPoint(bdd, f))).toBe(1);
  });

  test("cofactors agree with the function on the care set", () => {
    const { bdd, functions, tables } = randomFunctions(seed);
    const [f, care] = functions;
    const narrow = cofactor(bdd, f, 2, 1);
    expect(tableOf(bdd, narrow)).toEqual(tables[0].map((_, at) => tables[0][at | 4]));
    for (const simplify of [constrain, restrict]) expect(bdd.and(simplify(bdd, f, care), care)).toBe(bdd.and(f, care));
    expect(supportOf(bdd, [restrict(bdd, narrow, care)])).not.toContain(2);
  });

  test("quantification agrees with truth tables", () => {
    const { bdd, functions, tables } = randomFunctions(seed);
    const [[f, g], [a, b]] = [functions, tables];
    const variables = bdd.and(bdd.variable(1), bdd.variable(4));
    const some = (table) => table.map((_, at) => Math.max(...[0, 2, 16, 18].map((bits) => table[(at & ~18) | bits])));
    expect(tableOf(bdd, exists(bdd, f, variables))).toEqual(some(a));
    expect(tableOf(bdd, andExists(bdd, f, g, variables))).toEqual(some(a.map((bit, at) => bit & b[at])));
  });

  test("a function is the sum over any of its cuts", () => {
    const { bdd, functions } = randomFunctions(seed);
    const [f] = functions;
    const products = cutSet(bdd, f, 3).map((node) => bdd.and(reaches(bdd, f, 3, node), node));
    expect(products.reduce((a, b) => bdd.or(a, b))).toBe(f);
  });

  test("reordering keeps the functions, their edges and their canonical form", () => {
    const aig = randomAig(seed);
    const bdd = new Bdd(aig.inputCount);
    const roots = bddsOfAig(bdd, aig);
    const rows = () => truthTable(aig).map((_, point) => roots.map((f) => valueAt(bdd, f, point)).join(""));
    const before = bdd.size(...roots);
    sift(bdd, roots, 3);
    expect(bdd.nodeCount).toBe(bdd.size(...roots));
    expect(bdd.nodeCount).toBeLessThanOrEqual(before);
    reorder(bdd, roots, [7, 2, 5]);
    expect([...bdd.order.subarray(0, 3)]).toEqual([7, 2, 5]);
    expect(rows()).toEqual(truthTable(aig));
    const { stored, support } = store(bdd, roots);
    expect(load(bdd, stored, support.map(bdd.variable, bdd))).toEqual(roots);
  });
});

test("collection frees what the roots do not reach, and the nodes are used again", () => {
  const { bdd, functions, tables } = randomFunctions(1);
  bdd.collect([functions[0]]);
  expect(bdd.nodeCount).toBe(bdd.size(functions[0]));
  const { capacity } = bdd;
  for (let round = 0; round < 200; round++) {
    bddOf(bdd, (...bits) => (bits.reduce((row, bit) => 2 * row + bit) * (2 * round + 1)) >> 5);
    bdd.collect([functions[0]]);
  }
  expect(bdd.capacity).toBe(capacity);
  expect(tableOf(bdd, functions[0])).toEqual(tables[0]);
});

test("sifting while building finds the linear order of a sum of pairs", () => {
  const bdd = new Bdd(48, new Meter(), 50_000);
  const roots = bddsOfAig(bdd, pairs(24));
  sift(bdd, roots, 5);
  expect(bdd.size(...roots)).toBe(48);
});

test("a limit on nodes or on steps gives up, and leaves the manager usable", () => {
  const small = new Bdd(24, new Meter(), 20);
  expect(() => bddsOfAig(small, pairs(12))).toThrow(LimitReached);
  const meter = new Meter();
  const bdd = new Bdd(24, meter);
  expect(meter.attempt(100, () => bddsOfAig(bdd, pairs(12)))).toBeUndefined();
  const [f] = meter.attempt(1e7, () => bddsOfAig(bdd, pairs(12)));
  expect([valueAt(bdd, f, 0x001001), valueAt(bdd, f, 0x002001)]).toEqual([ONE, ZERO]);
});

test("an attempt does not swallow other errors", () => {
  expect(() => new Meter().attempt(10, () => JSON.parse("{"))).toThrow(SyntaxError);
});

test("equal functions of different variables are stored alike", () => {
  const bdd = new Bdd(4);
  const [a, b, c, d] = [0, 1, 2, 3].map(bdd.variable, bdd);
  const keys = [bdd.and(a, c), bdd.and(b, d), bdd.or(b, d)].map((f) => keyOf(store(bdd, [f]).stored));
  expect(keys[0]).toBe(keys[1]);
  expect(keys[0]).not.toBe(keys[2]);
});

test("Teslenko, Martinelli and Dubrova's function is smallest in an order that parts a bound set", () => {
  const widths = [24, 24, 24, 6, 1, 1];
  const bdd = new Bdd(80);
  let next = 0;
  const sets = widths.map((width) => Array.from({ length: width }, () => next++));
  const [y1, y2, y4, y31, k, m] = sets;
  const [h1, h2, h4, h31, xk, xm] = sets.map((set) => set.reduce((any, at) => bdd.or(any, bdd.variable(at)), ZERO));
  const whenSet = bdd.or(bdd.and(h4, bdd.and(h2, xm) ^ 1), bdd.and(h1 ^ 1, xm));
  const whenClear = bdd.or(bdd.and(h4, xm), bdd.and(h1, bdd.xor(h2, xm)));
  const f = bdd.ite(bdd.xor(h31, xk) ^ 1, whenSet, whenClear);
  const sizeIn = (order) => {
    reorder(bdd, [f], order.flat(2));
    return bdd.nodeCount;
  };
  const orders = (items) =>
    items.length === 0
      ? [[]]
      : items.flatMap((item, at) => orders(items.toSpliced(at, 1)).map((rest) => [item, ...rest]));
  const preserving = orders([y31, k]).flatMap((y3) => orders([y1, y2, y3, y4, m]));
  expect(sizeIn([y1, y2, y31, m, k, y4])).toBeLessThan(Math.min(...preserving.map(sizeIn)));
});
