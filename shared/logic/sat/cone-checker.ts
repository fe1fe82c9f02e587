import type { LutNetwork, NetId } from "../../netlist/lut-network.js";
import { IntVector } from "../../util/int-vector.js";
import type { Aig } from "../aig/aig.js";
import type { Literal, NodeId } from "../aig/literal.js";
import { variableWord } from "../truth/table.js";

const NONE = -1;
/** More functions of six signals than a substitution box holds. */
const MAX_REACHED = 2048;

/**
 * Proves a LUT equal to a node of a swept graph by truth tables alone. Starting from the LUT's fanins it evaluates
 * every gate that they determine, and a gate that was merged away gives its value to the node that stands for it.
 * So it follows whichever structures the mapper chose, where SAT would have to prove them equal all over again.
 */
export class ConeChecker {
  private readonly firstFanout: Int32Array;
  private readonly nextFanout: Int32Array;
  private readonly fanoutCounts: Int32Array;
  private readonly stamps: Int32Array;
  /** Two words a node. */
  private readonly tables: Int32Array;
  /** The rows that can occur: those on which no node has been given two values. */
  private readonly care: Int32Array = new Int32Array(2);
  private readonly reached: IntVector = new IntVector();
  private stamp: number = 0;

  /** `standIns` holds for each node a literal that is proved equal to it, or −1. */
  constructor(
    private readonly aig: Aig,
    private readonly standIns: Int32Array,
  ) {
    this.firstFanout = new Int32Array(aig.size).fill(NONE);
    this.nextFanout = new Int32Array(2 * aig.size);
    this.fanoutCounts = new Int32Array(aig.size);
    this.stamps = new Int32Array(aig.size);
    this.tables = new Int32Array(2 * aig.size);
    for (let edge = 2 * aig.firstAnd; edge < 2 * aig.size; edge++) {
      const fanin = (edge & 1 ? aig.fanin1[edge >> 1] : aig.fanin0[edge >> 1]) >> 1;
      this.nextFanout[edge] = this.firstFanout[fanin];
      this.firstFanout[fanin] = edge;
      this.fanoutCounts[fanin]++;
    }
  }

  /** Whether the LUT, with each fanin net read as its entry in `literals`, is certainly `root`. */
  confirms(network: LutNetwork, net: NetId, literals: Int32Array, root: Literal): boolean {
    const { aig, stamps, reached, care } = this;
    const stamp = ++this.stamp;
    care[0] = care[1] = -1;
    reached.clear();
    let busiest = 0;
    for (let pin = 0; pin < network.faninCounts[net]; pin++) {
      const leaf = literals[network.fanin(net, pin)];
      if (leaf >> 1 >= stamps.length) return false;
      this.define(leaf, variableWord(pin, 0), variableWord(pin, 1));
      if (this.fanoutCounts[leaf >> 1] > this.fanoutCounts[busiest]) busiest = leaf >> 1;
    }
    for (let next = 0; next < reached.length && next < MAX_REACHED; next++) {
      // Each gate on the leaf with the most fanouts is met through its other fanin.
      if (reached.data[next] === busiest) continue;
      for (let edge = this.firstFanout[reached.data[next]]; edge !== NONE; edge = this.nextFanout[edge]) {
        const gate: NodeId = edge >> 1;
        const a = aig.fanin0[gate];
        const b = aig.fanin1[gate];
        if (stamps[a >> 1] !== stamp || stamps[b >> 1] !== stamp) continue;
        const literal = gate < this.standIns.length && this.standIns[gate] >= 0 ? this.standIns[gate] : 2 * gate;
        this.define(literal, this.word(a, 0) & this.word(b, 0), this.word(a, 1) & this.word(b, 1));
      }
      if (stamps[root >> 1] !== stamp) continue;
      const low = (this.word(root, 0) ^ network.truths[2 * net]) & care[0];
      if ((low | ((this.word(root, 1) ^ network.truths[2 * net + 1]) & care[1])) === 0) return true;
    }
    return false;
  }

  private word(literal: Literal, word: number): number {
    return this.tables[(literal & ~1) + word] ^ -(literal & 1);
  }

  private define(literal: Literal, low: number, high: number): void {
    if (this.stamps[literal >> 1] === this.stamp) {
      this.care[0] &= ~(this.word(literal, 0) ^ low);
      this.care[1] &= ~(this.word(literal, 1) ^ high);
      return;
    }
    this.stamps[literal >> 1] = this.stamp;
    this.tables[literal & ~1] = low ^ -(literal & 1);
    this.tables[literal | 1] = high ^ -(literal & 1);
    this.reached.push(literal >> 1);
  }
}
