/** Resubstitution: a node is rebuilt from its neighbours with up to three new gates (Mishchenko and Brayton, IWLS 2006). */
import type { Aig } from "../../shared/aig/aig.js";
import { FALSE, type Literal, type NodeId } from "../../shared/aig/literal.js";
import { IntVector } from "../../shared/util/int-vector.js";
import type { Derived } from "./derived.js";
import { Editor, type LocalPass, NO_CHANGE, NO_EDGE } from "./editor.js";
import type { LevelBounds } from "./timed-aig.js";
import { Window } from "./window.js";

const MAX_NODES = 96;
/** A control signal has thousands of readers, and only the newest are likely to be near. */
const MAX_READERS = 24;
/** Bounds on the quadratic and cubic searches. */
const MAX_PAIRED = 32;
const MAX_TRIPLED = 10;

/** A divisor is a place in the window, doubled, plus one if complemented. */
type Divisor = number;

class Resubstituter implements LocalPass {
  private readonly window: Window;
  private target: number = 0;
  private required: number = 0;
  /** Divisors that lie inside the target, then those inside its complement: the terms of an OR for either. */
  private readonly unate: IntVector[] = [new IntVector(), new IntVector()];
  private readonly binate: IntVector = new IntVector();

  constructor(
    private readonly editor: Editor,
    maxLeaves: number,
  ) {
    this.window = new Window(editor.aig, maxLeaves, MAX_NODES);
  }

  improve(root: NodeId, required: number): Literal {
    const { editor, window } = this;
    window.open(root);
    window.growByReconvergence();
    window.simulate();
    this.target = window.tableOf(root);
    this.required = required;
    const freed = editor.lift(root, window.leaves, 0, window.leafCount);
    this.addSideNodes(root);
    let found = this.sortDivisors(root);
    editor.restore(root, window.leaves, 0, window.leafCount);
    for (let negated = 0; negated < 2 && found === NO_CHANGE && freed > 1; negated++) found = this.byOr(negated);
    for (let negated = 0; negated < 2 && found === NO_CHANGE && freed > 2; negated++) found = this.byTwoGates(negated);
    return found === NO_CHANGE && freed > 3 ? this.byXor() : found;
  }

  private addSideNodes(root: NodeId): void {
    const { window } = this;
    const { aig, references, firstReader, nextReader } = this.editor;
    for (let place = 0; place < window.size; place++) {
      const node = window.nodes[place];
      if (node === root || references[node] === 0) continue;
      for (
        let edge = firstReader[node], left = MAX_READERS;
        edge !== NO_EDGE && left > 0;
        edge = nextReader[edge], left--
      ) {
        const reader = edge >> 1;
        const other = (edge & 1 ? aig.fanin0[reader] : aig.fanin1[reader]) >> 1;
        if (!window.has(other) || window.has(reader) || references[reader] === 0) continue;
        if (window.size === MAX_NODES) return;
        window.add(reader);
      }
    }
  }

  /** Sorts the nodes in use into unate and binate, unless one of them, or a constant, is the target itself. */
  private sortDivisors(root: NodeId): Literal {
    const { window, unate, binate, target } = this;
    const { tables, words } = window;
    unate[0].length = unate[1].length = binate.length = 0;
    for (let place = 0; place < window.size; place++) {
      const node = window.nodes[place];
      if (node === root || this.editor.references[node] === 0) continue;
      let both = 0;
      let onlyTarget = 0;
      let onlyDivisor = 0;
      let neither = 0;
      for (let word = 0; word < words; word++) {
        const f = tables[target + word];
        const d = tables[place * words + word];
        both |= f & d;
        onlyTarget |= f & ~d;
        onlyDivisor |= ~f & d;
        neither |= ~(f | d);
      }
      if ((both | onlyTarget) === 0) return FALSE;
      if ((onlyDivisor | neither) === 0) return FALSE ^ 1;
      const slack = this.required - this.editor.timed.level(2 * node);
      if (slack >= 0 && (onlyTarget | onlyDivisor) === 0) return 2 * node;
      if (slack >= 0 && (both | neither) === 0) return 2 * node + 1;
      if (slack < 1) continue;
      if (onlyDivisor === 0 || neither === 0) unate[0].push(2 * place + Number(onlyDivisor !== 0));
      else if (both === 0 || onlyTarget === 0) unate[1].push(2 * place + Number(both !== 0));
      else if (slack > 1 && binate.length < MAX_PAIRED) binate.push(2 * place);
    }
    return NO_CHANGE;
  }

  private word(divisor: Divisor, word: number): number {
    return this.window.tables[(divisor >> 1) * this.window.words + word] ^ -(divisor & 1);
  }

  private literal(divisor: Divisor): Literal {
    return 2 * this.window.nodes[divisor >> 1] + (divisor & 1);
  }

  /** Whether a + b + c·d covers the target, or its complement. */
  private covers(negated: number, a: Divisor, b: Divisor, c: Divisor, d: Divisor): boolean {
    for (let word = 0; word < this.window.words; word++) {
      const sum = this.word(a, word) | this.word(b, word) | (this.word(c, word) & this.word(d, word));
      if (((this.window.tables[this.target + word] ^ -negated) & ~sum) !== 0) return false;
    }
    return true;
  }

  private byOr(negated: number): Literal {
    const { data, length } = this.unate[negated];
    for (let i = 0; i < length && i < MAX_PAIRED; i++) {
      for (let j = 0; j < i; j++) {
        if (!this.covers(negated, data[i], data[j], data[j], data[j])) continue;
        return this.editor.aig.or(this.literal(data[i]), this.literal(data[j])) ^ negated;
      }
    }
    return NO_CHANGE;
  }

  private byTwoGates(negated: number): Literal {
    const { aig, timed } = this.editor;
    const { data, length } = this.unate[negated];
    if (length === 0) return NO_CHANGE;
    for (let i = 0; i < length && i < MAX_TRIPLED; i++) {
      for (let j = 0; j < i; j++) {
        for (let k = 0; k < j; k++) {
          if (!this.covers(negated, data[i], data[j], data[k], data[k])) continue;
          const terms = [data[i], data[j], data[k]].map((divisor) => this.literal(divisor) ^ 1);
          const sum = timed.tree(terms, false) ^ 1;
          if (timed.level(sum) <= this.required) return sum ^ negated;
        }
      }
    }
    const { binate } = this;
    for (let i = 0; i < 2 * binate.length; i++) {
      const c = binate.data[i >> 1] | (i & 1);
      for (let j = 0; j < (i & ~1); j++) {
        const d = binate.data[j >> 1] | (j & 1);
        if (!this.productInside(negated, c, d)) continue;
        for (let k = 0; k < length; k++) {
          if (!this.covers(negated, data[k], data[k], c, d)) continue;
          return aig.or(this.literal(data[k]), aig.and(this.literal(c), this.literal(d))) ^ negated;
        }
      }
    }
    return NO_CHANGE;
  }

  private productInside(negated: number, a: Divisor, b: Divisor): boolean {
    for (let word = 0; word < this.window.words; word++) {
      const outside = ~this.window.tables[this.target + word] ^ -negated;
      if ((this.word(a, word) & this.word(b, word) & outside) !== 0) return false;
    }
    return true;
  }

  private byXor(): Literal {
    const { tables, words } = this.window;
    const { data, length } = this.binate;
    for (let i = 0; i < length; i++) {
      for (let j = 0; j < i; j++) {
        const negated = (this.word(data[i], 0) ^ this.word(data[j], 0) ^ tables[this.target]) & 1;
        let word = 0;
        while (
          word < words &&
          (this.word(data[i], word) ^ this.word(data[j] | negated, word)) === tables[this.target + word]
        )
          word++;
        if (word === words) return this.editor.aig.xor(this.literal(data[i]), this.literal(data[j] | negated));
      }
    }
    return NO_CHANGE;
  }
}

export function resubstitute(aig: Aig, bounds: LevelBounds, maxLeaves: number): Derived {
  const editor = new Editor(aig, bounds);
  return editor.run(new Resubstituter(editor, maxLeaves));
}
