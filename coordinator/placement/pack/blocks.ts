import type { Arch } from "../../../shared/device/arch.js";
import { isRouted } from "../../../shared/device/placement.js";
import { type AtomId, NONE, PINS, sinkOf } from "../../../shared/netlist/atoms/atom.js";
import type { AtomNetlist } from "../../../shared/netlist/atoms/atom-netlist.js";
import { chainStep, chainsOf, inGroupsOf } from "../../../shared/netlist/atoms/chains.js";
import { IntVector } from "../../../shared/util/int-vector.js";
import { expectedArea, leastArea } from "./fracture.js";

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

/** A carry chain: elements that move as one, in a column of tiles. */
export interface Macro {
  /** The blocks on each tile, from the first carry on. */
  tiles: number[][];
  /** By tile: the elements of its cluster that the chain takes. */
  loads: number[];
}

/**
 * What the placers move: the free elements, each a LUT, a register or a pair of them; then the elements of chains, the
 * hard blocks, and the pads. Nets give the wirelength. Links, the connections between two blocks, give the timing.
 */
export class Blocks {
  readonly count: number;
  readonly firstChained: number;
  /** The hard blocks start here, in the netlist's order. */
  readonly elementCount: number;
  readonly firstPad: number;
  readonly netCount: number;
  readonly members: Lists;
  /** The first of each block's members. */
  readonly atoms: Int32Array;
  /** By atom; NONE for removed atoms and for inputs that nothing reads. */
  readonly blockOf: Int32Array;
  /** By element: the least share of a cluster's element that it takes, and the share to be expected. */
  readonly leastAreas: Float32Array;
  readonly areas: Float32Array;
  readonly macros: Macro[] = [];
  /** The row of a macro's next tile, less that of the one before. */
  readonly macroStep: number;
  /** The distinct blocks of each net that has two or more. */
  readonly netBlocks: Lists;
  readonly blockNets: Lists;
  readonly linkConnections: Int32Array;
  /** Two a link: its driver's block, then its sink's. */
  readonly linkEnds: Int32Array;
  readonly blockLinks: Lists;

  constructor(
    readonly netlist: AtomNetlist,
    arch: Arch,
    mayPair: (driver: AtomId, register: AtomId) => boolean,
  ) {
    const mates = new Int32Array(netlist.size).fill(NONE);
    const clocking = new Uint8Array(netlist.size);
    for (let atom = 0; atom < netlist.size; atom++) {
      const driver = netlist.pairedDriver(atom);
      if (driver !== NONE && mayPair(driver, atom)) [mates[atom], mates[driver]] = [driver, atom];
      if (netlist.clocks[atom] !== NONE) clocking[netlist.clocks[atom]] = 1;
    }
    this.blockOf = new Int32Array(netlist.size).fill(NONE);
    const [starts, items] = [new IntVector(), new IntVector(netlist.size + 1)];
    const addBlock = (atoms: AtomId[]): number => {
      starts.push(items.length);
      for (const atom of atoms) {
        if (atom === NONE) continue;
        items.push(atom);
        this.blockOf[atom] = starts.length - 1;
      }
      return starts.length - 1;
    };
    const inputs: number[] = [];
    for (let atom = 0; atom < netlist.size; atom++) {
      const mate = mates[atom];
      if (!netlist.isLogic(atom) || netlist.isChained(atom)) continue;
      if (mate !== NONE && (netlist.pairedDriver(atom) !== mate || netlist.isChained(mate))) continue;
      addBlock([atom, mate]);
      inputs.push(netlist.faninCounts[mate === NONE ? atom : mate]);
    }
    this.firstChained = starts.length;
    this.macroStep = chainStep(arch);
    for (const chain of chainsOf(netlist, arch)) {
      const groups = inGroupsOf(arch.clusterElements, chain);
      const tiles = groups.map((elements) =>
        elements.flatMap((atoms) =>
          atoms.length > 0 ? addBlock([...atoms, ...atoms.map((atom) => mates[atom])]) : [],
        ),
      );
      // The carry logic beside LUTs can start a chain only at the foot of a cluster, so it keeps the whole of it.
      this.macros.push({ tiles, loads: groups.map(({ length }) => (arch.lutCarry ? arch.clusterElements : length)) });
    }
    this.elementCount = starts.length;
    for (const { atoms } of netlist.boundary.hardBlocks) addBlock(atoms);
    this.firstPad = starts.length;
    for (let atom = 0; atom < netlist.size; atom++) {
      if (netlist.isPad(atom) && netlist.faninCounts[atom] + netlist.fanoutCounts[atom] + clocking[atom] > 0)
        addBlock([atom]);
    }
    this.count = starts.length;
    this.atoms = starts.toArray().map((start) => items.data[start]);
    starts.push(items.length);
    this.members = { starts: starts.toArray(), items: items.toArray() };
    const byElement = (areaOf: (arch: Arch, inputs: number) => number): Float32Array =>
      new Float32Array(this.elementCount).map((_, element) => areaOf(arch, inputs[element] ?? PINS));
    this.leastAreas = byElement(leastArea);
    this.areas = byElement(expectedArea);

    this.netBlocks = this.findNets();
    this.netCount = this.netBlocks.starts.length - 1;
    this.blockNets = transposed(this.netBlocks, this.count);
    const connections = new IntVector();
    const ends = new IntVector();
    for (let atom = 0; atom < netlist.size; atom++) {
      for (let at = PINS * atom, end = at + netlist.faninCounts[atom]; at < end; at++) {
        const driver = this.blockOf[netlist.fanins[at]];
        if (driver === this.blockOf[atom] || !isRouted(this.netlist, at)) continue;
        connections.push(at);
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
    return this.count - this.firstPad;
  }

  /** The elements of a cluster that one takes, where it is given `size` times its area to relieve the routing. */
  roomFor(element: number, size: number): number {
    return this.leastAreas[element] + (size - 1) * this.areas[element];
  }

  /** The most atoms that any element has. */
  largestElement(): number {
    const { starts } = this.members;
    let largest = 0;
    for (let element = 0; element < this.elementCount; element++)
      largest = Math.max(largest, starts[element + 1] - starts[element]);
    return largest;
  }

  /** The block at the other end of a link. */
  across(link: number, block: number): number {
    return this.linkEnds[2 * link] ^ this.linkEnds[2 * link + 1] ^ block;
  }

  /** Writes a block's atoms into `atoms` from `count` on, and returns the new count. */
  appendAtoms(block: number, atoms: Int32Array, count: number): number {
    const { starts, items } = this.members;
    let next = count;
    for (let at = starts[block], end = starts[block + 1]; at < end; at++) atoms[next++] = items[at];
    return next;
  }

  private findNets(): Lists {
    const { firstFanouts, nextFanouts } = this.netlist;
    const starts = new IntVector();
    const items = new IntVector();
    const lastNet = new Int32Array(this.count).fill(NONE);
    starts.push(0);
    for (const net of this.members.items) {
      lastNet[this.blockOf[net]] = net;
      items.push(this.blockOf[net]);
      for (let connection = firstFanouts[net]; connection !== NONE; connection = nextFanouts[connection]) {
        const block = this.blockOf[sinkOf(connection)];
        if (lastNet[block] === net || !isRouted(this.netlist, connection)) continue;
        items.push(block);
        lastNet[block] = net;
      }
      if (items.length - starts.top() > 1) starts.push(items.length);
      else items.pop();
    }
    return { starts: starts.toArray(), items: items.toArray() };
  }
}
