/**
 * AssemblyScript. Priority cuts with their truth tables (Mishchenko, Cho, Chatterjee and Brayton, ICCAD 2007).
 * The leaves met at one node are numbered afresh, so a cut is an exact mask: a union is one OR, and only the cuts that
 * are kept get leaves and a table. A leaf that the function ignores is dropped.
 */

import { dependsOn, polarity, swapVariables, variable } from "../../truth/assembly/table";
import { walkCone, walksCones } from "./cone";
import { CUT_BYTES, Cut, cutLimit, lutCost, lutSize, Node, nextStamp, nodeOf } from "./records";

/** Breaks near ties in area towards the earlier cut. */
export const ARRIVAL_COST: f64 = 0.02;
/** A cut that would bring more leaves than this to one node is passed over. */
const MASK_BITS: i32 = 64;
const MAX_CUTS: i32 = 256;
const ENTRY_BYTES: usize = 32;

/** A cut of a fanin, or a candidate for the node in hand. */
@unmanaged
class Entry {
  mask: u64;
  /** Of a fanin's cut: the flow of its leaves. */
  cost: f64;
  /** Of a fanin's cut: the arrival of its latest leaf. */
  rank: i32;
  /** The cut's address, plus one if its table is to be complemented. */
  left: usize;
  /** The cut to join with that, or 0. */
  right: usize;

  @inline get next(): Entry {
    return changetype<Entry>(changetype<usize>(this) + ENTRY_BYTES);
  }

  @inline copyFrom(other: Entry): void {
    v128.store(changetype<usize>(this), v128.load(changetype<usize>(other)));
    v128.store(changetype<usize>(this), v128.load(changetype<usize>(other), 16), 16);
  }
}

const LEFT: usize = memory.data(i32(ENTRY_BYTES) * (MAX_CUTS + 1), 16);
const RIGHT: usize = memory.data(i32(ENTRY_BYTES) * (MAX_CUTS + 1), 16);
/** The candidates, best first. */
const KEPT: usize = memory.data(i32(ENTRY_BYTES) * (MAX_CUTS + 1), 16);
const OFFERED: usize = memory.data(i32(ENTRY_BYTES), 16);
const FLOWS: usize = memory.data(8 * MASK_BITS, 8);
/** The two cuts that are just a fanin, and one to try a union in. */
const SPARE_CUTS: usize = memory.data(3 * i32(CUT_BYTES), 8);

let stamp: u32 = 0;
let bits: i32 = 0;
let keptEnd: usize = KEPT;
let keptLimit: usize = KEPT;
let forDepth: bool = false;

/** Fills in an entry for a cut. False if its leaves do not fit in the masks. */
function describe(entry: Entry, source: usize): bool {
  const cut = changetype<Cut>(source & ~1);
  const size = cut.size;
  let mask: u64 = 0;
  let flow: f64 = 0;
  let arrival = 0;
  for (let pin = 0; pin < size; pin++) {
    const leaf = cut.leaf(pin);
    if (leaf.stamp !== stamp) {
      if (bits === MASK_BITS) return false;
      leaf.stamp = stamp;
      leaf.bit = u8(bits);
      store<f64>(FLOWS + 8 * usize(bits++), leaf.flow);
    }
    mask |= u64(1) << u64(leaf.bit);
    flow += leaf.flow;
    arrival = max(arrival, leaf.arrival);
  }
  entry.mask = mask;
  entry.cost = flow;
  entry.rank = arrival;
  entry.left = source;
  return true;
}

/** Drops the leaves that the table ignores. */
function shrinkSupport(cut: Cut): void {
  let truth = cut.truth;
  let size = cut.size;
  for (let pin = size - 1; pin >= 0; pin--) {
    if (dependsOn(truth, pin)) continue;
    size--;
    truth = swapVariables(truth, pin, size);
    cut.setLeaf(pin, cut.leaf(size));
  }
  cut.truth = truth;
  cut.size = size;
}

/** Writes the cut that an entry stands for. The left half's leaves keep their places. */
function build(cut: Cut, left: usize, right: usize): void {
  cut.copyFrom(changetype<Cut>(left & ~1));
  cut.truth ^= polarity(left);
  if (right === 0) return;
  const other = changetype<Cut>(right & ~1);
  const leftSize = cut.size;
  const rightSize = other.size;
  let size = leftSize;
  let truth = other.truth ^ polarity(right);
  // Four bits a variable: one more than where it must go, or 0 if the table ignores it.
  let targets = 0;
  for (let pin = 0; pin < rightSize; pin++) {
    const leaf = other.leaf(pin);
    let target = 0;
    while (target < leftSize && cut.leaf(target) !== leaf) target++;
    if (target === leftSize) {
      target = size++;
      cut.setLeaf(target, leaf);
    }
    targets |= (target + 1) << (4 * pin);
  }
  for (let pin = rightSize - 1; pin >= 0; pin--) {
    // Each swap settles one variable, and brings here the one that was in its place.
    for (let target = ((targets >> (4 * pin)) & 15) - 1; target >= 0 && target !== pin; ) {
      truth = swapVariables(truth, pin, target);
      const displaced = ((targets >> (4 * target)) & 15) - 1;
      targets = (targets & ~(15 << (4 * target))) | ((target + 1) << (4 * target));
      target = displaced;
    }
    targets &= ~(15 << (4 * pin));
  }
  cut.truth &= truth;
  cut.size = size;
  // Only halves that share a leaf, or a constant half, can make a leaf redundant.
  if (size < leftSize + rightSize || leftSize === 0 || rightSize === 0) shrinkSupport(cut);
}

/** Among equally early cuts the narrow ones are kept, since they are what lets fanouts be early too. */
function rankOf(node: Node, arrival: i32, size: i32): i32 {
  return forDepth ? 8 * arrival + size : max(arrival - node.required, 0);
}

/** Puts a candidate in its place, unless a kept one is part of it, and drops those that it is part of. */
function keep(mask: u64, rank: i32, cost: f64, left: usize, right: usize): void {
  let place = KEPT;
  for (let at = KEPT; at < keptEnd; at += ENTRY_BYTES) {
    const other = changetype<Entry>(at);
    if ((other.mask & ~mask) === 0) return;
    const isAhead = i32(other.rank < rank) | (i32(other.rank === rank) & i32(other.cost <= cost));
    place += usize(isAhead) * ENTRY_BYTES;
  }
  let end = place;
  for (let at = place; at < keptEnd; at += ENTRY_BYTES) {
    changetype<Entry>(end).copyFrom(changetype<Entry>(at));
    end += usize((mask & ~changetype<Entry>(at).mask) !== 0) * ENTRY_BYTES;
  }
  keptEnd = min(end + ENTRY_BYTES, keptLimit);
  for (let at = end; at > place; at -= ENTRY_BYTES) changetype<Entry>(at).copyFrom(changetype<Entry>(at - ENTRY_BYTES));
  const entry = changetype<Entry>(place);
  entry.mask = mask;
  entry.rank = rank;
  entry.cost = cost;
  entry.left = left;
  entry.right = right;
}

function arrivalThroughCone(node: Node, left: usize, right: usize): i32 {
  const cut = changetype<Cut>(SPARE_CUTS + 2 * CUT_BYTES);
  build(cut, left, right);
  return walkCone(node, cut);
}

/** Offers a finished cut. */
function offer(node: Node, source: usize): void {
  const entry = changetype<Entry>(OFFERED);
  if (!describe(entry, source)) return;
  const size = i32(popcnt(entry.mask));
  const arrival = walksCones && size > 1 ? arrivalThroughCone(node, source, 0) : entry.rank + i32(size > 1);
  keep(entry.mask, rankOf(node, arrival, size), entry.cost + lutCost(size) + ARRIVAL_COST * f64(arrival), source, 0);
}

function isNarrow(node: Node, size: i32): bool {
  return node.cutCount === 1 && node.cut(0).size === size;
}

/** A node that only repeats another has that one's cuts. */
function throughWire(edge: usize): usize {
  const node = nodeOf(edge);
  if (!isNarrow(node, 1)) return edge;
  return changetype<usize>(node.cut(0).leaf(0)) | ((usize(node.cut(0).truth) ^ edge) & 1);
}

/** Lists the cut that is just the fanin, unless that is constant, and returns the end of the list. */
function listItself(list: usize, edge: usize, cut: Cut): usize {
  if (isNarrow(nodeOf(edge), 0)) return list;
  cut.size = 1;
  cut.truth = variable(0);
  cut.setLeaf(0, nodeOf(edge));
  describe(changetype<Entry>(list), changetype<usize>(cut) | (edge & 1));
  return list + ENTRY_BYTES;
}

function listCuts(list: usize, edge: usize): usize {
  const fanin = nodeOf(edge);
  let end = list;
  for (let index = 0, count = i32(fanin.cutCount); index < count; index++) {
    if (describe(changetype<Entry>(end), changetype<usize>(fanin.cut(index)) | (edge & 1))) end += ENTRY_BYTES;
  }
  return end;
}

function offerUnions(node: Node, leftEnd: usize, rightEnd: usize): void {
  const most = lutSize;
  const worst = changetype<Entry>(keptLimit - ENTRY_BYTES);
  for (let left = changetype<Entry>(LEFT); changetype<usize>(left) < leftEnd; left = left.next) {
    const leftMask = left.mask;
    for (let right = changetype<Entry>(RIGHT); changetype<usize>(right) < rightEnd; right = right.next) {
      const mask = leftMask | right.mask;
      const size = i32(popcnt(mask));
      if (size > most) continue;
      let arrival = max(left.rank, right.rank) + i32(size > 1);
      if (walksCones && size > 1) arrival = arrivalThroughCone(node, left.left, right.left);
      const rank = rankOf(node, arrival, size);
      const isFull = keptEnd === keptLimit;
      if (isFull && rank > worst.rank) continue;
      let cost = left.cost + lutCost(size) + ARRIVAL_COST * f64(arrival);
      for (let rest = mask ^ leftMask; rest !== 0; rest &= rest - 1) cost += load<f64>(FLOWS + 8 * usize(ctz(rest)));
      if (isFull && rank === worst.rank && cost >= worst.cost) continue;
      keep(mask, rank, cost, left.left, right.left);
    }
  }
}

/** Gives a node the best of its fanins' unions, its choice's cuts, its known LUT and, with `again`, its chosen cut. */
export function enumerate(node: Node, depthFirst: bool, again: bool): void {
  stamp = nextStamp();
  bits = 0;
  forDepth = depthFirst;
  keptEnd = KEPT;
  keptLimit = KEPT + ENTRY_BYTES * usize(cutLimit);
  const a = throughWire(node.fanin0);
  const b = throughWire(node.fanin1);
  // What must not be lost is numbered first.
  const leftEnd = listItself(LEFT, a, changetype<Cut>(SPARE_CUTS));
  const rightEnd = listItself(RIGHT, b, changetype<Cut>(SPARE_CUTS + CUT_BYTES));
  if (again) offer(node, changetype<usize>(node.chosen));
  if (node.isKnown) offer(node, changetype<usize>(node.cut(cutLimit)));
  if (node.choice !== 0) {
    const twin = nodeOf(node.choice);
    for (let index = 0; index < i32(twin.cutCount); index++) {
      offer(node, changetype<usize>(twin.cut(index)) | (node.choice & 1));
    }
  }
  offerUnions(node, listCuts(leftEnd, a), listCuts(rightEnd, b));

  let count = 0;
  for (let entry = changetype<Entry>(KEPT); changetype<usize>(entry) < keptEnd; entry = entry.next) {
    const cut = node.cut(count++);
    build(cut, entry.left, entry.right);
    if (cut.size > 1) continue;
    node.cut(0).copyFrom(cut);
    count = 1;
    break;
  }
  node.cutCount = u8(count);
}
