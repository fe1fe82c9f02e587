import { Aig } from "../../logic/aig/aig.js";
import { type Literal, translate } from "../../logic/aig/literal.js";
import type { AigDesign, Design } from "../../netlist/design.js";
import { grown, IntVector } from "../../util/int-vector.js";
import type { CoverTable } from "./cover.js";
import type { OrderedGates } from "./elaborate.js";
import { factorCubes } from "./factor.js";
import { nameInnerNets } from "./inner-names.js";

export function gatesToAig(design: Design<OrderedGates>): AigDesign {
  const { library, module, sources, sinks, order } = design.logic;
  const aig = new Aig(sources.length, order.length + (order.length >> 1));
  const literals = new Int32Array(module.wires.size);
  for (let index = 0; index < sources.length; index++) literals[sources[index]] = aig.input(index);
  const recipes = new Recipes(library.covers);
  const bounds = module.faninBounds.data;
  for (let index = 0; index < order.length; index++) {
    const gate = order[index];
    const width = bounds[gate + 1] - bounds[gate];
    const recipe = recipes.find(module.gateCovers.data[gate], width);
    for (let pin = 0; pin < width; pin++) recipes.values[pin + 1] = literals[module.fanins.data[bounds[gate] + pin]];
    literals[module.gateOutputs.data[gate]] = recipes.build(aig, recipe, width);
  }
  aig.outputs = sinks.map((wire) => literals[wire]);
  return { ...design, logic: aig, innerNames: nameInnerNets(design.logic, literals, 2 * aig.firstAnd, 2 * aig.size) };
}

/** Each cover as a list of ANDs, numbered like an AIG whose inputs are the gate's pins. */
class Recipes {
  /** The design's literal for each node of the recipe in hand. The caller sets the pins. */
  values: Int32Array = new Int32Array(64);
  /** A recipe is its number of ANDs, its result, and two fanins an AND. */
  private readonly steps: IntVector = new IntVector();
  private readonly starts: Int32Array;

  constructor(private readonly covers: CoverTable) {
    this.starts = new Int32Array(covers.size).fill(-1);
  }

  find(cover: number, width: number): number {
    if (this.starts[cover] < 0) this.starts[cover] = this.add(cover, width);
    const nodes = 1 + width + this.steps.data[this.starts[cover]];
    if (nodes > this.values.length) this.values = grown(this.values, nodes);
    return this.starts[cover];
  }

  build(aig: Aig, recipe: number, width: number): Literal {
    const { values } = this;
    const steps = this.steps.data;
    for (let step = 1; step <= steps[recipe]; step++) {
      const at = recipe + 2 * step;
      values[width + step] = aig.and(translate(values, steps[at]), translate(values, steps[at + 1]));
    }
    return translate(values, steps[recipe + 1]);
  }

  private add(id: number, width: number): number {
    const { steps } = this;
    const { cubes, isOffSet } = this.covers.cover(id);
    const start = steps.length;
    steps.push(0);
    steps.push(0);
    const onNodes = cubes.map((cube) => cube.map((literal) => literal + 2));
    const result = factorCubes(onNodes, (a: Literal, b: Literal): Literal => {
      steps.push(a);
      steps.push(b);
      return 2 * (width + ++steps.data[start]);
    });
    steps.data[start + 1] = result ^ Number(isOffSet);
    return start;
  }
}
