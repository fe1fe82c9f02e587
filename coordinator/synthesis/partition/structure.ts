import { CheckError } from "../../../shared/errors.js";
import { Aig } from "../../../shared/logic/aig/aig.js";
import { type Literal, type NodeId, translate } from "../../../shared/logic/aig/literal.js";
import { withoutDeadNodes } from "../../../shared/logic/aig/traverse.js";
import { CircuitSolver } from "../../../shared/logic/sat/circuit-solver.js";
import { variableWord } from "../../../shared/logic/truth/table.js";
import type { Mapping } from "../../../shared/netlist/lut-builder.js";
import type { NetId } from "../../../shared/netlist/lut-network.js";
import { buildLut } from "../../../shared/netlist/to-aig.js";
import { IntVector } from "../../../shared/util/int-vector.js";
import type { Part } from "./split.js";

const NONE = -1;

/** The two sides of each query are a few gates apart, so this is never reached unless the cover is wrong. */
const MAX_CONFLICTS = 100_000;

/**
 * Cuts out of the design's AIG the gates that a part's LUTs cover, since they hold sharing that the tables have lost.
 * On the way it proves the cover: each LUT, read on its fanins' nodes, is its own node.
 */
export class StructureCutter {
  /** By net: a literal of the design that equals it. */
  private readonly roots: Int32Array;
  /** By net: its literal in the part in hand. */
  private readonly literals: Int32Array;
  private readonly copies: Int32Array;
  /** Two words a node: its table over the fanins of the LUT in hand. */
  private readonly tables: Int32Array;
  /** The LUT for which each node was last copied. */
  private readonly copiedFor: Int32Array;
  private readonly path: IntVector = new IntVector();
  private readonly solver: CircuitSolver;

  constructor(
    private readonly design: Aig,
    private readonly cover: Mapping,
  ) {
    this.solver = new CircuitSolver(design);
    this.roots = new Int32Array(cover.network.size).fill(NONE);
    for (let net = 0; net < design.inputCount; net++) this.roots[net] = design.input(net);
    const claim = (net: NetId, literal: Literal): void => {
      if (this.roots[net] === NONE) this.roots[net] = literal;
      else this.proveEqual(this.roots[net], literal);
    };
    for (let node = 0; node < design.size; node++)
      if (cover.nets[node] >= 0) claim(cover.nets[node] >> 1, 2 * node + (cover.nets[node] & 1));
    for (const [index, net] of cover.network.outputs.entries()) claim(net, design.outputs[index]);
    this.literals = new Int32Array(cover.network.size);
    this.copies = new Int32Array(design.size);
    this.tables = new Int32Array(2 * design.size);
    this.copiedFor = new Int32Array(design.size).fill(NONE);
  }

  cut(part: Part, members: NetId[]): Aig {
    const { literals } = this;
    const aig = new Aig(part.inputs.length, 6 * members.length);
    for (const [index, signal] of part.inputs.entries()) literals[signal] = aig.input(index);
    for (const net of members) {
      const copy = this.copyCone(aig, net);
      if (copy === NONE) this.proveLut(net);
      literals[net] = copy === NONE ? buildLut(aig, this.cover.network, net, literals) : copy;
    }
    aig.outputs = part.outputs.map((signal) => literals[signal]);
    return withoutDeadNodes(aig);
  }

  /**
   * Fails unless the gates give the LUT's own table. They reach past its fanins where the mapper dropped a leaf, and
   * they differ on rows that never occur where one fanin feeds another.
   */
  private copyCone(aig: Aig, net: NetId): Literal {
    const { design, copies, copiedFor, path } = this;
    const { network, nets } = this.cover;
    const root = this.roots[net];
    path.clear();
    path.push(root >> 1);
    while (path.length > 0) {
      const node = path.top();
      const pin = this.pinOf(net, node);
      if (pin !== NONE) {
        copies[node] = translate(this.literals, nets[node]);
        for (let word = 0; word < 2; word++) this.tables[2 * node + word] = variableWord(pin, word) ^ -(nets[node] & 1);
      } else if (design.isAnd(node)) {
        const a = design.fanin0[node];
        const b = design.fanin1[node];
        if (copiedFor[a >> 1] !== net || copiedFor[b >> 1] !== net) {
          path.push((copiedFor[a >> 1] === net ? b : a) >> 1);
          continue;
        }
        copies[node] = aig.and(translate(copies, a), translate(copies, b));
        for (let word = 0; word < 2; word++) this.tables[2 * node + word] = this.word(a, word) & this.word(b, word);
      } else {
        return NONE;
      }
      copiedFor[path.pop()] = net;
    }
    const agrees = this.word(root, 0) === network.truths[2 * net] && this.word(root, 1) === network.truths[2 * net + 1];
    return agrees ? translate(copies, root) : NONE;
  }

  private proveLut(net: NetId): void {
    const { design } = this;
    const mark = design.size;
    this.proveEqual(this.roots[net], buildLut(design, this.cover.network, net, this.roots));
    design.truncate(mark);
  }

  private proveEqual(a: Literal, b: Literal): void {
    if (this.solver.distinguish(a, b, MAX_CONFLICTS) === "unsatisfiable") return;
    throw new CheckError("the first cover could not be proved equal to the design");
  }

  private word(literal: Literal, word: number): number {
    return this.tables[(literal & ~1) + word] ^ -(literal & 1);
  }

  /** The pin on which the LUT reads the node, or NONE. */
  private pinOf(net: NetId, node: NodeId): number {
    const { network, nets } = this.cover;
    for (let pin = 0; nets[node] >= 0 && pin < network.faninCounts[net]; pin++) {
      if (network.fanin(net, pin) === nets[node] >> 1) return pin;
    }
    return NONE;
  }
}
