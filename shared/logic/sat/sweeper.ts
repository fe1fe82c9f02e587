/** SAT sweeping (Kuehlmann, ICCAD 2004): a graph in which each new node is merged with an older, proved equal one. */

import { grown, IntVector } from "../../util/int-vector.js";
import { Aig } from "../aig/aig.js";
import { type Literal, type NodeId, TRUE, translate } from "../aig/literal.js";
import { liveNodes } from "../aig/traverse.js";
import type { Patterns } from "../simulation/patterns.js";
import { VECTOR_WORDS } from "../simulation/simulator.js";
import { GuidedSolver } from "./guided-solver.js";
import type { Verdict } from "./verdict.js";

const NONE = -1;
/** In nodes. Most guesses are wrong at the start, before the patterns have learnt anything. */
const FIRST_CREDIT = 2000;
const CONFLICTS_IN_DEBT = 3;
/** Each output of a wide decoder looks constant and takes a model to refute, which would make the time quadratic. */
const REVISITS_PER_NODE = 1000;
/** Each refuted guess sharpens the patterns, so a node that is still unmatched after this many has no twin. */
const MAX_GUESSES = 12;

export interface SweepOptions {
  patterns: Patterns;
  /** For each query. */
  maxConflicts: number;
  /** If set, the solver's work is held to about this much a node: while it is in debt, only the easiest pairs merge. */
  workPerNode?: number;
  expectedAnds: number;
  /** Asked when the circuit solver gives up on a pair. */
  fallback?: (a: Literal, b: Literal) => Verdict;
}

export class Sweeper {
  readonly aig: Aig;
  readonly guide: GuidedSolver;
  /** The nodes that were merged away, each followed by the literal that it equals. */
  readonly merges: IntVector = new IntVector();
  /** By node: the literal that stands for it, or −1 while it has not been looked at. */
  standIns: Int32Array;
  /** Lists of nodes, oldest first, by a hash of their patterns. It leaves out the open vector, since that changes. */
  private readonly buckets: Int32Array;
  private readonly lastInBucket: Int32Array;
  private nextInBucket: Int32Array;
  private hashedAround: number;

  constructor(
    inputCount: number,
    private readonly options: SweepOptions,
  ) {
    const nodes = inputCount + 1 + options.expectedAnds;
    this.aig = new Aig(inputCount, options.expectedAnds);
    this.guide = new GuidedSolver(this.aig, options.patterns, options.expectedAnds);
    this.standIns = new Int32Array(nodes).fill(NONE);
    this.buckets = new Int32Array(1 << (32 - Math.clz32(nodes))).fill(NONE);
    this.lastInBucket = new Int32Array(this.buckets.length);
    this.nextInBucket = new Int32Array(nodes);
    this.hashedAround = options.patterns.open;
    for (let node = 0; node <= inputCount; node++) this.admit(node);
  }

  /**
   * Adds the live logic of a graph on the same inputs, sweeping each node, and returns each node's literal here.
   * `twins` may give a node a literal here that the caller has proved equal to it; the other nodes are then not swept.
   */
  add(source: Aig, twins?: Int32Array): Int32Array {
    const live = liveNodes(source);
    const copies = new Int32Array(source.size);
    for (let node = 0; node < source.firstAnd; node++) copies[node] = 2 * node;
    for (let node = source.firstAnd; node < source.size; node++) {
      if (!live[node]) continue;
      const copy = this.aig.and(translate(copies, source.fanin0[node]), translate(copies, source.fanin1[node]));
      const twin = twins ? twins[node] : NONE;
      this.catchUp();
      if (twin !== NONE && this.standIns[copy >> 1] === NONE) this.merge(copy >> 1, twin ^ (copy & 1));
      if (twins && this.standIns[copy >> 1] === NONE) this.admit(copy >> 1);
      copies[node] = twin === NONE ? this.reduce(copy) : twin;
    }
    return copies;
  }

  and(a: Literal, b: Literal): Literal {
    return this.reduce(this.aig.and(a, b));
  }

  /** Lets later nodes merge with all that are in the graph now, without comparing these among themselves. */
  admitAll(): void {
    this.catchUp();
    for (let node = this.aig.firstAnd; node < this.aig.size; node++) if (this.standIns[node] === NONE) this.admit(node);
  }

  /** The literal that stands for one of this graph's: an older one if they are proved equal, else itself. */
  reduce(literal: Literal): Literal {
    const node = literal >> 1;
    this.catchUp();
    for (let guess = 0; this.standIns[node] === NONE; guess++) {
      const twin = guess < MAX_GUESSES ? this.firstAlike(node) : NONE;
      const verdict =
        twin === NONE || (twin <= TRUE && this.hasTooManyModels()) ? "unknown" : this.distinguish(2 * node, twin);
      if (verdict === "unknown") this.admit(node);
      if (verdict === "unsatisfiable") this.merge(node, twin);
    }
    return translate(this.standIns, literal);
  }

  private hasTooManyModels(): boolean {
    const allowance = REVISITS_PER_NODE * (this.aig.andCount + FIRST_CREDIT);
    return this.options.workPerNode !== undefined && this.guide.revisited > allowance;
  }

  private merge(node: NodeId, twin: Literal): void {
    this.standIns[node] = twin;
    this.merges.push(node);
    this.merges.push(twin);
  }

  private distinguish(a: Literal, b: Literal): Verdict {
    const { maxConflicts, workPerNode, fallback } = this.options;
    const inDebt =
      workPerNode !== undefined && this.guide.solver.work > workPerNode * (this.aig.andCount + FIRST_CREDIT);
    let verdict = this.guide.distinguish(a, b, inDebt ? CONFLICTS_IN_DEBT : maxConflicts);
    if (verdict === "unknown" && fallback) verdict = fallback(a, b);
    this.catchUp();
    return verdict;
  }

  private catchUp(): void {
    const known = this.standIns.length;
    if (this.aig.size > known) {
      this.standIns = grown(this.standIns, this.aig.size).fill(NONE, known);
      this.nextInBucket = grown(this.nextInBucket, this.aig.size);
    }
    this.guide.simulator.extend();
    if (this.hashedAround === this.options.patterns.open) return;
    this.hashedAround = this.options.patterns.open;
    this.buckets.fill(NONE);
    for (let node = 0; node < this.aig.size; node++) if (this.standIns[node] === 2 * node) this.admit(node);
  }

  private admit(node: NodeId): void {
    const bucket = this.bucketOf(node);
    this.standIns[node] = 2 * node;
    if (this.buckets[bucket] === NONE) this.buckets[bucket] = node;
    else this.nextInBucket[this.lastInBucket[bucket]] = node;
    this.nextInBucket[node] = NONE;
    this.lastInBucket[bucket] = node;
  }

  private bucketOf(node: NodeId): number {
    const { rows, words } = this.guide.simulator;
    const row = node * words;
    const flip = -(rows[row] & 1);
    let hash = 0;
    for (let word = 0; word < words; word++) {
      if (word === this.hashedAround) word += VECTOR_WORDS - 1;
      else hash = Math.imul((hash >>> 15) ^ hash ^ rows[row + word] ^ flip, 0x9e3779b1);
    }
    return (hash ^ (hash >>> 16)) & (this.buckets.length - 1);
  }

  /** The oldest literal that agrees with the node on every pattern. */
  private firstAlike(node: NodeId): Literal {
    const { rows, words } = this.guide.simulator;
    const row = node * words;
    for (let other = this.buckets[this.bucketOf(node)]; other !== NONE; other = this.nextInBucket[other]) {
      const otherRow = other * words;
      const flip = -((rows[row] ^ rows[otherRow]) & 1);
      // Nodes in one bucket mostly differ in the open vector, so the comparison starts there.
      let word = this.hashedAround;
      while (word < words && rows[row + word] === (rows[otherRow + word] ^ flip)) word++;
      if (word < words) continue;
      for (word = 0; word < this.hashedAround && rows[row + word] === (rows[otherRow + word] ^ flip); ) word++;
      if (word === this.hashedAround) return 2 * other - flip;
    }
    return NONE;
  }
}
