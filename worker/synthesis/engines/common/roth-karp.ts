/**
 * Roth–Karp decomposition: f(X, Y) = h(g₁(X), …, g_c(X), Y), once the classes of the bound set X are known.
 * Up to two bound variables may also stay in h, where that saves code bits.
 */
import type { Literal } from "../../../../shared/logic/aig/literal.js";
import { Bdd, type Edge, ONE, ZERO } from "../../../../shared/logic/bdd/bdd.js";
import { constrain } from "../../../../shared/logic/bdd/cofactor.js";
import { firstPoint, widthOf } from "../../../../shared/logic/bdd/inspect.js";
import { reorder } from "../../../../shared/logic/bdd/reorder.js";
import { load, store } from "../../../../shared/logic/bdd/stored.js";
import { Random } from "../../../../shared/util/random.js";
import type { Method, Workbench } from "./workbench.js";

export interface Coding {
  /** For each class, the condition on the bound set under which it holds. */
  classes: Edge[];
  /** The bound variables that h still reads. */
  shared: number[];
  bits: number;
  /** How many inputs fewer h has than f. */
  saved: number;
}

/** How many assignments of codes to classes are compared. */
const ENCODINGS = 12;

/** In comparing them, an input of a code bit weighs this many nodes of h. */
const CODE_INPUT_WEIGHT = 0.5;

export function codeBits(classCount: number): number {
  return 32 - Math.clz32(classCount - 1);
}

function cubesOver(bdd: Bdd, variables: readonly number[]): Edge[] {
  return variables.reduce(
    (cubes: Edge[], variable) =>
      cubes.flatMap((cube) => [1, 0].map((flip) => bdd.and(cube, bdd.variable(variable) ^ flip))),
    [ONE],
  );
}

function classesWithin(bdd: Bdd, classes: readonly Edge[], cube: Edge): number[] {
  return [...classes.keys()].filter((index) => !bdd.implies(cube, classes[index] ^ 1));
}

/** The coding that saves the most inputs for each code bit. It may save none. */
export function bestCoding(bdd: Bdd, bound: readonly number[], classes: Edge[]): Coding {
  const sorted = classes.toSorted((a, b) => firstPoint(bdd, a) - firstPoint(bdd, b));
  const codingWith = (shared: number[]): Coding => {
    const counts = cubesOver(bdd, shared).map((cube) => classesWithin(bdd, sorted, cube).length);
    const bits = Math.max(1, codeBits(Math.max(...counts)));
    return { classes: sorted, shared, bits, saved: bound.length - shared.length - bits };
  };
  let best = codingWith([]);
  if (best.bits === 1) return best;
  for (const [index, first] of bound.entries()) {
    for (const shared of [[first], ...bound.slice(index + 1).map((second) => [first, second])]) {
      if (bound.length - shared.length < 2) continue;
      const coding = codingWith(shared);
      if (coding.saved * best.bits > best.saved * coding.bits) best = coding;
    }
  }
  return best;
}

/** A tree of multiplexers on `selects`, the first at the top. A missing entry takes its sibling's value. */
function select(bdd: Bdd, selects: readonly Edge[], entries: readonly (Edge | undefined)[]): Edge | undefined {
  if (selects.length === 0) return entries[0];
  const half = 1 << (selects.length - 1);
  const low = select(bdd, selects.slice(1), entries.slice(0, half));
  const high = select(bdd, selects.slice(1), entries.slice(half));
  return low === undefined || high === undefined ? (low ?? high) : bdd.ite(selects[0], high, low);
}

function shuffled<Item>(items: Item[], random: Random): Item[] {
  for (let last = items.length - 1; last > 0; last--) {
    const other = random.below(last + 1);
    [items[last], items[other]] = [items[other], items[last]];
  }
  return items;
}

/** Builds `coded` through the code bits, together with `others`, which stay as they are. `method` builds all parts. */
export function buildCoded(
  bench: Workbench,
  method: Method,
  bdd: Bdd,
  functions: { coded: readonly Edge[]; others: readonly Edge[] },
  { classes, shared, bits }: Coding,
): Literal[] {
  const width = bdd.variableCount;
  const outer = new Bdd(width + bits, bdd.meter);
  const codeVariables = Array.from({ length: bits }, (_, bit) => width + bit);
  reorder(outer, [], [...codeVariables, ...bdd.order.subarray(0, width)]);
  const copy = (edges: readonly Edge[]): Edge[] => {
    const { stored, support } = store(bdd, edges);
    return load(outer, stored, support.map(outer.variable, outer));
  };
  const columns = functions.coded.map((f) => copy(classes.map((condition) => constrain(bdd, f, condition))));
  const selects = [...shared, ...codeVariables].map(outer.variable, outer);
  const cubes = cubesOver(bdd, shared);
  const present = cubes.map((cube) => classesWithin(bdd, classes, cube));

  const random = new Random(classes.length);
  let best = { cost: Infinity, codes: [ZERO], images: [ZERO] };
  for (let trial = 0; trial < (classes.length > 2 ? ENCODINGS : 1); trial++) {
    // The class that each value of the shared variables and the code bits stands for.
    const table = present.flatMap((indices) => {
      const row = Array.from({ length: 1 << bits }, (_, code): number | undefined => indices[code]);
      return trial === 0 ? row : shuffled(row, random);
    });
    const codes = codeVariables.map((_, bit) =>
      table.reduce((code: Edge, index, entry) => {
        if (index === undefined || !((entry >> (bits - 1 - bit)) & 1)) return code;
        return bdd.or(code, bdd.and(cubes[entry >> bits], classes[index]));
      }, ZERO),
    );
    const images = columns.map((column) => {
      const entries = table.map((index) => (index === undefined ? undefined : column[index]));
      return select(outer, selects, entries) as Edge;
    });
    const codeInputs = codes.reduce((sum: number, code) => sum + widthOf(bdd, code), 0);
    const cost = outer.size(...images) + CODE_INPUT_WEIGHT * codeInputs;
    if (cost < best.cost) best = { cost, codes, images };
  }
  const inputs = Array.from({ length: width }, (_, variable) => bench.aig.input(variable));
  const signals = [...inputs, ...bench.buildAll(method, bdd, best.codes)];
  return bench.buildAll(method, outer, [...best.images, ...copy(functions.others)], signals);
}
