// AssemblyScript. Refactoring: a node's cone over one wide cut is collapsed, and factored afresh in each polarity.
import { Aig, FALSE, Literal, NONE, NodeId } from "../../../../shared/logic/aig/assembly/aig";
import { factor, MAX_FACTORED_ANDS } from "../../../../shared/logic/truth/assembly/factor";
import { cubes, MAX_VARIABLES, wideIsop } from "../../../../shared/logic/truth/assembly/isop";
import { Recipe, recipeBytes } from "../../../../shared/logic/truth/assembly/recipe";
import { allocateMany } from "../../../../shared/util/assembly/arena";
import { Ints, ints } from "../../../../shared/util/assembly/ints";
import { Editor } from "./editor";
import { Draft } from "./source";
import { Window } from "./window";

const MAX_NODES: i32 = 96;
/** Smaller cones are rewriting's business. */
const LEAST_FREED: i32 = 3;

@unmanaged
class Refactorer {
  private readonly window: Window;
  private readonly scratch: Aig = new Aig(MAX_VARIABLES, MAX_FACTORED_ANDS);
  private readonly leaves: Ints = ints(MAX_VARIABLES);
  /** Room for a recipe of each polarity. */
  private readonly recipes: usize = allocateMany(2, recipeBytes(MAX_FACTORED_ANDS));

  constructor(
    private readonly editor: Editor,
    private readonly leastGain: i32,
  ) {
    this.window = new Window(editor.aig, MAX_VARIABLES, MAX_NODES);
  }

  improve(root: NodeId, required: i32): Literal {
    const editor = this.editor;
    const window = this.window;
    const aig = editor.aig;
    if (editor.references[aig.fanin0(root) >> 1] > 1 && editor.references[aig.fanin1(root) >> 1] > 1) return NONE;
    window.open(root);
    window.growByReconvergence();
    const freed = editor.lift(root, window.leaves, window.leafCount);
    const recipe = freed >= LEAST_FREED ? this.cheapest(root, required, freed - this.leastGain) : null;
    editor.restore(root, window.leaves, window.leafCount);
    return recipe ? recipe.build(aig, this.leaves) : NONE;
  }

  private cheapest(root: NodeId, required: i32, allowance: i32): Recipe | null {
    const window = this.window;
    const scratch = this.scratch;
    window.simulate();
    // With no reconvergence, the cone is a tree that reads each leaf once, and nothing is smaller.
    if (window.size < 2 * window.leafCount) return null;
    for (let leaf = 0; leaf < MAX_VARIABLES; leaf++) {
      this.leaves[leaf] = leaf < window.leafCount ? 2 * window.leaves[leaf] : FALSE;
    }
    this.editor.priceOn(this.leaves);
    let best: Recipe | null = null;
    let most = allowance;
    for (let negated = 0; negated < 2; negated++) {
      if (!wideIsop(window.tableOf(root), window.leafCount, negated, 2 * most + 2)) continue;
      scratch.truncate(scratch.firstAnd);
      const recipe = best ? best.next : changetype<Recipe>(this.recipes);
      const added = this.editor.price(recipe.copyCone(scratch, factor(scratch, cubes) ^ negated), root, most);
      if (added === NONE || this.editor.pricedLevel > required) continue;
      best = recipe;
      most = added - 1;
    }
    return best;
  }
}

export function refactor(draft: Draft, zeroGain: bool): void {
  const editor = new Editor(draft);
  editor.run(new Refactorer(editor, i32(!zeroGain)));
}
