/**
 * The dynamic program over linear expansions. The paper's sub-BDD (root, level, target) is just a function here,
 * so the program runs top-down with a memo, and sub-BDDs that are equal are solved once. A function that fits a LUT is
 * one LUT, a case that the paper leaves out; among expansions of equal depth, the one with the fewest LUTs wins.
 */
import type { Literal } from "../../../../shared/logic/aig/literal.js";
import { type Bdd, type Edge, ONE, ZERO } from "../../../../shared/logic/bdd/bdd.js";
import { reaches } from "../../../../shared/logic/bdd/cut.js";
import { supportOf, widthOf } from "../../../../shared/logic/bdd/inspect.js";
import { popcount } from "../../../../shared/util/bits.js";
import { cutsOf, type Split, splitAtTwoNodes } from "../bds/dominators.js";
import { FACTORING, gateOn } from "../bds/factoring.js";
import { type Box, packTerms } from "../common/pack-terms.js";
import type { Method, Workbench } from "../common/workbench.js";

/** The paper's limit on a cut set. */
const MAX_CUT_NODES = 15;

/** The cost of weighing one product, in BDD steps. */
const PRODUCT_STEPS = 4;

interface Plan {
  time: number;
  luts: number;
  /** One of the special decompositions. */
  split?: Split;
  /** Or else a linear expansion, of the function or with `phase` 1 of its complement. With neither it is one LUT. */
  products?: Edge[][];
  phase?: number;
}

class DelayProgram {
  private readonly plans: Map<number, Plan> = new Map();
  private readonly literals: Map<number, Literal> = new Map();

  constructor(
    private readonly bdd: Bdd,
    private readonly bench: Workbench,
  ) {}

  build(f: Edge): Literal {
    const { bench } = this;
    let literal = this.literals.get(f >> 1);
    if (literal === undefined) {
      const { split, products, phase = 0, time } = this.planOf(f);
      if (split) {
        literal = gateOn(bench.aig, split.gate, split.parts.map(this.build, this));
      } else if (products) {
        const boxes = products.map((factors) => this.boxOf(factors, this.buildProduct(factors)));
        literal = packTerms(boxes, bench, (a, b) => bench.aig.or(a, b)).content ^ phase;
      } else {
        literal = bench.build(FACTORING, this.bdd, f & ~1);
      }
      this.literals.set(f >> 1, bench.settle(literal, time));
    }
    return literal ^ (f & 1);
  }

  private buildProduct(factors: Edge[]): Literal {
    return factors.map(this.build, this).reduce((a, b) => this.bench.aig.and(a, b));
  }

  private arrivalOf(f: Edge): number {
    const { bench } = this;
    return Math.max(...supportOf(this.bdd, [f]).map((variable) => bench.timeOf(bench.aig.input(variable))));
  }

  private planOf(f: Edge): Plan {
    let plan = this.plans.get(f >> 1);
    if (!plan) {
      plan = this.solve(f & ~1);
      this.plans.set(f >> 1, plan);
    }
    return plan;
  }

  private solve(f: Edge): Plan {
    const { bdd, bench } = this;
    const width = widthOf(bdd, f);
    if (width <= 1) return { time: this.arrivalOf(f), luts: 0 };
    if (width <= bench.lutSize) return { time: this.arrivalOf(f) + bench.lutDelay, luts: 1 };
    let best: Plan = { time: Infinity, luts: Infinity };
    for (const { level, nodes } of cutsOf(bdd, f)) {
      if (nodes.length > MAX_CUT_NODES) continue;
      const plans = [0, 1].map((phase) => this.expansion(f, level, nodes, phase));
      if (nodes.length === 2) plans.unshift(this.special(splitAtTwoNodes(bdd, f, level, nodes)));
      for (const plan of plans) if ((plan.time - best.time || plan.luts - best.luts) < 0) best = plan;
    }
    return best;
  }

  /** AND, OR, XNOR and MUX take one LUT over their parts, if it has the inputs. */
  private special(split: Split): Plan {
    const plans = split.parts.map(this.planOf, this);
    const delay = split.parts.length > this.bench.lutSize ? Infinity : this.bench.lutDelay;
    const luts = plans.reduce((sum, plan) => sum + plan.luts, 1);
    return { time: delay + Math.max(...plans.map((plan) => plan.time)), luts, split };
  }

  private expansion(f: Edge, level: number, nodes: Edge[], phase: number): Plan {
    const products = nodes
      .filter((node) => (node ^ phase) !== ZERO)
      .map((node) => [reaches(this.bdd, f, level, node), node ^ phase].filter((factor) => factor !== ONE));
    this.bdd.meter.charge(PRODUCT_STEPS * products.length);
    const boxes = products.map((factors) => this.boxOf(factors, 0));
    const { time, luts } = packTerms(boxes, this.bench, () => 0);
    return { time, luts: boxes.reduce((sum, box) => sum + box.luts, luts), products, phase };
  }

  /** A product takes an input for each factor; but one that fits a LUT can bring its variables, a level sooner. */
  private boxOf(factors: Edge[], content: Literal): Box<Literal> & { luts: number } {
    const plans = factors.map(this.planOf, this);
    const width = popcount(factors.reduce((mask: number, factor) => mask | this.bdd.mask(factor), 0));
    if (width <= this.bench.lutSize) {
      const time = Math.max(...plans.map((plan) => plan.time - plan.luts * this.bench.lutDelay));
      return { size: width, time, content, luts: 0 };
    }
    const luts = plans.reduce((sum, plan) => sum + plan.luts, 0);
    return { size: factors.length, time: Math.max(...plans.map((plan) => plan.time)), content, luts };
  }
}

export const LINEAR_EXPANSION: Method = {
  timed: true,
  decompose: (bdd, [f], bench) => [new DelayProgram(bdd, bench).build(f)],
};
