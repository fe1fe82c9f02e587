/** Refactoring: a node's cone over one wide cut is collapsed, and factored afresh in each polarity. */
import { Aig } from "../../shared/aig/aig.js";
import { FALSE, type Literal, type NodeId } from "../../shared/aig/literal.js";
import { factor } from "../../shared/truth/factor.js";
import { isop } from "../../shared/truth/isop.js";
import { buildRecipe, type Recipe, recipeOf } from "../../shared/truth/recipe.js";
import type { Derived } from "./derived.js";
import { Editor, type LocalPass, NO_CHANGE } from "./editor.js";
import type { LevelBounds } from "./timed-aig.js";
import { Window } from "./window.js";

/** Each further leaf doubles the tables, and wider cones seldom factor well. */
const MAX_LEAVES = 10;
const MAX_NODES = 96;
/** Smaller cones are rewriting's business. */
const LEAST_FREED = 3;
const INPUTS: readonly Literal[] = Array.from({ length: MAX_LEAVES }, (_, input) => 2 * input + 2);

class Refactorer implements LocalPass {
  private readonly window: Window;
  private readonly scratch: Aig = new Aig(MAX_LEAVES);
  private readonly leaves: Int32Array = new Int32Array(MAX_LEAVES);

  constructor(
    private readonly editor: Editor,
    private readonly leastGain: number,
  ) {
    this.window = new Window(editor.aig, MAX_LEAVES, MAX_NODES);
  }

  improve(root: NodeId, required: number): Literal {
    const { editor, window } = this;
    const { aig, references } = editor;
    if (references[aig.fanin0[root] >> 1] > 1 && references[aig.fanin1[root] >> 1] > 1) return NO_CHANGE;
    window.open(root);
    window.growByReconvergence();
    const freed = editor.lift(root, window.leaves, 0, window.leafCount);
    const recipe = freed >= LEAST_FREED ? this.cheapest(root, required, freed - this.leastGain) : undefined;
    editor.restore(root, window.leaves, 0, window.leafCount);
    return recipe ? buildRecipe(aig, recipe, this.leaves) : NO_CHANGE;
  }

  private cheapest(root: NodeId, required: number, allowance: number): Recipe | undefined {
    const { editor, window, scratch, leaves } = this;
    window.simulate();
    // With no reconvergence, the cone is a tree that reads each leaf once, and nothing is smaller.
    if (window.size < 2 * window.leafCount) return undefined;
    for (let leaf = 0; leaf < MAX_LEAVES; leaf++)
      leaves[leaf] = leaf < window.leafCount ? 2 * window.leaves[leaf] : FALSE;
    let best: Recipe | undefined;
    let most = allowance;
    for (let negated = 0; negated < 2; negated++) {
      const options = { complement: negated === 1, maxCubes: 2 * most + 2 };
      const cubes = isop(window.tables, window.tableOf(root), window.leafCount, options);
      if (!cubes) continue;
      scratch.truncate(scratch.firstAnd);
      const recipe = recipeOf(scratch, factor(scratch, cubes, INPUTS) ^ negated);
      const added = editor.price(recipe, leaves, root, most);
      if (added < 0 || editor.pricedLevel > required) continue;
      best = recipe;
      most = added - 1;
    }
    return best;
  }
}

export function refactor(aig: Aig, bounds: LevelBounds, sideways: boolean): Derived {
  const editor = new Editor(aig, bounds);
  return editor.run(new Refactorer(editor, sideways ? 0 : 1));
}
