/**
 * Folded decomposition (Wu and Zhu, IWLS 2003): a function is decomposed once, into a template over generic inputs,
 * and every cone or part of a cone with that function gets a copy. Beyond the paper, complemented inputs and outputs
 * match too, and a timing-driven method has the arrival times in its key.
 */
import { Aig } from "../../../../shared/logic/aig/aig.js";
import type { Literal } from "../../../../shared/logic/aig/literal.js";
import { appendLogic, withoutDeadNodes } from "../../../../shared/logic/aig/traverse.js";
import { Bdd, type Edge } from "../../../../shared/logic/bdd/bdd.js";
import type { Meter } from "../../../../shared/logic/bdd/meter.js";
import { reorder, sift } from "../../../../shared/logic/bdd/reorder.js";
import { interpret, keyOf, load, type StoredBdd, store } from "../../../../shared/logic/bdd/stored.js";
import { signatureOf } from "./signature.js";

/** A way to turn functions into gates. */
export interface Method {
  /** It takes several functions at once; otherwise `roots` holds one. */
  joint?: boolean;
  /** It reads arrival times. */
  timed?: boolean;
  /** `bdd` is sifted and holds only `roots`, which depend on all its variables. Variable i is the bench's input i. */
  decompose(bdd: Bdd, roots: Edge[], bench: Workbench): Literal[];
}

interface Template {
  aig: Aig;
  /** When each output is ready, after the latest input. */
  times: number[];
}

/** The signature's order can be a bad one, so it is tried only where no order makes a large BDD. */
const MAX_SIGNATURE_WIDTH = 10;

/** Inputs this many LUT levels before the latest count as equally early, so that more keys match. */
const MAX_LEAD = 4;

/** The most nodes that one decomposition may hold. */
const NODE_LIMIT = 1 << 20;

const SIFTING_PASSES = 3;

/** The fixed cost of a decomposition, in BDD steps: its manager, its keys and its template. */
const TEMPLATE_STEPS = 200;

/** The templates of one job. */
export class DecompositionCache {
  /** How many times a method has been run. */
  decompositions: number = 0;
  /** Times are counted in AND gates, and a LUT takes this many. */
  readonly lutDelay: number;
  private readonly templates: Map<Method, Map<string, Template>> = new Map();

  /** Without `folds` every instance is decomposed afresh, for comparison. */
  constructor(
    readonly lutSize: number,
    readonly meter: Meter,
    private readonly folds: boolean = true,
  ) {
    this.lutDelay = Math.ceil(Math.log2(lutSize));
  }

  templateOf(method: Method, stored: StoredBdd, arrivals: number[]): Template {
    return this.cached(method, stored, arrivals, () =>
      stored.roots.length === 1 && stored.width <= MAX_SIGNATURE_WIDTH
        ? this.bySignature(method, stored, arrivals)
        : this.decompose(method, stored, arrivals),
    );
  }

  private cached(method: Method, stored: StoredBdd, arrivals: number[], make: () => Template): Template {
    if (!this.folds) return make();
    const known = this.templates.get(method) ?? new Map<string, Template>();
    this.templates.set(method, known);
    const key = method.timed ? `${arrivals}@${keyOf(stored)}` : keyOf(stored);
    const template = known.get(key) ?? make();
    known.set(key, template);
    return template;
  }

  private bySignature(method: Method, stored: StoredBdd, arrivals: number[]): Template {
    const { order, flips, phase } = signatureOf(stored);
    const bdd = new Bdd(stored.width, this.meter);
    const renamed = flips.map((flip, variable) => bdd.variable(order.indexOf(variable)) ^ flip);
    const form = store(bdd, [load(bdd, stored, renamed)[0] ^ phase]).stored;
    const formArrivals = order.map((variable) => arrivals[variable]);
    const givenOrder = flips.map((_, variable) => order.indexOf(variable));
    const template = this.cached(method, form, formArrivals, () =>
      this.decompose(method, form, formArrivals, givenOrder),
    );
    const aig = new Aig(stored.width, template.aig.andCount);
    const inputs = order.map((variable) => aig.input(variable) ^ flips[variable]);
    aig.addOutput(appendLogic(aig, template.aig, inputs)[0] ^ phase);
    return { aig, times: template.times };
  }

  private decompose(method: Method, stored: StoredBdd, arrivals: number[], order?: number[]): Template {
    this.decompositions++;
    this.meter.charge(TEMPLATE_STEPS);
    const bdd = new Bdd(stored.width, this.meter, NODE_LIMIT);
    if (order) reorder(bdd, [], order);
    const roots = load(bdd, stored);
    sift(bdd, roots, SIFTING_PASSES);
    const bench = new Workbench(this, arrivals);
    bench.aig.outputs = method.decompose(bdd, roots, bench);
    return { aig: withoutDeadNodes(bench.aig), times: bench.aig.outputs.map((output) => bench.timeOf(output)) };
  }
}

/** An AIG being built from functions, with an estimate of when each of its nodes is ready. */
export class Workbench {
  readonly aig: Aig;
  readonly lutSize: number;
  readonly lutDelay: number;
  private readonly times: number[];

  /** There is one input for each of `arrivals`. */
  constructor(
    readonly cache: DecompositionCache,
    arrivals: readonly number[],
  ) {
    this.aig = new Aig(arrivals.length);
    this.lutSize = cache.lutSize;
    this.lutDelay = cache.lutDelay;
    this.times = [-MAX_LEAD * this.lutDelay, ...arrivals];
  }

  timeOf(literal: Literal): number {
    const { aig, times } = this;
    for (let node = times.length; node <= literal >> 1; node++) {
      times.push(1 + Math.max(times[aig.fanin0[node] >> 1], times[aig.fanin1[node] >> 1]));
    }
    return times[literal >> 1];
  }

  /** Records that a gate is ready at `time`, where a method knows better than a count of gates. */
  settle(literal: Literal, time: number): Literal {
    this.timeOf(literal);
    if (this.aig.isAnd(literal >> 1)) this.times[literal >> 1] = time;
    return literal;
  }

  /** Builds one function. Variable i is `signals[i]`, or else input i. */
  build(method: Method, bdd: Bdd, f: Edge, signals?: readonly Literal[]): Literal {
    return this.buildAll(method, bdd, [f], signals)[0];
  }

  buildAll(method: Method, bdd: Bdd, roots: readonly Edge[], signals?: readonly Literal[]): Literal[] {
    if (!method.joint && roots.length > 1) return roots.map((root) => this.build(method, bdd, root, signals));
    const { stored, support } = store(bdd, roots);
    const inputs = support.map((variable) => signals?.[variable] ?? this.aig.input(variable));
    return this.place(method, stored, inputs);
  }

  /** Builds stored functions on `inputs`: by `method`, or as multiplexers if it gives up, so that no work is lost. */
  place(method: Method, stored: StoredBdd, inputs: readonly Literal[]): Literal[] {
    const { meter } = this.cache;
    if (stored.width <= 2) return this.multiplexers(stored, inputs);
    const times = inputs.map((input) => this.timeOf(input));
    const latest = Math.max(...times);
    const arrivals = times.map((time) => (method.timed ? Math.max(time - latest, -MAX_LEAD * this.lutDelay) : 0));
    const template = meter.attempt(Infinity, () => this.cache.templateOf(method, stored, arrivals));
    if (!template) return this.multiplexers(stored, inputs);
    meter.spent += stored.nodes.length + template.aig.andCount;
    const outputs = appendLogic(this.aig, template.aig, inputs);
    return method.timed ? outputs.map((output, index) => this.settle(output, latest + template.times[index])) : outputs;
  }

  /** One multiplexer for each BDD node. */
  multiplexers(stored: StoredBdd, inputs: readonly Literal[]): Literal[] {
    return interpret(stored, (variable, high, low) => this.aig.mux(inputs[variable], high, low));
  }
}
