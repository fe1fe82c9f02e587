/**
 * Reduced ordered BDDs with complement edges, after the design of Somenzi's CUDD.
 * Unlike CUDD there are no reference counts: the caller names its roots when it collects or reorders,
 * and nothing is freed in between. Operations recurse once a variable.
 */
import { LIMIT_REACHED, Meter } from "./meter.js";
import { type Edge, hashOf, NodeTable, ONE, ZERO } from "./node-table.js";

export { type Edge, ONE, ZERO };

/** The operations that share the computed table. */
export enum Operation {
  And,
  Xor,
  Cofactor,
  Constrain,
  Restrict,
  AndExists,
  Implies,
  Reaches,
  AndPruned,
}

/** The third key of a cached operation. It is negative, which tells it from an if-then-else. */
export function tagOf(operation: Operation, parameter: number = 0): number {
  return ~(16 * parameter + operation);
}

const AND = tagOf(Operation.And);
const XOR = tagOf(Operation.Xor);
const IMPLIES = tagOf(Operation.Implies);

/** No result is cached. */
export const MISS = -1;

/** Beyond this many entries the computed table misses the processor's cache more than it saves. */
const MAX_CACHE_ENTRIES = 1 << 18;

export class Bdd extends NodeTable {
  /** Four words an entry: three keys and the result. */
  private cache: Int32Array = new Int32Array(4 * this.capacity);

  /** An operation throws `LimitReached` when it passes `nodeLimit` nodes or the meter's limit. */
  constructor(
    variableCount: number,
    readonly meter: Meter = new Meter(),
    public nodeLimit: number = 1 << 22,
  ) {
    super(variableCount);
  }

  and(f: Edge, g: Edge): Edge {
    if (f > g) return this.and(g, f);
    if (f === ZERO || f === (g ^ 1)) return ZERO;
    if (f === ONE || f === g) return g;
    const known = this.recall(f, g, AND);
    if (known !== MISS) return known;
    const level = Math.min(this.level(f), this.level(g));
    const low = this.and(this.branch(f, level, 0), this.branch(g, level, 0));
    const high = this.and(this.branch(f, level, 1), this.branch(g, level, 1));
    return this.remember(f, g, AND, this.node(this.order[level], low, high));
  }

  or(f: Edge, g: Edge): Edge {
    return this.and(f ^ 1, g ^ 1) ^ 1;
  }

  xor(f: Edge, g: Edge): Edge {
    const phase = (f ^ g) & 1;
    const a = Math.min(f, g) & ~1;
    const b = Math.max(f, g) & ~1;
    if (a === b) return phase;
    if (a === ZERO) return b ^ phase;
    const known = this.recall(a, b, XOR);
    if (known !== MISS) return known ^ phase;
    const level = Math.min(this.level(a), this.level(b));
    const low = this.xor(this.branch(a, level, 0), this.branch(b, level, 0));
    const high = this.xor(this.branch(a, level, 1), this.branch(b, level, 1));
    return this.remember(a, b, XOR, this.node(this.order[level], low, high)) ^ phase;
  }

  /** `f ? g : h`. */
  ite(f: Edge, g: Edge, h: Edge): Edge {
    if (f & 1) return this.ite(f ^ 1, h, g);
    if (f === ZERO || g === h) return h;
    if (this.lows[f >> 1] === ZERO && this.highs[f >> 1] === ONE) {
      const level = this.level(f);
      if (level < this.level(g) && level < this.level(h)) return this.node(this.top(f), h, g);
    }
    if (g <= ONE) return g === ONE ? this.or(f, h) : this.and(f ^ 1, h);
    if (h <= ONE) return h === ONE ? this.or(f ^ 1, g) : this.and(f, g);
    if (g === (h ^ 1)) return this.xor(f, h);
    if (h & 1) return this.ite(f, g ^ 1, h ^ 1) ^ 1;
    const known = this.recall(f, g, h);
    if (known !== MISS) return known;
    const level = Math.min(this.level(f), this.level(g), this.level(h));
    const low = this.ite(this.branch(f, level, 0), this.branch(g, level, 0), this.branch(h, level, 0));
    const high = this.ite(this.branch(f, level, 1), this.branch(g, level, 1), this.branch(h, level, 1));
    return this.remember(f, g, h, this.node(this.order[level], low, high));
  }

  /** Whether `g` is true wherever `f` is. It makes no nodes. */
  implies(f: Edge, g: Edge): boolean {
    if (f === ZERO || g === ONE || f === g) return true;
    if (f === ONE || g === ZERO || f === (g ^ 1)) return false;
    const known = this.recall(f, g, IMPLIES);
    if (known !== MISS) return known === ONE;
    const level = Math.min(this.level(f), this.level(g));
    const holds =
      this.implies(this.branch(f, level, 0), this.branch(g, level, 0)) &&
      this.implies(this.branch(f, level, 1), this.branch(g, level, 1));
    return this.remember(f, g, IMPLIES, holds ? ONE : ZERO) === ONE;
  }

  /** The number of inner nodes under all of `roots`. */
  size(...roots: Edge[]): number {
    const size = this.nodesOf(roots).length;
    this.meter.charge(size >> 2);
    return size;
  }

  override collect(roots: ArrayLike<Edge>): number[] {
    this.cache.fill(0);
    return super.collect(roots);
  }

  /** Looks in the computed table. `f` is never `ZERO`, which marks an empty entry. */
  recall(f: Edge, g: Edge, tag: number): Edge {
    const { cache } = this;
    const at = (hashOf(f, g, tag) << 2) & (cache.length - 1);
    return cache[at] === f && cache[at + 1] === g && cache[at + 2] === tag ? cache[at + 3] : MISS;
  }

  /** Caches a result and returns it. Every operation passes here once a step, so the limits are checked here. */
  remember(f: Edge, g: Edge, tag: number, result: Edge): Edge {
    this.meter.charge(1);
    if (this.nodeCount > this.nodeLimit) throw LIMIT_REACHED;
    const wanted = 4 * Math.min(this.capacity, MAX_CACHE_ENTRIES);
    if (this.cache.length < wanted) this.cache = new Int32Array(wanted);
    const { cache } = this;
    const at = (hashOf(f, g, tag) << 2) & (cache.length - 1);
    cache[at] = f;
    cache[at + 1] = g;
    cache[at + 2] = tag;
    cache[at + 3] = result;
    return result;
  }
}
