/** DAG-aware rewriting of four-input cuts from a library (Mishchenko, Chatterjee and Brayton, DAC 2006). */
import type { Aig } from "../../shared/aig/aig.js";
import { FALSE, type Literal, type NodeId } from "../../shared/aig/literal.js";
import { CUT_STRIDE, type CutRanking, CutSets, LEAVES, TRUTH } from "../../shared/mapping/cuts.js";
import { type StructureLibrary, structureLibrary } from "../../shared/truth/library.js";
import { buildRecipe, type Recipe } from "../../shared/truth/recipe.js";
import type { Derived } from "./derived.js";
import { Editor, type LocalPass, NO_CHANGE } from "./editor.js";
import type { LevelBounds } from "./timed-aig.js";

const CUT_SIZE = 4;
/** Most nodes have no more four-input cuts than this. */
const CUTS_PER_NODE = 8;

class Rewriter implements LocalPass, CutRanking {
  readonly rank: number = 0;
  cost: number = 0;
  private readonly library: StructureLibrary = structureLibrary();
  private readonly sets: CutSets;
  private enumerated: NodeId;
  private readonly leaves: Int32Array = new Int32Array(CUT_SIZE);
  private readonly arranged: Int32Array = new Int32Array(CUT_SIZE);

  constructor(
    private readonly editor: Editor,
    private readonly leastGain: number,
  ) {
    this.sets = new CutSets(editor.aig, CUT_SIZE, CUTS_PER_NODE, this);
    this.enumerated = editor.aig.firstAnd;
  }

  /** Small cuts first, and then those on shared leaves, which leave the most to be replaced. */
  measure(_node: NodeId, cuts: Int32Array, cut: number): void {
    let cost = 0;
    for (let leaf = 0; leaf < cuts[cut]; leaf++) cost += this.editor.references[cuts[cut + LEAVES + leaf]] > 1 ? 4 : 5;
    this.cost = cost;
  }

  improve(root: NodeId, required: number): Literal {
    const { editor, sets } = this;
    sets.reserve(editor.aig.size);
    while (this.enumerated <= root) sets.enumerate(this.enumerated++);
    const { data } = sets;
    let best: Recipe | undefined;
    let bestCut = 0;
    let bestGain = this.leastGain;
    let bestLevel = required + 1;
    for (let index = 0, cut = sets.first(root); index < sets.counts[root]; index++, cut += CUT_STRIDE) {
      if (
        data[cut] === 2 &&
        data[cut + LEAVES + 1] === editor.aig.fanin1[root] >> 1 &&
        data[cut + LEAVES] === editor.aig.fanin0[root] >> 1
      )
        continue;
      const freed = editor.lift(root, data, cut + LEAVES, data[cut]);
      this.arrange(cut);
      const recipes = this.library.recipes(data[cut + TRUTH] & 0xffff);
      for (let choice = 0; choice < recipes.length && freed >= bestGain; choice++) {
        const added = editor.price(recipes[choice], this.arranged, root, freed - bestGain);
        if (added < 0 || editor.pricedLevel > required) continue;
        if (freed - added === bestGain && editor.pricedLevel >= bestLevel) continue;
        best = recipes[choice];
        bestCut = cut;
        bestGain = freed - added;
        bestLevel = editor.pricedLevel;
      }
      editor.restore(root, data, cut + LEAVES, data[cut]);
    }
    return best ? this.arrange(bestCut) ^ buildRecipe(editor.aig, best, this.arranged) : NO_CHANGE;
  }

  private arrange(cut: number): number {
    const { data } = this.sets;
    for (let leaf = 0; leaf < CUT_SIZE; leaf++)
      this.leaves[leaf] = leaf < data[cut] ? 2 * data[cut + LEAVES + leaf] : FALSE;
    return this.library.arrange(data[cut + TRUTH] & 0xffff, this.leaves, this.arranged);
  }
}

/** With `sideways` it also takes changes that gain nothing, which open the way for later ones. */
export function rewrite(aig: Aig, bounds: LevelBounds, sideways: boolean): Derived {
  const editor = new Editor(aig, bounds);
  return editor.run(new Rewriter(editor, sideways ? 0 : 1));
}
