/**
 * AssemblyScript. Resubstitution: a node is rebuilt from its neighbours with up to three new gates (Mishchenko and
 * Brayton, IWLS 2006).
 */
import { FALSE, Literal, NONE, NodeId, TRUE } from "../../../../shared/logic/aig/assembly/aig";
import { Ints, ints, Vector } from "../../../../shared/util/assembly/ints";
import { Editor } from "./editor";
import { Draft } from "./source";
import { tree } from "./tree";
import { VECTOR_BYTES, vectorOf, Window } from "./window";

const MAX_NODES: i32 = 96;
/** A control signal has thousands of fanouts, and only the newest are likely to be near. */
const MAX_FANOUTS: i32 = 24;
/** Bounds on the quadratic and cubic searches. */
const MAX_PAIRED: i32 = 32;
const MAX_TRIPLED: i32 = 10;
/** The bits in a mask of terms. */
const MAX_MASKED: i32 = 64;

/** A divisor is a place in the window, doubled, plus one if complemented. */
type Divisor = i32;

@unmanaged
class Resubstituter {
  private readonly window: Window;
  private target: usize = 0;
  private required: i32 = 0;
  /** Divisors that lie inside the target, and those inside its complement: the terms of an OR for either. */
  private readonly inside: Vector = new Vector(MAX_NODES);
  private readonly outside: Vector = new Vector(MAX_NODES);
  private readonly binate: Vector = new Vector(MAX_PAIRED);
  /** For each polarity of each binate divisor: a mask of the terms that cover the target together with it. */
  private readonly partners: Ints = ints(4 * MAX_PAIRED);
  private readonly terms: Vector = new Vector();

  constructor(
    private readonly editor: Editor,
    maxLeaves: i32,
  ) {
    this.window = new Window(editor.aig, maxLeaves, MAX_NODES);
  }

  improve(root: NodeId, required: i32): Literal {
    const window = this.window;
    window.open(root);
    window.growByReconvergence();
    window.simulate();
    this.target = window.tableOf(root);
    this.required = required;
    const freed = this.editor.lift(root, window.leaves, window.leafCount);
    this.addSideNodes(root);
    let found = this.sortDivisors(root);
    this.editor.restore(root, window.leaves, window.leafCount);
    for (let negated = 0; negated < 2 && found === NONE && freed > 1; negated++) found = this.byOr(negated);
    for (let negated = 0; negated < 2 && found === NONE && freed > 2; negated++) {
      found = this.byTwoOrs(negated);
      if (found === NONE) found = this.byOrOfAnd(negated);
    }
    return found === NONE && freed > 3 ? this.byXor() : found;
  }

  private addSideNodes(root: NodeId): void {
    const window = this.window;
    const fanins = this.editor.aig.fanins;
    const references = this.editor.references;
    const nextFanout = this.editor.nextFanout;
    for (let place = 0; place < window.size; place++) {
      const node = window.nodes[place];
      if (node === root || references[node] === 0) continue;
      let edge = this.editor.firstFanout[node];
      for (let left = MAX_FANOUTS; edge !== NONE && left > 0; edge = nextFanout[edge], left--) {
        if (!window.has(fanins[edge ^ 1] >> 1) || window.has(edge >> 1) || references[edge >> 1] === 0) continue;
        if (window.size === MAX_NODES) return;
        window.add(edge >> 1);
      }
    }
  }

  /** Sorts the nodes in use into unate and binate, unless one of them, or a constant, is the target itself. */
  private sortDivisors(root: NodeId): Literal {
    const window = this.window;
    this.inside.clear();
    this.outside.clear();
    this.binate.clear();
    for (let place = 0; place < window.size; place++) {
      const node = window.nodes[place];
      if (node === root || this.editor.references[node] === 0) continue;
      let both = false;
      let onlyTarget = false;
      let onlyDivisor = false;
      let neither = false;
      for (let at: usize = 0; at < window.bytes; at += VECTOR_BYTES) {
        const f = v128.load(this.target + at);
        const d = v128.load(window.tableAt(place) + at);
        both |= v128.any_true(v128.and(f, d));
        onlyTarget |= v128.any_true(v128.andnot(f, d));
        onlyDivisor |= v128.any_true(v128.andnot(d, f));
        neither |= v128.any_true(v128.not(v128.or(f, d)));
      }
      if (!both && !onlyTarget) return FALSE;
      if (!onlyDivisor && !neither) return TRUE;
      const slack = this.required - this.editor.aig.levels[node];
      if (slack >= 0 && !onlyTarget && !onlyDivisor) return 2 * node;
      if (slack >= 0 && !both && !neither) return 2 * node + 1;
      if (slack < 1) continue;
      if (!onlyDivisor || !neither) this.inside.push(2 * place + i32(onlyDivisor));
      else if (!both || !onlyTarget) this.outside.push(2 * place + i32(both));
      else if (slack > 1 && this.binate.length < MAX_PAIRED) this.binate.push(2 * place);
    }
    return NONE;
  }

  @inline private unate(negated: i32): Vector {
    return negated ? this.outside : this.inside;
  }

  @inline private vector(divisor: Divisor, at: usize): v128 {
    return vectorOf(this.window.tableAt(divisor >> 1) + at, divisor);
  }

  private literal(divisor: Divisor): Literal {
    return 2 * this.window.nodes[divisor >> 1] + (divisor & 1);
  }

  /** Whether a + b + c covers the target, or its complement. */
  @inline private covers(negated: i32, a: Divisor, b: Divisor, c: Divisor): bool {
    for (let at: usize = 0; at < this.window.bytes; at += VECTOR_BYTES) {
      const sum = v128.or(v128.or(this.vector(a, at), this.vector(b, at)), this.vector(c, at));
      if (v128.any_true(v128.andnot(vectorOf(this.target + at, negated), sum))) return false;
    }
    return true;
  }

  private byOr(negated: i32): Literal {
    const unate = this.unate(negated);
    for (let i = 0; i < unate.length && i < MAX_PAIRED; i++) {
      for (let j = 0; j < i; j++) {
        if (!this.covers(negated, unate[i], unate[j], unate[j])) continue;
        return this.editor.aig.or(this.literal(unate[i]), this.literal(unate[j])) ^ negated;
      }
    }
    return NONE;
  }

  private byTwoOrs(negated: i32): Literal {
    const unate = this.unate(negated);
    for (let i = 0; i < unate.length && i < MAX_TRIPLED; i++) {
      for (let j = 0; j < i; j++) {
        for (let k = 0; k < j; k++) {
          if (!this.covers(negated, unate[i], unate[j], unate[k])) continue;
          this.terms.push(this.literal(unate[i]) ^ 1);
          this.terms.push(this.literal(unate[j]) ^ 1);
          this.terms.push(this.literal(unate[k]) ^ 1);
          const sum = tree(this.editor.aig, this.terms, false) ^ 1;
          if (this.editor.aig.level(sum) <= this.required) return sum ^ negated;
        }
      }
    }
    return NONE;
  }

  /** a + c·d covers the target just if a + c and a + d both do, which spares a search over all three. */
  private byOrOfAnd(negated: i32): Literal {
    const aig = this.editor.aig;
    const unate = this.unate(negated);
    for (let i = 0; i < 2 * this.binate.length && unate.length > 0; i++) {
      const c = this.binate[i >> 1] | (i & 1);
      let mask: u64 = 0;
      for (let k = 0; k < min(unate.length, MAX_MASKED); k++) mask |= u64(this.covers(negated, unate[k], c, c)) << k;
      this.partners.setPair(i, mask);
      for (let j = 0; j < (i & ~1) && mask !== 0; j++) {
        const d = this.binate[j >> 1] | (j & 1);
        const common = mask & this.partners.pair(j);
        if (common === 0 || !this.productInside(negated, c, d)) continue;
        return aig.or(this.literal(unate[i32(ctz(common))]), aig.and(this.literal(c), this.literal(d))) ^ negated;
      }
    }
    return NONE;
  }

  private productInside(negated: i32, a: Divisor, b: Divisor): bool {
    for (let at: usize = 0; at < this.window.bytes; at += VECTOR_BYTES) {
      const product = v128.and(this.vector(a, at), this.vector(b, at));
      if (v128.any_true(v128.andnot(product, vectorOf(this.target + at, negated)))) return false;
    }
    return true;
  }

  private isXorOf(a: Divisor, b: Divisor): bool {
    for (let at: usize = 0; at < this.window.bytes; at += VECTOR_BYTES) {
      const sum = v128.xor(this.vector(a, at), this.vector(b, at));
      if (v128.any_true(v128.xor(sum, v128.load(this.target + at)))) return false;
    }
    return true;
  }

  private byXor(): Literal {
    const binate = this.binate;
    for (let i = 0; i < binate.length; i++) {
      const rest = load<u64>(this.target) ^ load<u64>(this.window.tableAt(binate[i] >> 1));
      for (let j = 0; j < i; j++) {
        const difference = rest ^ load<u64>(this.window.tableAt(binate[j] >> 1));
        const other = binate[j] | (i32(difference) & 1);
        if (difference + 1 > 1 || !this.isXorOf(binate[i], other)) continue;
        return this.editor.aig.xor(this.literal(binate[i]), this.literal(other));
      }
    }
    return NONE;
  }
}

export function resubstitute(draft: Draft, maxLeaves: i32): void {
  const editor = new Editor(draft);
  editor.run(new Resubstituter(editor, maxLeaves));
}
