// AssemblyScript. And-inverter graphs, numbered as `../aig.ts` numbers them.
import { Ints, ints, zeros } from "../../../util/assembly/ints";

/** Twice a node, plus one if complemented. */
export type Literal = i32;
export type NodeId = i32;

export const FALSE: Literal = 0;
export const TRUE: Literal = 1;
/** In place of a literal, a node or an edge. */
export const NONE: i32 = -1;

/** Carries a literal through a table that gives each node's literal in another graph. */
export function translate(table: Ints, literal: Literal): Literal {
  return table[literal >> 1] ^ (literal & 1);
}

/** A graph that is only read. */
@unmanaged
export class Gates {
  /** `fanins` is by edge, 2 × node + pin, and is replaced as a graph grows. Pin 0 has the smaller literal. */
  constructor(
    public fanins: Ints,
    public firstAnd: NodeId,
    public size: i32,
  ) {}

  @inline isAnd(node: NodeId): bool {
    return node >= this.firstAnd;
  }

  @inline fanin0(node: NodeId): Literal {
    return this.fanins[2 * node];
  }

  @inline fanin1(node: NodeId): Literal {
    return this.fanins[2 * node + 1];
  }
}

function pairOf(low: Literal, high: Literal): u64 {
  return u64(u32(low)) | (u64(u32(high)) << 32);
}

/** A structurally hashed graph under construction, which knows each node's level. */
@unmanaged
export class Aig extends Gates {
  levels: Ints;
  /** Open addressing over AND nodes, at most a quarter full since most searches fail. 0 marks a free slot. */
  private table: Ints;

  constructor(inputCount: i32, expectedAnds: i32) {
    super(ints(2 * (inputCount + 1 + expectedAnds)), inputCount + 1, inputCount + 1);
    this.levels = zeros(inputCount + 1 + expectedAnds);
    this.table = zeros(1 << (32 - clz(2 * expectedAnds + 8)));
  }

  @inline level(literal: Literal): i32 {
    return this.levels[literal >> 1];
  }

  /** The AND of two literals if it needs no new node, else NONE. */
  @inline find(a: Literal, b: Literal): Literal {
    const low = min(a, b);
    const high = max(a, b);
    if (low === FALSE || low === (high ^ 1)) return FALSE;
    if (low === TRUE || low === high) return high;
    const node = this.table[this.slot(pairOf(low, high))];
    return node === 0 ? NONE : node << 1;
  }

  and(a: Literal, b: Literal): Literal {
    const found = this.find(a, b);
    if (found !== NONE) return found;
    const node = this.size++;
    if (node === this.levels.length) {
      this.levels = this.levels.grown(this.size);
      this.fanins = this.fanins.grown(2 * this.levels.length);
    }
    const pair = pairOf(min(a, b), max(a, b));
    this.fanins.setPair(node, pair);
    this.levels[node] = 1 + max(this.level(a), this.level(b));
    this.table[this.slot(pair)] = node;
    if (4 * (this.size - this.firstAnd) > this.table.length) this.rehash();
    return node << 1;
  }

  or(a: Literal, b: Literal): Literal {
    return this.and(a ^ 1, b ^ 1) ^ 1;
  }

  /** Built on plain literals, so that an XOR and its complement share their nodes. */
  xor(a: Literal, b: Literal): Literal {
    const x = a & ~1;
    const y = b & ~1;
    return this.or(this.and(x, y ^ 1), this.and(x ^ 1, y)) ^ ((a ^ b) & 1);
  }

  /** Forgets the nodes from `size` on. Going newest first undoes the table's insertions exactly. */
  truncate(size: i32): void {
    for (; this.size > size; this.size--) this.table[this.slot(this.fanins.pair(this.size - 1))] = 0;
  }

  @inline private slot(pair: u64): i32 {
    const table = this.table;
    const mask = table.length - 1;
    let slot = i32((pair * 0x9e3779b97f4a7c15) >> u64(32 + clz(mask)));
    for (let node = table[slot]; node !== 0 && this.fanins.pair(node) !== pair; node = table[slot]) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  private rehash(): void {
    this.table = zeros(2 * this.table.length);
    for (let node = this.firstAnd; node < this.size; node++) this.table[this.slot(this.fanins.pair(node))] = node;
  }
}
