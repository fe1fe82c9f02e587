// AssemblyScript. The mapper's memory is one block a node: its record, the cut that it has chosen, and its set of cuts.

export const MAX_LEAVES: i32 = 6;
export const CUT_BYTES: usize = 40;
export const UNBOUNDED: i32 = 1 << 29;
/** The mapper's static data lies below this. */
const FIRST_BLOCK: usize = 65536;
const RECORD_BYTES: usize = 64;

/** Each pin costs a little, which makes edge flow the tie-break of area flow (Jang et al., FPGA 2008). */
const PIN_COST: f64 = 0.02;

export function lutCost(size: i32): f64 {
  return size <= 1 ? 0 : 1 + PIN_COST * f64(size);
}

/** Its leaves follow it, in the order of the table's variables and in no other. */
@unmanaged
export class Cut {
  truth: u64;
  size: i32;

  @inline leaf(pin: i32): Node {
    return load<Node>(changetype<usize>(this) + 4 * usize(pin), 12);
  }

  @inline setLeaf(pin: i32, leaf: Node): void {
    store<Node>(changetype<usize>(this) + 4 * usize(pin), leaf, 12);
  }

  @inline copyFrom(other: Cut): void {
    const to = changetype<usize>(this);
    const from = changetype<usize>(other);
    v128.store(to, v128.load(from));
    v128.store(to, v128.load(from, 16), 16);
    store<u32>(to, load<u32>(from, 32), 32);
  }
}

/** An edge is a node's address, plus one if it is complemented. */
@unmanaged
export class Node {
  /** The area flow along each edge out of it. */
  flow: f64;
  arrival: i32;
  /** How often the cover reads it. */
  references: i32;
  /** The last enumeration that met it as a leaf, and its bit in that one's masks. */
  stamp: u32;
  bit: u8;
  cutCount: u8;
  /** Whether the slot after its set holds a LUT of a known mapping. */
  isKnown: bool;
  /** Whether no cone may reach through it. */
  isHidden: bool;
  required: i32;
  /** The bound that it inherits from the cones that swallow it. */
  inherited: i32;
  earliest: i32;
  fanoutEstimate: f32;
  fanin0: usize;
  fanin1: usize;
  /** An edge to an earlier node that equals it, or 0. */
  choice: usize;
  fanout: i32;
  /** While a cone is walked: its edges into the cone. */
  inside: i32;
  delay0: u16;
  delay1: u16;

  @inline get chosen(): Cut {
    return changetype<Cut>(changetype<usize>(this) + RECORD_BYTES);
  }

  @inline cut(index: i32): Cut {
    return changetype<Cut>(changetype<usize>(this) + RECORD_BYTES + CUT_BYTES * usize(index + 1));
  }

  @inline get isAnd(): bool {
    return this.fanin0 !== 0;
  }
}

export let lutSize: i32 = 0;
export let cutLimit: i32 = 0;
export let firstAnd: i32 = 0;
export let nodeCount: i32 = 0;
let firstBlock: usize = 0;
let blockBytes: usize = 0;
let stamps: u32 = 0;

export function nextStamp(): u32 {
  return ++stamps;
}

export function nodeAt(id: i32): Node {
  return changetype<Node>(firstBlock + usize(id) * blockBytes);
}

export function idOf(node: Node): i32 {
  return i32((changetype<usize>(node) - firstBlock) / blockBytes);
}

export function edgeOf(literal: i32): usize {
  return changetype<usize>(nodeAt(literal >> 1)) | usize(literal & 1);
}

export function nodeOf(edge: usize): Node {
  return changetype<Node>(edge & ~1);
}

/** Where the blocks end, and a word a node is free for a queue. */
export function queueStart(): usize {
  return changetype<usize>(nodeAt(nodeCount));
}

/** `slots` is the cut limit, plus one if there is a known mapping. */
export function blockBytesFor(slots: i32): usize {
  return RECORD_BYTES + usize(slots + 1) * CUT_BYTES;
}

/** The memory that the mapper needs for a graph. */
export function bytesFor(nodes: f64, slots: i32): f64 {
  return f64(FIRST_BLOCK) + nodes * f64(blockBytesFor(slots) + 4);
}

function addNode(): Node {
  const node = nodeAt(nodeCount++);
  for (let at: usize = 0; at < RECORD_BYTES; at += 16) v128.store(changetype<usize>(node) + at, i32x4.splat(0));
  node.required = UNBOUNDED;
  node.chosen.size = 0;
  return node;
}

/** Starts a graph with only the constant and the inputs. */
export function open(inputs: i32, leaves: i32, limit: i32, slots: i32): void {
  openAt(FIRST_BLOCK, inputs, leaves, limit, slots);
}

export function openAt(blocks: usize, inputs: i32, leaves: i32, limit: i32, slots: i32): void {
  firstBlock = blocks;
  lutSize = leaves;
  cutLimit = limit;
  blockBytes = blockBytesFor(slots);
  firstAnd = inputs + 1;
  stamps = 0;
  for (nodeCount = 0; nodeCount < firstAnd; ) addNode();
}

export function addGate(a: i32, b: i32, choice: i32, fanoutEstimate: f32): void {
  const node = addNode();
  node.fanin0 = edgeOf(a);
  node.fanin1 = edgeOf(b);
  node.choice = choice === 0 ? 0 : edgeOf(choice);
  node.fanoutEstimate = fanoutEstimate;
}
