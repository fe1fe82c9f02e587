import { type Bdd, type Edge, ONE, ZERO } from "../../../../shared/logic/bdd/bdd.js";
import { cofactor } from "../../../../shared/logic/bdd/cofactor.js";

/** A node of a decomposition tree. */
export interface Block {
  /** Its function, always a plain edge. */
  f: Edge;
  kind: "variable" | "and" | "xor" | "prime";
  /** The functions that it reads, which have disjoint supports. Only an AND's may be complemented. */
  actuals: Edge[];
  /** 1 if `f` is the complement of the AND. */
  phase: number;
  /** A prime's symbolic kernel: `f` with each actual replaced by its representative variable. */
  kernel: Edge;
  support: bigint;
  /** The representative variable: the lowest of its support. */
  bottom: number;
}

/** The blocks found so far, by function. */
export class BlockTable {
  private readonly blocks: Map<number, Block> = new Map();

  constructor(readonly bdd: Bdd) {}

  find(f: Edge): Block | undefined {
    return this.blocks.get(f >> 1);
  }

  /** The block of a function that has been decomposed. */
  at(f: Edge): Block {
    return this.find(f) as Block;
  }

  /** Records that `f` is `kind` over `actuals`. */
  add(f: Edge, kind: Block["kind"], actuals: Edge[], kernel: Edge = ZERO): Block {
    const { bdd } = this;
    const known = this.find(f);
    if (known) return known;
    let bottom = bdd.top(f);
    let support = 1n << BigInt(bottom);
    for (const actual of actuals) {
      const block = this.at(actual);
      support |= block.support;
      if (bdd.levels[block.bottom] > bdd.levels[bottom]) bottom = block.bottom;
    }
    bdd.meter.charge(4 * actuals.length);
    const phase = kind === "and" ? f & 1 : 0;
    const block = { f: f & ~1, kind, actuals, phase, kernel: kernel ^ (f & 1), support, bottom };
    this.blocks.set(f >> 1, block);
    return block;
  }

  /** The AND or XOR of functions that have blocks. The result has one too. */
  join(kind: "and" | "xor", parts: Edge[]): Edge {
    const f = this.apply(kind, parts);
    if (parts.length > 1) this.add(f, kind, parts);
    return f;
  }

  apply(kind: "and" | "xor", parts: readonly Edge[]): Edge {
    const { bdd } = this;
    const bottomUp = parts.toSorted((a, b) => bdd.level(b) - bdd.level(a));
    return bottomUp.reduce((f: Edge, part) => bdd[kind](f, part), kind === "and" ? ONE : ZERO);
  }

  /** The parts of which `f` is the AND, or up to complement the XOR. It may be its own only part. */
  partsOf(kind: "and" | "xor", f: Edge): Edge[] {
    if (f <= ONE) return [];
    const block = this.at(f);
    if (kind === "xor") return block.kind === "xor" ? block.actuals : [block.f];
    return block.kind === "and" && block.phase === (f & 1) ? block.actuals : [f];
  }

  /** The literal that stands for `f` in a symbolic kernel. */
  symbolOf(f: Edge): Edge {
    return this.bdd.variable(this.at(f).bottom) ^ (f & 1);
  }

  /** The symbolic generalised cofactor: fixing an actual is fixing one variable of the kernel. */
  fixed(kernel: Edge, actual: Edge, value: number): Edge {
    return cofactor(this.bdd, kernel, this.at(actual).bottom, value);
  }

  /** A kernel with `g` in place of an actual's symbol. */
  substituted(kernel: Edge, actual: Edge, g: Edge): Edge {
    if (g === this.symbolOf(actual)) return kernel;
    return this.bdd.ite(g, this.fixed(kernel, actual, 1), this.fixed(kernel, actual, 0));
  }
}
