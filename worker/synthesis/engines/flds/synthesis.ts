/** The paper's multi-output synthesis. The size of a bound set is chosen by an estimate of the LUTs that it leads to. */
import type { Literal } from "../../../../shared/logic/aig/literal.js";
import { type Bdd, type Edge, ZERO } from "../../../../shared/logic/bdd/bdd.js";
import { supportOf, widthOf } from "../../../../shared/logic/bdd/inspect.js";
import { popcount } from "../../../../shared/util/bits.js";
import { FACTORING } from "../bds/factoring.js";
import { packTerms } from "../common/pack-terms.js";
import type { Method, Workbench } from "../common/workbench.js";
import { type LinearTerm, linearTerms, optimiseTerms } from "./linear.js";
import { VariableGroups } from "./partition.js";

/** The paper's limit on a bound set. */
const MAX_BOUND = 12;

/** A bound set wider than a LUT is worth its own decomposition only with this few basis functions. */
const MAX_BALANCED_RANK = 8;

/** A larger table is slow to optimise, and its sums take more LUTs than a smaller bound set's. */
const MAX_RANK = 32;

/** Variables are grouped on this many of the functions, which rank the groups much as all of them do. */
const SAMPLE = 6;

/** In the estimate, each BDD node of a function that is still too wide takes this many LUT inputs. */
const PINS_PER_NODE = 1.2;

/** Planning leaves some steps for building. What it has not reached by then is factored as BDS would. */
const PLANNING_SHARE = 0.8;

/** Trials leave many dead nodes. */
const COLLECT_AT = 100_000;

/** The basis function and the selector of one product. */
type Product = [Edge, Edge];

class LinearSynthesis {
  /** The products of each function that is too wide for a LUT, by its plain edge. */
  private readonly sums: Map<Edge, { products: Product[]; phase: number }> = new Map();
  /** Every function built so far, so that none is built twice. */
  private readonly literals: Map<Edge, Literal> = new Map();

  constructor(
    private readonly bdd: Bdd,
    private readonly roots: readonly Edge[],
    private readonly bench: Workbench,
  ) {}

  plan(functions: readonly Edge[]): void {
    const { bdd } = this;
    for (let waiting = this.unplanned(functions); waiting.length > 0; ) {
      if (bdd.nodeCount > COLLECT_AT) this.collect();
      const { group, terms } = this.nextStep(waiting);
      for (const [index, f] of group.entries()) {
        const products = this.productsOf(f, index, terms);
        if (products) this.sums.set(f & ~1, { products, phase: f & 1 });
      }
      const products = group.flatMap((f) => this.sums.get(f & ~1)?.products ?? []);
      this.plan(products.map(([basis]) => basis));
      waiting = this.unplanned([...waiting, ...products.map(([, selector]) => selector)]);
    }
  }

  /** Everything that waits is a root, or a part of a product. */
  private collect(): void {
    const parts = [...this.sums].flatMap(([f, { products }]) => [f, ...products.flat()]);
    this.bdd.collect([...this.roots, ...parts]);
  }

  build(f: Edge): Literal {
    const plain = f & ~1;
    let literal = this.literals.get(plain);
    if (literal === undefined) {
      const sum = this.sums.get(plain);
      literal = sum ? this.buildSum(sum.products) ^ sum.phase : this.bench.build(FACTORING, this.bdd, plain);
      this.literals.set(plain, literal);
    }
    return literal ^ (f & 1);
  }

  /** Undefined if a part is as wide as `f`, as when the bound set has none of its variables. It then waits its turn. */
  private productsOf(f: Edge, index: number, terms: LinearTerm[]): Product[] | undefined {
    const products = terms.map((term): Product => [term.basis, term.selectors[index]]);
    const used = products.filter(([, selector]) => selector !== ZERO);
    return used.flat().every((part) => widthOf(this.bdd, part) < widthOf(this.bdd, f)) ? used : undefined;
  }

  private unplanned(functions: readonly Edge[]): Edge[] {
    const wide = functions.filter((f) => widthOf(this.bdd, f) > this.bench.lutSize && !this.sums.has(f & ~1));
    return [...new Map(wide.map((f) => [f >> 1, f])).values()];
  }

  /** Takes out the variables that the fewest functions use; once all share theirs, partitions those. */
  private nextStep(waiting: Edge[]): { group: Edge[]; terms: LinearTerm[] } {
    const { bdd } = this;
    const variables = supportOf(bdd, waiting);
    const uses = variables.map((variable) => waiting.filter((f) => bdd.mask(f) & (1 << variable)).length);
    const fewest = Math.min(...uses);
    const group = waiting.filter((f) => bdd.mask(f) & (1 << variables[uses.indexOf(fewest)]));
    const common = group.reduce((mask: number, f) => mask & bdd.mask(f), -1);
    const rare = variables.filter((variable, index) => uses[index] === fewest && common & (1 << variable));

    const support = supportOf(bdd, group);
    const groups = new VariableGroups(
      bdd,
      group.filter((_, index) => index % Math.ceil(group.length / SAMPLE) === 0),
      support,
    );
    const balanced = Math.min(MAX_BOUND, support.length >> 1);
    const sizes = new Set([balanced, this.bench.lutSize, this.bench.lutSize - 1, 2, 1]);
    const bounds = [rare, ...[...sizes].filter((size) => size > 0).map((size) => groups.best(size)), [rare[0]]];
    let best = { cost: Infinity, terms: [] as LinearTerm[] };
    for (const bound of bounds) {
      const mask = bound.reduce((bits, variable) => bits | (1 << variable), 0);
      if (bound.length > MAX_BOUND || !group.some((f) => bdd.mask(f) & mask && bdd.mask(f) & ~mask)) continue;
      const terms = linearTerms(bdd, group, bound);
      if (!terms || terms.length > (bound.length > this.bench.lutSize ? MAX_BALANCED_RANK : MAX_RANK)) continue;
      optimiseTerms(bdd, terms);
      if (!group.some((f, index) => this.productsOf(f, index, terms))) continue;
      const cost = this.estimate(terms);
      if (cost < best.cost) best = { cost, terms };
    }
    return { group, terms: best.terms };
  }

  /** About how many LUT inputs the terms will take. */
  private estimate(terms: LinearTerm[]): number {
    const { bdd } = this;
    const { lutSize } = this.bench;
    const parts = new Set(terms.flatMap((term) => [term.basis, ...term.selectors].map((f) => f & ~1)));
    const wide = this.unplanned([...parts]);
    let pins = 0;
    for (const { basis, selectors } of terms) {
      for (const selector of selectors) if (selector !== ZERO) pins += Number(basis > 1) + Number(selector > 1);
    }
    for (const part of parts) if (widthOf(bdd, part) <= lutSize) pins += Math.max(0, widthOf(bdd, part) - 1);
    return pins + PINS_PER_NODE * bdd.size(...wide);
  }

  /** Products that are never true together are joined by OR, which later steps handle better than XOR. */
  private buildSum(products: Product[]): Literal {
    const { bdd, bench } = this;
    const boxes = products.map(([basis, selector]) => {
      const width = popcount(bdd.mask(basis) | bdd.mask(selector));
      const literal = bench.aig.and(this.build(basis), this.build(selector));
      const size = Math.min(width, Number(basis > 1) + Number(selector > 1));
      return { size, time: 0, content: { literal, f: bdd.and(basis, selector) } };
    });
    return packTerms(boxes, bench, (a, b) => ({
      literal: bdd.implies(a.f, b.f ^ 1) ? bench.aig.or(a.literal, b.literal) : bench.aig.xor(a.literal, b.literal),
      f: bdd.xor(a.f, b.f),
    })).content.literal;
  }
}

export const LINEAR: Method = {
  joint: true,
  decompose(bdd: Bdd, roots: Edge[], bench: Workbench): Literal[] {
    const synthesis = new LinearSynthesis(bdd, roots, bench);
    bdd.meter.attempt(PLANNING_SHARE * bdd.meter.remaining, () => synthesis.plan(roots));
    return roots.map((root) => synthesis.build(root));
  },
};
