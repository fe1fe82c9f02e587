import { grown } from "../../util/int-vector.js";

/** A function: twice a BDD node, plus one if complemented. */
export type Edge = number & { readonly brand?: "Edge" };

export const ZERO: Edge = 0;
export const ONE: Edge = 1;

const FIRST_CAPACITY = 64;
const FREE = -1;

export function hashOf(a: number, b: number, c: number): number {
  const hash = (Math.imul(a, 0x9e3779b1) + Math.imul(b, 0x85ebca6b) + Math.imul(c, 0xc2b2ae35)) | 0;
  return hash ^ (hash >>> 15);
}

/**
 * The nodes of a BDD and their unique table. Node 0 is the constant, and a low edge is never complemented,
 * so a plain edge is a function that is 0 when all its variables are.
 */
export class NodeTable {
  /** The columns are replaced as the table grows: hold none across `node`. */
  variables: Int32Array = new Int32Array(FIRST_CAPACITY);
  lows: Int32Array = new Int32Array(FIRST_CAPACITY);
  highs: Int32Array = new Int32Array(FIRST_CAPACITY);
  /** Each variable's level, 0 at the top. The constant has a variable of its own, below all others. */
  readonly levels: Int32Array;
  /** The variable at each level. */
  readonly order: Int32Array;
  /** Nodes in use or not yet collected, without the constant. */
  nodeCount: number = 0;
  private masks: Int32Array = new Int32Array(FIRST_CAPACITY);
  /** The next node in the same bucket, or on the free list. */
  private links: Int32Array = new Int32Array(FIRST_CAPACITY);
  private buckets: Int32Array = new Int32Array(FIRST_CAPACITY);
  private visits: Int32Array = new Int32Array(FIRST_CAPACITY);
  private visit: number = 0;
  private end: number = 1;
  private firstFree: number = 0;

  constructor(readonly variableCount: number) {
    this.levels = new Int32Array(variableCount + 1);
    for (let variable = 0; variable <= variableCount; variable++) this.levels[variable] = variable;
    this.order = this.levels.slice();
    this.variables[0] = variableCount;
  }

  get capacity(): number {
    return this.variables.length;
  }

  top(f: Edge): number {
    return this.variables[f >> 1];
  }

  level(f: Edge): number {
    return this.levels[this.variables[f >> 1]];
  }

  low(f: Edge): Edge {
    return this.lows[f >> 1] ^ (f & 1);
  }

  high(f: Edge): Edge {
    return this.highs[f >> 1] ^ (f & 1);
  }

  /** The cofactor by the variable at `level`, which is not below the top of `f`. */
  branch(f: Edge, level: number, value: number): Edge {
    if (this.level(f) !== level) return f;
    return value ? this.high(f) : this.low(f);
  }

  /** The support as a set of bits, in a table of at most 32 variables. */
  mask(f: Edge): number {
    return this.masks[f >> 1];
  }

  variable(variable: number): Edge {
    return this.node(variable, ZERO, ONE);
  }

  /** The function `variable ? high : low`, for a variable above both. */
  node(variable: number, low: Edge, high: Edge): Edge {
    if (low === high) return low;
    const phase = low & 1;
    const plainLow = low ^ phase;
    const plainHigh = high ^ phase;
    const { variables, lows, highs, links, buckets } = this;
    let node = buckets[hashOf(variable, plainLow, plainHigh) & (buckets.length - 1)];
    for (; node !== 0; node = links[node]) {
      if (lows[node] === plainLow && highs[node] === plainHigh && variables[node] === variable) return 2 * node + phase;
    }
    node = this.allocate();
    this.masks[node] = (1 << variable) | this.masks[low >> 1] | this.masks[high >> 1];
    this.link(node, variable, plainLow, plainHigh);
    return 2 * node + phase;
  }

  /** The inner nodes under `roots`, each after its children. */
  nodesOf(roots: ArrayLike<Edge>): number[] {
    const found: number[] = [];
    this.visits[0] = ++this.visit;
    for (let index = 0; index < roots.length; index++) this.gather(roots[index] >> 1, found);
    return found;
  }

  /** Gives a node other contents for the same function. For reordering. */
  rewrite(node: number, variable: number, low: Edge, high: Edge): void {
    this.unlink(node);
    this.link(node, variable, low, high);
  }

  /** Frees a node that nothing reads. For reordering. */
  release(node: number): void {
    this.unlink(node);
    this.free(node);
  }

  /** Frees every node that `roots` do not reach, and returns those that are left. Other edges become invalid. */
  collect(roots: ArrayLike<Edge>): number[] {
    const live = this.nodesOf(roots);
    for (let node = this.end - 1; node > 0; node--) {
      if (this.visits[node] !== this.visit && this.variables[node] !== FREE) this.free(node);
    }
    this.buckets.fill(0);
    for (const node of live) this.link(node, this.variables[node], this.lows[node], this.highs[node]);
    return live;
  }

  private gather(node: number, found: number[]): void {
    if (this.visits[node] === this.visit) return;
    this.visits[node] = this.visit;
    this.gather(this.lows[node] >> 1, found);
    this.gather(this.highs[node] >> 1, found);
    found.push(node);
  }

  private allocate(): number {
    this.nodeCount++;
    const node = this.firstFree;
    if (node !== 0) {
      this.firstFree = this.links[node];
      return node;
    }
    if (this.end === this.capacity) this.grow();
    return this.end++;
  }

  private free(node: number): void {
    this.variables[node] = FREE;
    this.links[node] = this.firstFree;
    this.firstFree = node;
    this.nodeCount--;
  }

  private link(node: number, variable: number, low: Edge, high: Edge): void {
    const bucket = hashOf(variable, low, high) & (this.buckets.length - 1);
    this.variables[node] = variable;
    this.lows[node] = low;
    this.highs[node] = high;
    this.links[node] = this.buckets[bucket];
    this.buckets[bucket] = node;
  }

  private unlink(node: number): void {
    const { links, buckets } = this;
    const bucket = hashOf(this.variables[node], this.lows[node], this.highs[node]) & (buckets.length - 1);
    let before = buckets[bucket];
    if (before === node) {
      buckets[bucket] = links[node];
      return;
    }
    while (links[before] !== node) before = links[before];
    links[before] = links[node];
  }

  /** Called only when no node is free. */
  private grow(): void {
    const capacity = 4 * this.capacity;
    this.variables = grown(this.variables, capacity);
    this.lows = grown(this.lows, capacity);
    this.highs = grown(this.highs, capacity);
    this.masks = grown(this.masks, capacity);
    this.visits = grown(this.visits, capacity);
    this.links = new Int32Array(capacity);
    this.buckets = new Int32Array(capacity);
    for (let node = 1; node < this.end; node++)
      this.link(node, this.variables[node], this.lows[node], this.highs[node]);
  }
}
