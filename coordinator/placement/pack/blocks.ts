import { type AtomId, type AtomNetlist, NONE, PINS, sinkOf } from "../../../shared/netlist/atoms/atom-netlist.js";
import { IntVector } from "../../../shared/util/int-vector.js";

/** Lists in one array: list `i` is `items[starts[i]]` up to `items[starts[i + 1]]`. */
export interface Lists {
  starts: Int32Array;
  items: Int32Array;
}

/** For each of `count` values, the lists that hold it. */
function transposed({ starts, items }: Lists, count: number): Lists {
  const result: Lists = { starts: new Int32Array(count + 1), items: new Int32Array(items.length) };
  for (const item of items) result.starts[item + 1]++;
  for (let value = 0; value < count; value++) result.starts[value + 1] += result.starts[value];
  const next = result.starts.slice();
  for (let list = 0; list + 1 < starts.length; list++) {
    for (let at = starts[list]; at < starts[list + 1]; at++) result.items[next[items[at]]++] = list;
  }
  return result;
}

/**
 * What the placers move: first the elements, each a LUT, a register or a pair of them, and then the pads.
 * Nets give the wirelength. Links, the connections between two blocks, give the timing.
 */
export class Blocks {
  readonly count: number;
  readonly elementCount: number;
  readonly netCount: number;
  readonly atoms: Int32Array;
  /** The LUT that shares an element with the register in `atoms`, or NONE. */
  readonly pairedLuts: Int32Array;
  /** By atom; NONE for removed atoms and for inputs that nothing reads. */
  readonly blockOf: Int32Array;
  /** The distinct blocks of each net that has two or more. */
  readonly netBlocks: Lists;
  readonly blockNets: Lists;
  readonly linkConnections: Int32Array;
  /** Two a link: its driver's block, then its sink's. */
  readonly linkEnds: Int32Array;
  readonly blockLinks: Lists;

  constructor(
    readonly netlist: AtomNetlist,
    mayPair: (lut: AtomId, register: AtomId) => boolean,
  ) {
    const absorbed = new Uint8Array(netlist.size);
    const clocking = new Uint8Array(netlist.size);
    for (let atom = 0; atom < netlist.size; atom++) {
      const lut = netlist.pairedLut(atom);
      if (lut !== NONE && mayPair(lut, atom)) absorbed[lut] = 1;
      if (netlist.clocks[atom] !== NONE) clocking[netlist.clocks[atom]] = 1;
    }
    const atoms = new IntVector(netlist.size + 1);
    for (let atom = 0; atom < netlist.size; atom++) if (netlist.isLogic(atom) && !absorbed[atom]) atoms.push(atom);
    this.elementCount = atoms.length;
    for (let atom = 0; atom < netlist.size; atom++) {
      if (netlist.isPad(atom) && netlist.faninCounts[atom] + netlist.fanoutCounts[atom] + clocking[atom] > 0) {
        atoms.push(atom);
      }
    }
    this.count = atoms.length;
    this.atoms = atoms.toArray();
    this.pairedLuts = this.atoms.map((atom) => (absorbed[netlist.pairedLut(atom)] ? netlist.pairedLut(atom) : NONE));
    this.blockOf = new Int32Array(netlist.size).fill(NONE);
    for (let block = 0; block < this.count; block++) {
      this.blockOf[this.atoms[block]] = block;
      if (this.pairedLuts[block] !== NONE) this.blockOf[this.pairedLuts[block]] = block;
    }

    this.netBlocks = this.findNets();
    this.netCount = this.netBlocks.starts.length - 1;
    this.blockNets = transposed(this.netBlocks, this.count);
    const connections = new IntVector();
    const ends = new IntVector();
    for (let atom = 0; atom < netlist.size; atom++) {
      for (let pin = 0; pin < netlist.faninCounts[atom]; pin++) {
        const driver = this.blockOf[netlist.fanin(atom, pin)];
        if (driver === this.blockOf[atom]) continue;
        connections.push(PINS * atom + pin);
        ends.push(driver);
        ends.push(this.blockOf[atom]);
      }
    }
    this.linkConnections = connections.toArray();
    this.linkEnds = ends.toArray();
    const pairs = Int32Array.from({ length: connections.length + 1 }, (_, link) => 2 * link);
    this.blockLinks = transposed({ starts: pairs, items: this.linkEnds }, this.count);
  }

  get padCount(): number {
    return this.count - this.elementCount;
  }

  /** Whether the block is in a carry chain, and so in no cluster. */
  isChained(block: number): boolean {
    return this.netlist.isChained(this.pairedLuts[block] === NONE ? this.atoms[block] : this.pairedLuts[block]);
  }

  /** The block at the other end of a link. */
  across(link: number, block: number): number {
    return this.linkEnds[2 * link] ^ this.linkEnds[2 * link + 1] ^ block;
  }

  /** Writes a block's atoms into `atoms` from `count` on, and returns the new count. */
  appendAtoms(block: number, atoms: Int32Array, count: number): number {
    atoms[count] = this.atoms[block];
    atoms[count + 1] = this.pairedLuts[block];
    return count + (this.pairedLuts[block] === NONE ? 1 : 2);
  }

  private findNets(): Lists {
    const { firstFanouts, nextFanouts } = this.netlist;
    const starts = new IntVector();
    const items = new IntVector();
    const lastNet = new Int32Array(this.count).fill(NONE);
    starts.push(0);
    for (let driver = 0; driver < this.count; driver++) {
      lastNet[driver] = driver;
      items.push(driver);
      for (let connection = firstFanouts[this.atoms[driver]]; connection !== NONE; ) {
        const block = this.blockOf[sinkOf(connection)];
        if (lastNet[block] !== driver) items.push(block);
        lastNet[block] = driver;
        connection = nextFanouts[connection];
      }
      if (items.length - starts.top() > 1) starts.push(items.length);
      else items.pop();
    }
    return { starts: starts.toArray(), items: items.toArray() };
  }
}
