import { Aig } from "../../shared/logic/aig/aig.js";
import { Bdd, ONE } from "../../shared/logic/bdd/bdd.js";
import { valueAt } from "../../shared/logic/bdd/inspect.js";
import { Meter } from "../../shared/logic/bdd/meter.js";
import { mapToLuts } from "../../shared/logic/mapping/map.js";
import { DecompositionCache, Workbench } from "../../worker/synthesis/engines/common/workbench.js";

/** The BDD of a JavaScript function of bits. Argument i is variable i. */
export function bddOf(bdd, formula, prefix = []) {
  if (prefix.length === bdd.variableCount) return formula(...prefix) & 1;
  const [low, high] = [0, 1].map((bit) => bddOf(bdd, formula, [...prefix, bit]));
  return bdd.ite(bdd.variable(prefix.length), high, low);
}

/** A new manager with one variable for each of the formula's arguments, and the formula in it. */
export function managerFor(formula) {
  const bdd = new Bdd(formula.length);
  return { bdd, f: bddOf(bdd, formula) };
}

/** A function's value at every point. */
export function tableOf(bdd, f) {
  return Array.from({ length: 2 ** bdd.variableCount }, (_, point) => valueAt(bdd, f, point));
}

/** A random function of all of `variables`, as a tree of random blocks, so that it often has bound sets. */
export function randomFunction(bdd, random, variables = [...Array(bdd.variableCount).keys()]) {
  if (variables.length === 1) return bdd.variable(variables[0]) ^ random.below(2);
  const groups = Array.from({ length: 2 + random.below(3) }, () => []);
  for (const variable of variables) groups[random.below(groups.length)].push(variable);
  const parts = groups.filter((group) => group.length > 0).map((group) => randomFunction(bdd, random, group));
  const block = (depth) =>
    depth === parts.length ? random.below(2) : bdd.ite(parts[depth], block(depth + 1), block(depth + 1));
  for (;;) {
    const f = block(0);
    if (f > ONE && bdd.mask(f) === parts.reduce((mask, part) => mask | bdd.mask(part), 0)) return f;
  }
}

/** The AIG that a method makes of functions, and the bench that holds it. */
export function buildWith(method, bdd, functions, lutSize, arrivals = new Array(bdd.variableCount).fill(0)) {
  const bench = new Workbench(new DecompositionCache(lutSize, new Meter()), arrivals);
  bench.aig.outputs = bench.buildAll(method, bdd, functions);
  return bench;
}

/** LUTs and depth after mapping for area. */
export function mappedFigures(aig, lutSize) {
  const network = mapToLuts(aig, { lutSize, mode: "area" });
  return { luts: network.lutCount(), depth: network.depth() };
}

/** An AIG of formulas as full trees of multiplexers, a structure that tells nothing of the functions. */
export function aigOf(...formulas) {
  const aig = new Aig(formulas[0].length);
  const tree = (formula, prefix) =>
    prefix.length === aig.inputCount
      ? formula(...prefix) & 1
      : aig.mux(aig.input(prefix.length), tree(formula, [...prefix, 1]), tree(formula, [...prefix, 0]));
  aig.outputs = formulas.map((formula) => tree(formula, []));
  return aig;
}

export function contextFor(aig, settings = {}) {
  const times = { arrivals: new Int32Array(aig.inputCount), deadlines: new Int32Array(aig.outputs.length) };
  return { lutSize: 4, goal: "balanced", effort: "default", ...times, ...settings };
}

export function rippleAdder(bits) {
  const aig = new Aig(2 * bits + 1);
  let carry = aig.input(2 * bits);
  for (let bit = 0; bit < bits; bit++) {
    const [a, b] = [aig.input(2 * bit), aig.input(2 * bit + 1)];
    aig.addOutput(aig.xor(aig.xor(a, b), carry));
    carry = aig.or(aig.and(a, b), aig.and(carry, aig.or(a, b)));
  }
  aig.addOutput(carry);
  return aig;
}
