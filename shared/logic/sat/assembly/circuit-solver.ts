/**
 * AssemblyScript. Conflict-driven search on an AIG itself, deciding only on the justification frontier (Zhang, Jiang
 * and Mishchenko, ICCAD 2021). A gate joins a query when it is first assigned, so a local question costs a local amount
 * of work and no clauses are loaded. Nothing is kept from one query to the next.
 */

import { allocateZeros } from "../../../util/assembly/arena";
import { Ints, ints, Vector } from "../../../util/assembly/ints";
import { Gates, Literal, NONE, NodeId } from "../../aig/assembly/aig";
import { Frontier, Variables, variablesFor } from "./records";

/** In the order of `VERDICTS`. */
export enum Verdict {
  Satisfiable = 0,
  Unsatisfiable = 1,
  Unknown = 2,
}

/** In place of a first reason literal: the second is then a learnt clause. */
const BY_CLAUSE: i32 = -2;
/** A learnt clause is its length, the next watcher for each of its first two literals, and its literals. */
const CLAUSE_HEAD: i32 = 3;
/** Queries are short, so recent conflicts count for much more than in a general solver. */
const ACTIVITY_GROWTH: f64 = 1.08;
const MAX_ACTIVITY: f64 = 1e100;
/** Until conflicts tell otherwise, the gates nearest the question are justified first. */
const DISTANCE_WEIGHT: f64 = 1e-9;
const RESTART_CONFLICTS: i32 = 128;
/** In a deep cone one conflict can cost thousands of assignments, so a query's limit bounds those too. */
const WORK_PER_CONFLICT: i64 = 200;
/** The values of a node's two literals, as two bytes. */
const PLAIN_TRUE: u16 = 0xff01;
const PLAIN_FALSE: u16 = 0x01ff;

@unmanaged
export class CircuitSolver {
  /** After a satisfiable query: input literals that are enough to satisfy it. */
  readonly model: Vector;
  /** Assignments made by all queries so far: a measure of work that does not depend on the machine. */
  work: i64 = 0;

  /** A byte a literal: 1 true, −1 false, 0 open. */
  private values: usize = 0;
  private variables!: Variables;
  private frontier!: Frontier;
  private trail!: Ints;
  private assigned: i32 = 0;
  private propagated: i32 = 0;
  private capacity: i32 = 0;
  private query: u32 = 0;
  private bump: f64 = 1;
  private level: i32 = 0;
  /** For each level, the lengths of `trail` and `justified` when it began. */
  private marks!: Ints;
  /** Gates taken off the frontier, to be put back when their level is undone. */
  private readonly justified: Vector = new Vector();
  private readonly clauses: Vector = new Vector();
  /** False literals: the conflict, then each reason in turn. */
  private readonly antecedent: Vector = new Vector();
  private readonly learnt: Vector = new Vector();

  /** The graph may change between queries. */
  constructor(private readonly gates: Gates) {
    this.model = new Vector(gates.firstAnd);
  }

  /** Can `a` and `b` both be true? */
  solve(a: Literal, b: Literal, maxConflicts: i32): Verdict {
    if (this.gates.size > this.capacity || this.query === u32.MAX_VALUE) this.allocate();
    this.query++;
    this.bump = 1;
    const verdict = this.assume(a) && this.assume(b) ? this.search(maxConflicts) : Verdict.Unsatisfiable;
    this.model.clear();
    for (let at = this.assigned - 1; at >= 0 && verdict === Verdict.Satisfiable; at--) {
      if (!this.gates.isAnd(this.trail[at] >> 1)) this.model.push(this.trail[at]);
    }
    this.unassign(0);
    this.level = 0;
    this.justified.clear();
    this.clauses.clear();
    this.frontier.clear();
    return verdict;
  }

  /** Can `a` and `b` differ? */
  distinguish(a: Literal, b: Literal, maxConflicts: i32): Verdict {
    if (a === b) return Verdict.Unsatisfiable;
    const verdict = this.solve(a, b ^ 1, maxConflicts);
    return verdict === Verdict.Unsatisfiable ? this.solve(a ^ 1, b, maxConflicts) : verdict;
  }

  private allocate(): void {
    const nodes = this.gates.size + (this.gates.size >> 1);
    this.capacity = nodes;
    this.query = 0;
    this.values = allocateZeros(nodes, 2);
    store<u16>(this.values, PLAIN_FALSE);
    this.variables = variablesFor(nodes);
    this.frontier = new Frontier(this.variables, nodes);
    this.trail = ints(nodes);
    this.marks = ints(2 * nodes);
  }

  @inline private value(literal: Literal): i32 {
    return load<i8>(this.values + usize(literal));
  }

  @inline private meet(node: NodeId, distance: i32): void {
    const variable = this.variables[node];
    if (variable.stamp === this.query) return;
    variable.stamp = this.query;
    variable.distance = distance;
    variable.joined = false;
    variable.activity = 0;
    variable.firstFanout = NONE;
    variable.firstWatcher0 = NONE;
    variable.firstWatcher1 = NONE;
  }

  private assume(literal: Literal): bool {
    this.meet(literal >> 1, 0);
    if (this.value(literal) === 0) this.assign(literal, NONE, NONE);
    return this.value(literal) > 0;
  }

  @inline private assign(literal: Literal, first: i32, second: i32): void {
    store<u16>(this.values + usize(literal & ~1), select(PLAIN_FALSE, PLAIN_TRUE, literal & 1));
    const variable = this.variables[literal >> 1];
    variable.level = this.level;
    variable.reason0 = first;
    variable.reason1 = second;
    this.trail[this.assigned] = literal;
    this.assigned++;
  }

  private unassign(kept: i32): void {
    const values = this.values;
    const trail = this.trail;
    for (let at = kept, end = this.assigned; at < end; at++) store<u16>(values + usize(trail[at] & ~1), 0);
    this.assigned = kept;
    this.propagated = kept;
  }

  /** Makes `literal` true because `first` and `second` are false. Says whether that was possible. */
  @inline private imply(literal: Literal, first: Literal, second: Literal): bool {
    const value = this.value(literal);
    if (value === 0) this.assign(literal, first, second);
    else if (value < 0) this.readGate(literal, first, second);
    return value >= 0;
  }

  private search(maxConflicts: i32): Verdict {
    const maxWork = this.work + WORK_PER_CONFLICT * maxConflicts;
    for (let conflicts = 0; conflicts <= maxConflicts; ) {
      if (this.propagate()) {
        if (!this.decide()) return Verdict.Satisfiable;
        if (this.work > maxWork) break;
      } else if (this.level === 0) {
        return Verdict.Unsatisfiable;
      } else if (++conflicts <= maxConflicts) {
        this.learn();
        if (conflicts % RESTART_CONFLICTS === 0) this.backtrack(0);
      }
    }
    return Verdict.Unknown;
  }

  private propagate(): bool {
    const variables = this.variables;
    const fanins = this.gates.fanins;
    const firstAnd = this.gates.firstAnd;
    while (this.propagated < this.assigned) {
      const literal = this.trail[this.propagated];
      this.propagated++;
      this.work++;
      if (literal >> 1 >= firstAnd && !this.propagateGate(literal, fanins[literal & ~1], fanins[literal | 1])) {
        return false;
      }
      for (let edge = variables[literal >> 1].firstFanout; edge !== NONE; edge = variables.nextFanout(edge)) {
        const gate = edge & ~1;
        const own = fanins[edge];
        const other = fanins[edge ^ 1];
        if (own !== literal) {
          if (!this.imply(gate ^ 1, own, NONE)) return false;
        } else if (this.value(other) > 0) {
          if (!this.imply(gate, own ^ 1, other ^ 1)) return false;
        } else if (this.value(gate) < 0 && this.value(other) === 0) {
          this.assign(other ^ 1, gate, own ^ 1);
        }
      }
      if (variables.firstWatcher(literal ^ 1) !== NONE && !this.propagateClauses(literal ^ 1)) return false;
    }
    return true;
  }

  @inline private propagateGate(literal: Literal, a: Literal, b: Literal): bool {
    const gate = this.variables[literal >> 1];
    if (!gate.joined) {
      gate.joined = true;
      gate.nextFanout0 = this.addFanout(a >> 1, literal & ~1, gate.distance + 1);
      gate.nextFanout1 = this.addFanout(b >> 1, literal | 1, gate.distance + 1);
    }
    if ((literal & 1) === 0) return this.imply(a, literal ^ 1, NONE) && this.imply(b, literal ^ 1, NONE);
    if ((this.value(a) | this.value(b)) < 0) return true;
    if (this.value(a) > 0) return this.imply(b ^ 1, literal ^ 1, a ^ 1);
    if (this.value(b) > 0) return this.imply(a ^ 1, literal ^ 1, b ^ 1);
    this.addToFrontier(literal >> 1);
    return true;
  }

  /** Returns the fanout that was first before. */
  @inline private addFanout(node: NodeId, edge: i32, distance: i32): i32 {
    this.meet(node, distance);
    const next = this.variables[node].firstFanout;
    this.variables[node].firstFanout = edge;
    return next;
  }

  private addToFrontier(gate: NodeId): void {
    const a = this.variables[this.gates.fanin0(gate) >> 1].activity;
    const b = this.variables[this.gates.fanin1(gate) >> 1].activity;
    this.frontier.raise(gate, select(a, b, a > b) - DISTANCE_WEIGHT * f64(this.variables[gate].distance));
  }

  private propagateClauses(falsified: Literal): bool {
    const variables = this.variables;
    const data = this.clauses.data;
    let link = NONE;
    for (let clause = variables.firstWatcher(falsified); clause !== NONE; ) {
      const literals = clause + CLAUSE_HEAD;
      const side = i32(data[literals] !== falsified);
      const other = data[literals + 1 - side];
      const next = data[clause + 1 + side];
      const end = literals + data[clause];
      let open = this.value(other) > 0 ? end : literals + 2;
      while (open < end && this.value(data[open]) < 0) open++;
      if (open < end) {
        const watched = data[open];
        data[open] = falsified;
        data[literals + side] = watched;
        if (link === NONE) variables.setFirstWatcher(falsified, next);
        else data[link] = next;
        data[clause + 1 + side] = variables.firstWatcher(watched);
        variables.setFirstWatcher(watched, clause);
      } else {
        if (this.value(other) < 0) {
          this.readClause(clause, NONE);
          return false;
        }
        if (this.value(other) === 0) this.assign(other, BY_CLAUSE, clause);
        link = clause + 1 + side;
      }
      clause = next;
    }
    return true;
  }

  private readClause(clause: i32, without: NodeId): void {
    const data = this.clauses.data;
    this.antecedent.clear();
    for (let at = clause + CLAUSE_HEAD, end = at + data[clause]; at < end; at++) {
      if (data[at] >> 1 !== without) this.antecedent.push(data[at]);
    }
  }

  /** Only the last literals may be NONE. */
  private readGate(first: Literal, second: Literal, third: Literal): void {
    const antecedent = this.antecedent;
    antecedent[0] = first;
    antecedent[1] = second;
    antecedent[2] = third;
    antecedent.length = 1 + i32(second !== NONE) + i32(third !== NONE);
  }

  @inline private readReason(node: NodeId): void {
    const variable = this.variables[node];
    if (variable.reason0 === BY_CLAUSE) this.readClause(variable.reason1, node);
    else this.readGate(variable.reason0, variable.reason1, NONE);
  }

  /** Makes a fanin of some unjustified gate false. Says whether there was one. */
  private decide(): bool {
    while (this.frontier.size > 0) {
      const gate = this.frontier.pop();
      if (this.value(2 * gate) >= 0) continue;
      const a = this.gates.fanin0(gate);
      const b = this.gates.fanin1(gate);
      const open = (this.value(a) | this.value(b)) >= 0;
      if (open) {
        this.marks[2 * this.level] = this.assigned;
        this.marks[2 * this.level + 1] = this.justified.length;
        this.level++;
        this.assign(select(b, a, this.variables[b >> 1].activity > this.variables[a >> 1].activity) ^ 1, NONE, NONE);
      }
      this.justified.push(gate);
      if (open) return true;
    }
    return false;
  }

  private backtrack(level: i32): void {
    if (level >= this.level) return;
    this.unassign(this.marks[2 * level]);
    while (this.justified.length > this.marks[2 * level + 1]) {
      const gate = this.justified.pop();
      if (this.value(2 * gate) < 0) this.addToFrontier(gate);
    }
    this.level = level;
  }

  private raiseActivity(node: NodeId): void {
    const variables = this.variables;
    const variable = variables[node];
    variable.activity += this.bump;
    for (let edge = variable.firstFanout; edge !== NONE; edge = variables.nextFanout(edge)) {
      if (variables[edge >> 1].place !== 0) this.frontier.raise(edge >> 1, variable.activity);
    }
  }

  /** Resolves the conflict back to the first unique implication point, jumps back, and asserts the clause. */
  private learn(): void {
    const variables = this.variables;
    const learnt = this.learnt;
    const antecedent = this.antecedent;
    learnt.length = 1;
    for (let open = 0, at = this.assigned; ; ) {
      for (let index = 0; index < antecedent.length; index++) {
        const literal = antecedent[index];
        const variable = variables[literal >> 1];
        if (variable.seen || variable.level === 0) continue;
        variable.seen = true;
        this.raiseActivity(literal >> 1);
        if (variable.level === this.level) open++;
        else learnt.push(literal);
      }
      do at--;
      while (!variables[this.trail[at] >> 1].seen);
      learnt[0] = this.trail[at] ^ 1;
      variables[learnt[0] >> 1].seen = false;
      if (--open === 0) break;
      this.readReason(learnt[0] >> 1);
    }
    this.minimise();
    if (this.bump < MAX_ACTIVITY) this.bump *= ACTIVITY_GROWTH;
    this.assertLearnt();
  }

  /** Drops the literals that the others force, and clears `seen`. */
  private minimise(): void {
    const variables = this.variables;
    const learnt = this.learnt;
    const antecedent = this.antecedent;
    let kept = 1;
    for (let index = 1; index < learnt.length; index++) {
      const literal = learnt[index];
      let needed = variables[literal >> 1].reason0 === NONE;
      if (!needed) this.readReason(literal >> 1);
      for (let at = 0; !needed && at < antecedent.length; at++) {
        const cause = variables[antecedent[at] >> 1];
        needed = !cause.seen && cause.level > 0;
      }
      if (!needed) continue;
      learnt[index] = learnt[kept];
      learnt[kept] = literal;
      kept++;
    }
    for (let index = 1; index < learnt.length; index++) variables[learnt[index] >> 1].seen = false;
    learnt.length = kept;
  }

  private assertLearnt(): void {
    const variables = this.variables;
    const clauses = this.clauses;
    const data = this.learnt.data;
    const length = this.learnt.length;
    for (let index = 2; index < length; index++) {
      const literal = data[index];
      if (variables[literal >> 1].level <= variables[data[1] >> 1].level) continue;
      data[index] = data[1];
      data[1] = literal;
    }
    this.backtrack(length > 1 ? variables[data[1] >> 1].level : 0);
    if (length === 1) {
      this.assign(data[0], NONE, NONE);
      return;
    }
    const clause = clauses.length;
    clauses.push(length);
    clauses.push(variables.firstWatcher(data[0]));
    clauses.push(variables.firstWatcher(data[1]));
    for (let index = 0; index < length; index++) clauses.push(data[index]);
    variables.setFirstWatcher(data[0], clause);
    variables.setFirstWatcher(data[1], clause);
    this.assign(data[0], BY_CLAUSE, clause);
  }
}
