/** DAG-aware rewriting of four-input cuts from a library (Mishchenko, Chatterjee and Brayton, DAC 2006). */
import type { Aig } from "../../shared/aig/aig.js";
import { FALSE, type Literal, type NodeId } from "../../shared/aig/literal.js";
import { type CutKernel, LEAVES, openKernel, ROW_LENGTH, releaseKernel, TRUTH } from "../../shared/mapping/kernel.js";
import { type StructureLibrary, structureLibrary } from "../../shared/truth/library.js";
import { buildRecipe, type Recipe } from "../../shared/truth/recipe.js";
import type { Derived } from "./derived.js";
import { Editor, type LocalPass, NO_CHANGE } from "./editor.js";
import type { LevelBounds } from "./timed-aig.js";

const CUT_SIZE = 4;
/** Most nodes have no more four-input cuts than this. */
const CUTS_PER_NODE = 8;

class Rewriter implements LocalPass {
  private readonly library: StructureLibrary = structureLibrary();
  private kernel?: CutKernel;
  private capacity: number = 0;
  private enumerated: NodeId = 0;
  private readonly leaves: Int32Array = new Int32Array(CUT_SIZE);
  private readonly arranged: Int32Array = new Int32Array(CUT_SIZE);

  constructor(
    private readonly editor: Editor,
    private readonly leastGain: number,
    private readonly expectedNodes: number,
  ) {}

  close(): void {
    if (this.kernel) releaseKernel(this.kernel);
  }

  improve(root: NodeId, required: number): Literal {
    const { editor } = this;
    const { calls, rows: data } = this.enumerateThrough(root);
    let best: Recipe | undefined;
    let bestCut = 0;
    let bestGain = this.leastGain;
    let bestLevel = required + 1;
    for (let cut = 0, end = calls.readCuts(root) * ROW_LENGTH; cut < end; cut += ROW_LENGTH) {
      if (data[cut] === 2 && this.isFanin(root, data[cut + LEAVES]) && this.isFanin(root, data[cut + LEAVES + 1]))
        continue;
      const freed = editor.lift(root, data, cut + LEAVES, data[cut]);
      this.arrange(data, cut);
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
    return best ? this.arrange(data, bestCut) ^ buildRecipe(editor.aig, best, this.arranged) : NO_CHANGE;
  }

  private isFanin(root: NodeId, node: NodeId): boolean {
    return node === this.editor.aig.fanin0[root] >> 1 || node === this.editor.aig.fanin1[root] >> 1;
  }

  private enumerateThrough(root: NodeId): CutKernel {
    const { aig, references } = this.editor;
    if (!this.kernel || root >= this.capacity) {
      this.close();
      this.capacity = 2 * Math.max(root, this.expectedNodes);
      this.enumerated = aig.firstAnd;
      const shape = { lutSize: CUT_SIZE, cutLimit: CUTS_PER_NODE, hasKnown: false };
      this.kernel = openKernel({ ...shape, inputs: aig.inputCount, nodes: this.capacity });
    }
    for (const { calls } = this.kernel; this.enumerated <= root; this.enumerated++) {
      const a = aig.fanin0[this.enumerated];
      const b = aig.fanin1[this.enumerated];
      calls.addGate(a, b, 0, 1);
      // Small cuts first, and then those on shared leaves, which leave the most to be replaced.
      calls.enumerateByCost(this.enumerated, references[a >> 1] > 1 ? 4 : 5, references[b >> 1] > 1 ? 4 : 5);
    }
    return this.kernel;
  }

  private arrange(data: Int32Array, cut: number): number {
    for (let leaf = 0; leaf < CUT_SIZE; leaf++)
      this.leaves[leaf] = leaf < data[cut] ? 2 * data[cut + LEAVES + leaf] : FALSE;
    return this.library.arrange(data[cut + TRUTH] & 0xffff, this.leaves, this.arranged);
  }
}

/** With `sideways` it also takes changes that gain nothing, which open the way for later ones. */
export function rewrite(aig: Aig, bounds: LevelBounds, sideways: boolean): Derived {
  const editor = new Editor(aig, bounds);
  const rewriter = new Rewriter(editor, sideways ? 0 : 1, aig.size);
  const derived = editor.run(rewriter);
  rewriter.close();
  return derived;
}
