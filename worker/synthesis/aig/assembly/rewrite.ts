// AssemblyScript. DAG-aware rewriting of four-input cuts from a library (Mishchenko, Chatterjee and Brayton, DAC 2006).
import { FALSE, Literal, NONE, NodeId } from "../../../../shared/logic/aig/assembly/aig";
import { enumerate } from "../../../../shared/logic/mapping/assembly/cuts";
import {
  addGate,
  blockBytesFor,
  Cut,
  idOf,
  nodeAt,
  nodeCount,
  openAt,
} from "../../../../shared/logic/mapping/assembly/records";
import { firstRecipe } from "../../../../shared/logic/truth/assembly/library";
import { arrange, classOf } from "../../../../shared/logic/truth/assembly/npn";
import { Recipe } from "../../../../shared/logic/truth/assembly/recipe";
import { allocateMany } from "../../../../shared/util/assembly/arena";
import { Ints, ints } from "../../../../shared/util/assembly/ints";
import { Editor } from "./editor";
import { Draft } from "./source";

const CUT_SIZE: i32 = 4;
/** Most nodes have no more four-input cuts than this. */
const CUTS_PER_NODE: i32 = 8;

@unmanaged
class Rewriter {
  private capacity: i32 = 0;
  private readonly nodes: Ints = ints(CUT_SIZE);
  private readonly leaves: Ints = ints(CUT_SIZE);
  private readonly arranged: Ints = ints(CUT_SIZE);

  constructor(
    private readonly editor: Editor,
    private readonly leastGain: i32,
    private readonly expectedNodes: i32,
  ) {}

  improve(root: NodeId, required: i32): Literal {
    const editor = this.editor;
    this.enumerateThrough(root);
    let best: Recipe | null = null;
    let bestCut = 0;
    let bestGain = this.leastGain;
    let bestLevel = required + 1;
    for (let index = 0; index < i32(nodeAt(root).cutCount); index++) {
      const cut = nodeAt(root).cut(index);
      this.arrange(cut);
      if (cut.size === 2 && this.isFanin(root, this.nodes[0]) && this.isFanin(root, this.nodes[1])) continue;
      const freed = editor.lift(root, this.nodes, cut.size);
      editor.priceOn(this.arranged);
      const npnClass = classOf(u16(cut.truth));
      const end = firstRecipe(npnClass + 1);
      for (let recipe = firstRecipe(npnClass); recipe !== end && freed >= bestGain; recipe = recipe.next) {
        const added = editor.price(recipe, root, freed - bestGain);
        if (added === NONE || editor.pricedLevel > required) continue;
        if (freed - added === bestGain && editor.pricedLevel >= bestLevel) continue;
        best = recipe;
        bestCut = index;
        bestGain = freed - added;
        bestLevel = editor.pricedLevel;
      }
      editor.restore(root, this.nodes, cut.size);
    }
    return best ? this.arrange(nodeAt(root).cut(bestCut)) ^ best.build(editor.aig, this.arranged) : NONE;
  }

  private isFanin(root: NodeId, node: NodeId): bool {
    return node === this.editor.aig.fanin0(root) >> 1 || node === this.editor.aig.fanin1(root) >> 1;
  }

  private enumerateThrough(root: NodeId): void {
    const aig = this.editor.aig;
    if (root >= this.capacity) {
      this.capacity = 2 * max(root, this.expectedNodes);
      const blocks = allocateMany(this.capacity, blockBytesFor(CUTS_PER_NODE));
      openAt(blocks, aig.firstAnd - 1, CUT_SIZE, CUTS_PER_NODE, CUTS_PER_NODE);
    }
    for (let node = nodeCount; node <= root; node++) {
      addGate(aig.fanin0(node), aig.fanin1(node), 0, 1);
      for (let pin = 0; pin < 2; pin++) {
        // Small cuts first, and then those on shared leaves, which leave the most to be replaced.
        const fanin = aig.fanins[2 * node + pin] >> 1;
        nodeAt(fanin).flow = this.editor.references[fanin] > 1 ? 4 : 5;
      }
      enumerate(nodeAt(node), false, false);
    }
  }

  /** Fills `nodes` and `arranged`. Returns 1 if a recipe's output must be negated. */
  private arrange(cut: Cut): i32 {
    for (let leaf = 0; leaf < CUT_SIZE; leaf++) {
      this.nodes[leaf] = leaf < cut.size ? idOf(cut.leaf(leaf)) : FALSE;
      this.leaves[leaf] = 2 * this.nodes[leaf];
    }
    return arrange(u16(cut.truth), this.leaves, this.arranged);
  }
}

/** With `zeroGain` it also takes changes that gain nothing, which open the way for later ones. */
export function rewrite(draft: Draft, zeroGain: bool): void {
  const editor = new Editor(draft);
  editor.run(new Rewriter(editor, i32(!zeroGain), draft.source.size));
}
