/**
 * Conflict-driven search on an AIG itself, deciding only on the justification frontier (Zhang, Jiang and Mishchenko,
 * ICCAD 2021). A gate joins a query when it is first assigned, so a local question costs a local amount of work and
 * no clauses are loaded. Nothing is kept from one query to the next.
 */
import type { Aig } from "../aig/aig.js";
import type { Literal, NodeId } from "../aig/literal.js";
import { IntVector } from "../util/int-vector.js";
import { MaxHeap } from "../util/max-heap.js";
import type { Verdict } from "./verdict.js";

const NONE = -1;
/** In place of a first reason literal: the second is then a learnt clause. */
const BY_CLAUSE = -2;
/** A learnt clause is its length, the next watcher for each of its first two literals, and its literals. */
const CLAUSE_HEAD = 3;
/** Queries are short, so recent conflicts count for much more than in a general solver. */
const ACTIVITY_GROWTH = 1.08;
const MAX_ACTIVITY = 1e100;
/** Until conflicts tell otherwise, the gates nearest the question are justified first. */
const DISTANCE_WEIGHT = 1e-9;
const RESTART_CONFLICTS = 128;
/** In a deep cone one conflict can cost thousands of assignments, so a query's limit bounds those too. */
const WORK_PER_CONFLICT = 200;

export class CircuitSolver {
  /** After a satisfiable query: input literals that are enough to satisfy it. */
  readonly model: IntVector = new IntVector();
  /** Assignments made by all queries so far: a measure of work that does not depend on the machine. */
  work: number = 0;

  /** By literal: 1 true, −1 false, 0 open. */
  private values!: Int8Array;
  private levels!: Int32Array;
  /** By node: the one or two false literals that forced it. */
  private reasons!: Int32Array;
  /** The query that last met each node; the columns below hold only for those of this query. */
  private stamps!: Int32Array;
  /** Gates between the node and the question, along the path by which it was met. */
  private distances!: Int32Array;
  private joined!: Uint8Array;
  private firstReader!: Int32Array;
  /** By fanin edge, 2 × gate + pin. */
  private nextReader!: Int32Array;
  private firstWatcher!: Int32Array;
  private activities!: Float64Array;
  private seen!: Uint8Array;
  private frontier!: MaxHeap;
  private capacity: number = 0;
  private query: number = 0;
  private bump: number = 1.5;
  private propagated: number = 0;
  private readonly trail: IntVector = new IntVector();
  /** For each level, the lengths of `trail` and `justified` when it began. */
  private readonly marks: IntVector = new IntVector();
  /** Gates taken off the frontier, to be put back when their level is undone. */
  private readonly justified: IntVector = new IntVector();
  private readonly clauses: IntVector = new IntVector();
  /** False literals: the conflict, then each reason in turn. */
  private readonly antecedent: IntVector = new IntVector();
  private readonly learnt: IntVector = new IntVector();

  constructor(private readonly aig: Aig) {}

  /** Can `a` and `b` both be true? */
  solve(a: Literal, b: Literal, maxConflicts: number): Verdict {
    if (this.aig.size > this.capacity) this.allocate(2 * this.aig.size);
    this.query++;
    this.bump = 1;
    const verdict = this.assume(a) && this.assume(b) ? this.search(maxConflicts) : "unsatisfiable";
    this.model.clear();
    while (this.trail.length > 0) {
      const literal = this.trail.pop();
      if (!this.aig.isAnd(literal >> 1)) this.model.push(literal);
      this.values[literal] = this.values[literal ^ 1] = 0;
    }
    this.propagated = this.marks.length = this.justified.length = this.clauses.length = 0;
    this.frontier.clear();
    return verdict;
  }

  /** Can `a` and `b` differ? */
  distinguish(a: Literal, b: Literal, maxConflicts: number): Verdict {
    const verdict = a === b ? "unsatisfiable" : this.solve(a, b ^ 1, maxConflicts);
    return verdict === "unsatisfiable" && a !== b ? this.solve(a ^ 1, b, maxConflicts) : verdict;
  }

  private allocate(nodes: number): void {
    this.capacity = nodes;
    this.values = new Int8Array(2 * nodes);
    this.values.set([-1, 1]);
    this.levels = new Int32Array(nodes);
    this.reasons = new Int32Array(2 * nodes);
    this.stamps = new Int32Array(nodes);
    this.distances = new Int32Array(nodes);
    this.joined = new Uint8Array(nodes);
    this.firstReader = new Int32Array(nodes);
    this.nextReader = new Int32Array(2 * nodes);
    this.firstWatcher = new Int32Array(2 * nodes);
    this.activities = new Float64Array(nodes);
    this.seen = new Uint8Array(nodes);
    this.frontier = new MaxHeap(nodes);
  }

  private meet(node: NodeId, distance: number): void {
    if (this.stamps[node] === this.query) return;
    this.stamps[node] = this.query;
    this.distances[node] = distance;
    this.joined[node] = this.activities[node] = 0;
    this.firstReader[node] = this.firstWatcher[2 * node] = this.firstWatcher[2 * node + 1] = NONE;
  }

  private assume(literal: Literal): boolean {
    this.meet(literal >> 1, 0);
    if (this.values[literal] === 0) this.assign(literal, NONE, NONE);
    return this.values[literal] > 0;
  }

  private assign(literal: Literal, first: number, second: number): void {
    this.values[literal] = 1;
    this.values[literal ^ 1] = -1;
    this.levels[literal >> 1] = this.marks.length >> 1;
    this.reasons[literal & ~1] = first;
    this.reasons[literal | 1] = second;
    this.trail.push(literal);
  }

  /** Makes `literal` true because `first` and `second` are false. Says whether that was possible. */
  private imply(literal: Literal, first: Literal, second: Literal): boolean {
    const value = this.values[literal];
    if (value === 0) this.assign(literal, first, second);
    if (value >= 0) return true;
    this.antecedent.clear();
    this.antecedent.push(literal);
    this.antecedent.push(first);
    if (second !== NONE) this.antecedent.push(second);
    return false;
  }

  private search(maxConflicts: number): Verdict {
    const maxWork = this.work + WORK_PER_CONFLICT * maxConflicts;
    for (let conflicts = 0; ; ) {
      if (this.propagate()) {
        if (!this.decide()) return "satisfiable";
        if (this.work > maxWork) return "unknown";
      } else if (this.marks.length === 0) {
        return "unsatisfiable";
      } else if (++conflicts > maxConflicts) {
        return "unknown";
      } else {
        this.learn();
        if (conflicts % RESTART_CONFLICTS === 0) this.backtrack(0);
      }
    }
  }

  private propagate(): boolean {
    const { values, nextReader } = this;
    const { fanin0, fanin1, firstAnd } = this.aig;
    while (this.propagated < this.trail.length) {
      const literal = this.trail.data[this.propagated++];
      const node = literal >> 1;
      this.work++;
      if (node >= firstAnd && !this.propagateGate(literal)) return false;
      for (let edge = this.firstReader[node]; edge !== NONE; edge = nextReader[edge]) {
        const gate = edge & ~1;
        const own = edge & 1 ? fanin1[edge >> 1] : fanin0[edge >> 1];
        const other = edge & 1 ? fanin0[edge >> 1] : fanin1[edge >> 1];
        if (own !== literal) {
          if (!this.imply(gate ^ 1, own, NONE)) return false;
        } else if (values[other] > 0) {
          if (!this.imply(gate, own ^ 1, other ^ 1)) return false;
        } else if (values[gate] < 0 && values[other] === 0) {
          this.assign(other ^ 1, gate, own ^ 1);
        }
      }
      if (this.firstWatcher[literal ^ 1] !== NONE && !this.propagateClauses(literal ^ 1)) return false;
    }
    return true;
  }

  private propagateGate(literal: Literal): boolean {
    const node = literal >> 1;
    const a = this.aig.fanin0[node];
    const b = this.aig.fanin1[node];
    if (!this.joined[node]) {
      this.joined[node] = 1;
      this.addReader(a >> 1, 2 * node);
      this.addReader(b >> 1, 2 * node + 1);
    }
    if ((literal & 1) === 0) return this.imply(a, literal ^ 1, NONE) && this.imply(b, literal ^ 1, NONE);
    if (this.values[a] < 0 || this.values[b] < 0) return true;
    if (this.values[a] > 0) return this.imply(b ^ 1, literal ^ 1, a ^ 1);
    if (this.values[b] > 0) return this.imply(a ^ 1, literal ^ 1, b ^ 1);
    this.addToFrontier(node);
    return true;
  }

  private addReader(node: NodeId, edge: number): void {
    this.meet(node, this.distances[edge >> 1] + 1);
    this.nextReader[edge] = this.firstReader[node];
    this.firstReader[node] = edge;
  }

  private addToFrontier(gate: NodeId): void {
    const a = this.activities[this.aig.fanin0[gate] >> 1];
    const b = this.activities[this.aig.fanin1[gate] >> 1];
    this.frontier.raise(gate, Math.max(a, b) - DISTANCE_WEIGHT * this.distances[gate]);
  }

  private propagateClauses(falsified: Literal): boolean {
    const { values, firstWatcher } = this;
    const data = this.clauses.data;
    let link = NONE;
    for (let clause = firstWatcher[falsified]; clause !== NONE; ) {
      const literals = clause + CLAUSE_HEAD;
      const side = data[literals] === falsified ? 0 : 1;
      const other = data[literals + 1 - side];
      const next = data[clause + 1 + side];
      const end = literals + data[clause];
      let open = values[other] > 0 ? end : literals + 2;
      while (open < end && values[data[open]] < 0) open++;
      if (open < end) {
        const watched = data[open];
        data[open] = falsified;
        data[literals + side] = watched;
        if (link === NONE) firstWatcher[falsified] = next;
        else data[link] = next;
        data[clause + 1 + side] = firstWatcher[watched];
        firstWatcher[watched] = clause;
      } else {
        if (values[other] < 0) {
          this.readClause(clause, NONE);
          return false;
        }
        if (values[other] === 0) this.assign(other, BY_CLAUSE, clause);
        link = clause + 1 + side;
      }
      clause = next;
    }
    return true;
  }

  private readClause(clause: number, without: NodeId): void {
    const data = this.clauses.data;
    this.antecedent.clear();
    for (let at = clause + CLAUSE_HEAD, end = at + data[clause]; at < end; at++) {
      if (data[at] >> 1 !== without) this.antecedent.push(data[at]);
    }
  }

  private readReason(node: NodeId): void {
    const first = this.reasons[2 * node];
    const second = this.reasons[2 * node + 1];
    if (first === BY_CLAUSE) {
      this.readClause(second, node);
      return;
    }
    this.antecedent.clear();
    this.antecedent.push(first);
    if (second !== NONE) this.antecedent.push(second);
  }

  /** Makes a fanin of some unjustified gate false. Says whether there was one. */
  private decide(): boolean {
    const { values, activities } = this;
    while (this.frontier.size > 0) {
      const gate = this.frontier.pop();
      if (values[2 * gate] >= 0) continue;
      const a = this.aig.fanin0[gate];
      const b = this.aig.fanin1[gate];
      const open = values[a] >= 0 && values[b] >= 0;
      if (open) {
        this.marks.push(this.trail.length);
        this.marks.push(this.justified.length);
        this.assign((activities[b >> 1] > activities[a >> 1] ? b : a) ^ 1, NONE, NONE);
      }
      this.justified.push(gate);
      if (open) return true;
    }
    return false;
  }

  private backtrack(level: number): void {
    if (2 * level >= this.marks.length) return;
    const kept = this.marks.data[2 * level];
    while (this.trail.length > kept) {
      const literal = this.trail.pop();
      this.values[literal] = this.values[literal ^ 1] = 0;
    }
    while (this.justified.length > this.marks.data[2 * level + 1]) {
      const gate = this.justified.pop();
      if (this.values[2 * gate] < 0) this.addToFrontier(gate);
    }
    this.propagated = kept;
    this.marks.length = 2 * level;
  }

  private raiseActivity(node: NodeId): void {
    this.activities[node] += this.bump;
    for (let edge = this.firstReader[node]; edge !== NONE; edge = this.nextReader[edge]) {
      if (this.frontier.has(edge >> 1)) this.frontier.raise(edge >> 1, this.activities[node]);
    }
  }

  /** Resolves the conflict back to the first unique implication point, jumps back, and asserts the clause. */
  private learn(): void {
    const { seen, levels, learnt, antecedent } = this;
    const level = this.marks.length >> 1;
    learnt.length = 1;
    for (let open = 0, at = this.trail.length; ; ) {
      for (let index = 0; index < antecedent.length; index++) {
        const node = antecedent.data[index] >> 1;
        if (seen[node] || levels[node] === 0) continue;
        seen[node] = 1;
        this.raiseActivity(node);
        if (levels[node] === level) open++;
        else learnt.push(antecedent.data[index]);
      }
      do at--;
      while (!seen[this.trail.data[at] >> 1]);
      learnt.data[0] = this.trail.data[at] ^ 1;
      seen[learnt.data[0] >> 1] = 0;
      if (--open === 0) break;
      this.readReason(learnt.data[0] >> 1);
    }
    this.minimise();
    if (this.bump < MAX_ACTIVITY) this.bump *= ACTIVITY_GROWTH;
    this.assertLearnt();
  }

  /** Drops the literals that the others force, and clears `seen`. */
  private minimise(): void {
    const { seen, levels, learnt, antecedent } = this;
    let kept = 1;
    for (let index = 1; index < learnt.length; index++) {
      const literal = learnt.data[index];
      let needed = this.reasons[literal & ~1] === NONE;
      if (!needed) this.readReason(literal >> 1);
      for (let at = 0; !needed && at < antecedent.length; at++) {
        needed = !seen[antecedent.data[at] >> 1] && levels[antecedent.data[at] >> 1] > 0;
      }
      if (!needed) continue;
      learnt.data[index] = learnt.data[kept];
      learnt.data[kept++] = literal;
    }
    for (let index = 1; index < learnt.length; index++) seen[learnt.data[index] >> 1] = 0;
    learnt.length = kept;
  }

  private assertLearnt(): void {
    const { levels, clauses, firstWatcher } = this;
    const { data, length } = this.learnt;
    for (let index = 2; index < length; index++) {
      const literal = data[index];
      if (levels[literal >> 1] <= levels[data[1] >> 1]) continue;
      data[index] = data[1];
      data[1] = literal;
    }
    this.backtrack(length > 1 ? levels[data[1] >> 1] : 0);
    if (length === 1) {
      this.assign(data[0], NONE, NONE);
      return;
    }
    const clause = clauses.length;
    clauses.push(length);
    clauses.push(firstWatcher[data[0]]);
    clauses.push(firstWatcher[data[1]]);
    for (let index = 0; index < length; index++) clauses.push(data[index]);
    firstWatcher[data[0]] = firstWatcher[data[1]] = clause;
    this.assign(data[0], BY_CLAUSE, clause);
  }
}
