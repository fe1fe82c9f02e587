// AssemblyScript. What the circuit solver knows of each node, and the order in which it justifies gates.

import { allocateMany, allocateZeros } from "../../../util/assembly/arena";
import { NodeId } from "../../aig/assembly/aig";

const RECORD_BYTES: usize = 64;
const ENTRY_BYTES: usize = 16;

/** Its fields hold only if `stamp` is the query in hand. */
@unmanaged
export class Variable {
  activity: f64;
  stamp: u32;
  level: i32;
  /** The one or two false literals that forced it. */
  reason0: i32;
  reason1: i32;
  /** Gates between the node and the question, along the path by which it was met. */
  distance: i32;
  /** The list of the edges that read it, and the links of its own two edges in their fanins' lists. */
  firstFanout: i32;
  nextFanout0: i32;
  nextFanout1: i32;
  /** By polarity: the list of the learnt clauses that watch it. */
  firstWatcher0: i32;
  firstWatcher1: i32;
  /** One more than its place on the frontier; 0 while it is off. */
  place: i32;
  joined: bool;
  seen: bool;
}

@unmanaged
export class Variables {
  @inline @operator("[]") get(node: NodeId): Variable {
    return changetype<Variable>(changetype<usize>(this) + RECORD_BYTES * usize(node));
  }

  @inline nextFanout(edge: i32): i32 {
    return load<i32>(this.side(edge), offsetof<Variable>("nextFanout0"));
  }

  @inline firstWatcher(literal: i32): i32 {
    return load<i32>(this.side(literal), offsetof<Variable>("firstWatcher0"));
  }

  @inline setFirstWatcher(literal: i32, clause: i32): void {
    store<i32>(this.side(literal), clause, offsetof<Variable>("firstWatcher0"));
  }

  @inline private side(literal: i32): usize {
    return changetype<usize>(this[literal >> 1]) + 4 * usize(literal & 1);
  }
}

export function variablesFor(nodes: i32): Variables {
  return changetype<Variables>(allocateZeros(nodes, RECORD_BYTES));
}

@unmanaged
class Entry {
  key: f64;
  gate: NodeId;
}

/** A binary heap of gates, the greatest key first. */
@unmanaged
export class Frontier {
  size: i32 = 0;
  private readonly entries: usize;

  constructor(
    private readonly variables: Variables,
    capacity: i32,
  ) {
    this.entries = allocateMany(capacity, ENTRY_BYTES);
  }

  /** Adds a gate, or raises its key. A lower key than it has is ignored. */
  raise(gate: NodeId, key: f64): void {
    let at = this.variables[gate].place - 1;
    if (at < 0) at = this.size++;
    else if (key <= this.entry(at).key) return;
    while (at > 0) {
      const parent = this.entry((at - 1) >> 1);
      if (parent.key >= key) break;
      this.put(at, parent.gate, parent.key);
      at = (at - 1) >> 1;
    }
    this.put(at, gate, key);
  }

  pop(): NodeId {
    const first = this.entry(0).gate;
    const size = --this.size;
    const last = this.entry(size).gate;
    const key = this.entry(size).key;
    let at = 0;
    for (let child = 1; child < size; child = 2 * at + 1) {
      child += i32(child + 1 < size) & i32(this.entry(child + 1).key > this.entry(child).key);
      const greater = this.entry(child);
      if (greater.key <= key) break;
      this.put(at, greater.gate, greater.key);
      at = child;
    }
    this.put(at, last, key);
    this.variables[first].place = 0;
    return first;
  }

  clear(): void {
    for (let at = 0; at < this.size; at++) this.variables[this.entry(at).gate].place = 0;
    this.size = 0;
  }

  @inline private entry(at: i32): Entry {
    return changetype<Entry>(this.entries + ENTRY_BYTES * usize(at));
  }

  @inline private put(at: i32, gate: NodeId, key: f64): void {
    this.entry(at).key = key;
    this.entry(at).gate = gate;
    this.variables[gate].place = at + 1;
  }
}
