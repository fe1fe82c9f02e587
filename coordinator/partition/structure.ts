import { Aig } from "../../shared/aig/aig.js";
import { type Literal, type NodeId, translate } from "../../shared/aig/literal.js";
import { withoutDeadNodes } from "../../shared/aig/traverse.js";
import type { Mapping } from "../../shared/mapping/cover.js";
import type { NetId } from "../../shared/netlist/lut-network.js";
import { buildLut } from "../../shared/netlist/to-aig.js";
import { IntVector } from "../../shared/util/int-vector.js";
import type { Part } from "./split.js";

const NONE = -1;

/** Cuts out of the design's AIG the gates that a part's LUTs cover. They hold sharing that the LUTs' tables have lost. */
export class StructureCutter {
  /** By net: a literal of the design that equals it. */
  private readonly roots: Int32Array;
  /** By net: its literal in the part in hand. */
  private readonly literals: Int32Array;
  private readonly copies: Int32Array;
  /** The LUT for which each node was last copied. */
  private readonly copiedFor: Int32Array;
  private readonly path: IntVector = new IntVector();

  constructor(
    private readonly design: Aig,
    private readonly cover: Mapping,
  ) {
    this.roots = new Int32Array(cover.network.size).fill(NONE);
    for (let node = design.size - 1; node >= design.firstAnd; node--) {
      if (cover.nets[node] >= 0) this.roots[cover.nets[node] >> 1] = 2 * node + (cover.nets[node] & 1);
    }
    // A LUT that was doubled to give an output the other polarity has no node of its own.
    for (const [index, net] of cover.network.outputs.entries())
      if (this.roots[net] < 0) this.roots[net] = design.outputs[index];
    this.literals = new Int32Array(cover.network.size);
    this.copies = new Int32Array(design.size);
    this.copiedFor = new Int32Array(design.size).fill(NONE);
  }

  cut(part: Part, members: NetId[]): Aig {
    const { literals } = this;
    const aig = new Aig(part.inputs.length, 6 * members.length);
    for (const [index, signal] of part.inputs.entries()) literals[signal] = aig.input(index);
    for (const net of members) {
      const copy = this.copyCone(aig, net);
      literals[net] = copy === NONE ? buildLut(aig, this.cover.network, net, literals) : copy;
    }
    aig.outputs = part.outputs.map((signal) => literals[signal]);
    return withoutDeadNodes(aig);
  }

  /** Fails where the mapper dropped a leaf that the function ignores, since the gates then reach past the fanins. */
  private copyCone(aig: Aig, net: NetId): Literal {
    const { design, copies, copiedFor, path } = this;
    const root = this.roots[net];
    path.clear();
    path.push(root >> 1);
    while (path.length > 0) {
      const node = path.top();
      const fanin = this.faninAt(net, node);
      if (fanin === NONE) {
        if (!design.isAnd(node)) return NONE;
        const [a, b] = [design.fanin0[node], design.fanin1[node]];
        if (copiedFor[a >> 1] !== net || copiedFor[b >> 1] !== net) {
          path.push((copiedFor[a >> 1] === net ? b : a) >> 1);
          continue;
        }
        copies[node] = aig.and(translate(copies, a), translate(copies, b));
      } else {
        copies[node] = fanin;
      }
      copiedFor[path.pop()] = net;
    }
    return translate(copies, root);
  }

  /** The node's literal in the part if it is one of the LUT's fanins. */
  private faninAt(net: NetId, node: NodeId): Literal {
    const { network, nets } = this.cover;
    for (let pin = 0; nets[node] >= 0 && pin < network.faninCounts[net]; pin++) {
      if (network.fanin(net, pin) === nets[node] >> 1) return translate(this.literals, nets[node]);
    }
    return NONE;
  }
}
