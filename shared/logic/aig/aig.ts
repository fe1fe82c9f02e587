import { grown } from "../../util/int-vector.js";
import { FALSE, type Literal, type NodeId, TRUE } from "./literal.js";

/** Anything in which ANDs can be built. */
export interface GateMaker {
  and(a: Literal, b: Literal): Literal;
}

/** How far a copy of a graph is up to date. */
export interface Mirror {
  read: NodeId;
}

const NO_TABLE = new Int32Array(0);

/**
 * A structurally hashed and-inverter graph whose nodes never change.
 * Node 0 is constant false, the inputs follow, and then the ANDs, each after its fanins.
 */
export class Aig {
  /** The number of nodes, with the constant and the inputs. */
  size: number;
  readonly firstAnd: NodeId;
  /** An AND's smaller fanin literal. Both columns are replaced as the graph grows: hold neither across `and`. */
  fanin0: Int32Array;
  fanin1: Int32Array;
  outputs: Literal[] = [];
  /** Open addressing over AND nodes; 0 marks a free slot. It is made when first needed, as many graphs are only read. */
  private table: Int32Array = NO_TABLE;
  /** While this is less than `size`, the table is missing, stale or too full. */
  private hashed: NodeId = 0;
  private readonly mirrors: Mirror[] = [];

  constructor(
    readonly inputCount: number,
    expectedAnds: number = 64,
  ) {
    this.firstAnd = this.size = inputCount + 1;
    this.fanin0 = new Int32Array(this.size + expectedAnds);
    this.fanin1 = new Int32Array(this.size + expectedAnds);
  }

  get andCount(): number {
    return this.size - this.firstAnd;
  }

  input(index: number): Literal {
    return (index + 1) << 1;
  }

  isAnd(node: NodeId): boolean {
    return node >= this.firstAnd;
  }

  /** Returns the new output's index. */
  addOutput(literal: Literal): number {
    return this.outputs.push(literal) - 1;
  }

  /** The AND of two literals if it needs no new node, else −1. */
  find(a: Literal, b: Literal): Literal {
    const low = a < b ? a : b;
    const high = a < b ? b : a;
    if (low === FALSE || low === (high ^ 1)) return FALSE;
    if (low === TRUE || low === high) return high;
    if (this.hashed < this.size) this.rehash();
    const node = this.table[this.slot(low, high)];
    return node === 0 ? -1 : node << 1;
  }

  and(a: Literal, b: Literal): Literal {
    const low = a < b ? a : b;
    const high = a < b ? b : a;
    if (low === FALSE || low === (high ^ 1)) return FALSE;
    if (low === TRUE || low === high) return high;
    if (this.hashed < this.size) this.rehash();
    const slot = this.slot(low, high);
    if (this.table[slot] !== 0) return this.table[slot] << 1;
    this.table[slot] = this.size;
    if (2 * this.andCount < this.table.length) this.hashed++;
    return this.append(low, high);
  }

  /** Adds an AND that the caller knows to be new and not trivial, without looking it up. */
  append(a: Literal, b: Literal): Literal {
    const node = this.size++;
    if (node === this.fanin0.length) {
      this.fanin0 = grown(this.fanin0, this.size);
      this.fanin1 = grown(this.fanin1, this.size);
    }
    this.fanin0[node] = a < b ? a : b;
    this.fanin1[node] = a < b ? b : a;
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

  mux(select: Literal, whenTrue: Literal, whenFalse: Literal): Literal {
    if (whenTrue === whenFalse) return whenTrue;
    if (whenTrue === (whenFalse ^ 1)) return this.xor(select, whenFalse);
    if (whenTrue === TRUE) return this.or(select, whenFalse);
    if (whenFalse === TRUE) return this.or(select ^ 1, whenTrue);
    return this.or(this.and(select, whenTrue), this.and(select ^ 1, whenFalse));
  }

  /** Forgets the nodes from `size` on. Going newest first undoes the table's insertions exactly. */
  truncate(size: number): void {
    for (const mirror of this.mirrors) mirror.read = Math.min(mirror.read, size);
    if (this.hashed < this.size) this.rehash();
    for (; this.size > size; this.hashed = --this.size) {
      this.table[this.slot(this.fanin0[this.size - 1], this.fanin1[this.size - 1])] = 0;
    }
  }

  /** A mirror that has read no AND yet. Truncating the graph sets it back. */
  addMirror(): Mirror {
    const mirror = { read: this.firstAnd };
    this.mirrors.push(mirror);
    return mirror;
  }

  /** Copies the fanins of the ANDs that are new to the mirror, each to 2 × node + pin. */
  copyFanins(fanins: Int32Array, mirror: Mirror): void {
    // Nothing follows the loop: V8 compiles it during the first long call, and would bail out after it on every later one.
    const first = mirror.read;
    mirror.read = this.size;
    for (let node = first; node < this.size; node++) {
      fanins[2 * node] = this.fanin0[node];
      fanins[2 * node + 1] = this.fanin1[node];
    }
  }

  private slot(low: Literal, high: Literal): number {
    const { table, fanin0, fanin1 } = this;
    const mask = table.length - 1;
    const hash = (Math.imul(low, 0x9e3779b1) + Math.imul(high, 0x85ebca6b)) | 0;
    let slot = (hash ^ (hash >>> 15)) & mask;
    for (let node = table[slot]; node !== 0; node = table[slot]) {
      if (fanin0[node] === low && fanin1[node] === high) break;
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  private rehash(): void {
    const ands = this.fanin0.length - this.firstAnd;
    this.table = new Int32Array(1 << (32 - Math.clz32(2 * ands + 8)));
    this.hashed = this.size;
    for (let node = this.firstAnd; node < this.size; node++) {
      this.table[this.slot(this.fanin0[node], this.fanin1[node])] = node;
    }
  }
}
