/** Cheap walks that find the parts of an AIG that depend on few signals. */
import type { Aig } from "../../../../shared/logic/aig/aig.js";
import type { NodeId } from "../../../../shared/logic/aig/literal.js";

/** Each node's inputs in ascending order, or undefined where there are more than `limit`. */
export function narrowSupports(aig: Aig, limit: number): (NodeId[] | undefined)[] {
  const supports: (NodeId[] | undefined)[] = [[]];
  for (let node = 1; node < aig.firstAnd; node++) supports.push([node]);
  const merged: NodeId[] = [];
  for (let node = aig.firstAnd; node < aig.size; node++) {
    const a = supports[aig.fanin0[node] >> 1];
    const b = supports[aig.fanin1[node] >> 1];
    if (!a || !b) {
      supports.push(undefined);
      continue;
    }
    let count = 0;
    for (let i = 0, j = 0; i < a.length || j < b.length; ) {
      const next = j === b.length || (i < a.length && a[i] < b[j]) ? a[i] : b[j];
      if (i < a.length && a[i] === next) i++;
      if (j < b.length && b[j] === next) j++;
      merged[count++] = next;
    }
    supports.push(count > limit ? undefined : count === a.length ? a : count === b.length ? b : merged.slice(0, count));
  }
  return supports;
}

/** Walks the gates under given roots, without clearing its marks between walks. */
export class GateWalker {
  private readonly visits: Int32Array;
  private visit: number = 0;

  constructor(private readonly aig: Aig) {
    this.visits = new Int32Array(aig.size);
  }

  /** Breadth first, down to the inputs and to `leaves`, and stopping at about `most` gates. */
  gatesUnder(roots: readonly NodeId[], most: number = Infinity, leaves: readonly NodeId[] = []): NodeId[] {
    const { aig, visits } = this;
    const visit = ++this.visit;
    const gates = [...roots];
    for (const root of roots) visits[root] = visit;
    for (const leaf of leaves) visits[leaf] = visit;
    for (let next = 0; next < gates.length && gates.length < most; next++) {
      for (let side = 0; side < 2; side++) {
        const fanin = (side ? aig.fanin1 : aig.fanin0)[gates[next]] >> 1;
        if (!aig.isAnd(fanin) || visits[fanin] === visit) continue;
        visits[fanin] = visit;
        gates.push(fanin);
      }
    }
    return gates;
  }

  /** Up to `most` gates nearest a root, without passing a signal that many read; and the signals that they read. */
  crownOf(root: NodeId, most: number, fanouts: Int32Array): { gates: number; sources: NodeId[] } {
    const { aig, visits } = this;
    const visit = ++this.visit;
    const gates = [root];
    const sources: NodeId[] = [];
    for (let next = 0; next < gates.length; next++) {
      for (let side = 0; side < 2; side++) {
        const fanin = (side ? aig.fanin1 : aig.fanin0)[gates[next]] >> 1;
        if (visits[fanin] === visit) continue;
        visits[fanin] = visit;
        (aig.isAnd(fanin) && fanouts[fanin] <= 2 && gates.length < most ? gates : sources).push(fanin);
      }
    }
    return { gates: gates.length, sources };
  }
}

/** The narrow gates that an output or a wider gate reads. */
export function frontierOf(aig: Aig, isNarrow: (node: NodeId) => boolean): NodeId[] {
  const read = new Uint8Array(aig.size);
  for (const output of aig.outputs) read[output >> 1] = 1;
  const frontier: NodeId[] = [];
  for (let node = aig.size - 1; node >= aig.firstAnd; node--) {
    if (!read[node]) continue;
    if (isNarrow(node)) frontier.push(node);
    else read[aig.fanin0[node] >> 1] = read[aig.fanin1[node] >> 1] = 1;
  }
  return frontier.reverse();
}

/** 1 for each gate that depends on `leaves` alone. */
export function gatesOver(aig: Aig, leaves: readonly NodeId[]): Uint8Array {
  const inside = new Uint8Array(aig.size);
  for (const leaf of leaves) inside[leaf] = 1;
  for (let node = Math.max(aig.firstAnd, Math.min(...leaves)); node < aig.size; node++) {
    inside[node] |= inside[aig.fanin0[node] >> 1] & inside[aig.fanin1[node] >> 1];
  }
  for (const leaf of leaves) inside[leaf] = 0;
  return inside;
}

/** Whether a gate is the top of the three that make an XOR. */
export function isXor(aig: Aig, gate: NodeId): boolean {
  const { fanin0, fanin1 } = aig;
  const [a, b] = [fanin0[gate] >> 1, fanin1[gate] >> 1];
  if (!(fanin0[gate] & fanin1[gate] & 1) || !aig.isAnd(a)) return false;
  return (fanin0[a] ^ fanin0[b]) === 1 && (fanin1[a] ^ fanin1[b]) === 1;
}
