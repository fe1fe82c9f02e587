import { ADDER_CARRY, type AtomId, CELL_OUTPUT, type Connection, NONE, sinkOf } from "../netlist/atoms/atom.js";
import type { AtomNetlist } from "../netlist/atoms/atom-netlist.js";
import { grown } from "../util/int-vector.js";
import type { Grid } from "./arch.js";

/** The x of an atom with no site, such as an input that nothing reads. */
const UNPLACED = -1;

/** A site for each atom; for the pins of a hard block, the middle row of its tile. It stores nothing by tile, since a grid sized for its pads may be almost empty. */
export class Placement {
  /** The columns are replaced when a new atom is placed beyond their end. */
  xs: Int32Array;
  ys: Int32Array;
  /** Which pad of its tile; 0 for atoms in clusters. */
  slots: Int32Array;

  constructor(
    readonly grid: Grid,
    atoms: number,
  ) {
    this.xs = new Int32Array(atoms).fill(UNPLACED);
    this.ys = new Int32Array(atoms);
    this.slots = new Int32Array(atoms);
  }

  isPlaced(atom: AtomId): boolean {
    return atom < this.xs.length && this.xs[atom] !== UNPLACED;
  }

  place(atom: AtomId, x: number, y: number, slot: number = 0): void {
    const known = this.xs.length;
    if (atom >= known) {
      this.xs = grown(this.xs, atom + 1).fill(UNPLACED, known);
      this.ys = grown(this.ys, atom + 1);
      this.slots = grown(this.slots, atom + 1);
    }
    this.xs[atom] = x;
    this.ys[atom] = y;
    this.slots[atom] = slot;
  }

  /** A number that is the same for atoms on one tile. It can be as large as the grid: use it in a Map. */
  tileOf(atom: AtomId): number {
    return this.ys[atom] * this.grid.width + this.xs[atom];
  }

  clone(): Placement {
    const copy = new Placement(this.grid, 0);
    copy.xs = this.xs.slice();
    copy.ys = this.ys.slice();
    copy.slots = this.slots.slice();
    return copy;
  }
}

/** Whether a connection takes wire. A carry has a link of its own, and a cell's pin is tied to a constant on the spot. */
export function isRouted(netlist: AtomNetlist, connection: Connection): boolean {
  const sink = sinkOf(connection);
  if (!netlist.isCellPin(sink)) return true;
  return (
    netlist.kinds[sink] !== CELL_OUTPUT &&
    netlist.roles[sink] !== ADDER_CARRY &&
    !netlist.isConstant(netlist.fanins[connection])
  );
}

/** The half-perimeter of the box round one atom and its sinks, in tiles. */
export function netLength(netlist: AtomNetlist, { xs, ys }: Placement, net: AtomId): number {
  let left = xs[net];
  let right = left;
  let bottom = ys[net];
  let top = bottom;
  for (let connection = netlist.firstFanouts[net]; connection !== NONE; connection = netlist.nextFanouts[connection]) {
    if (!isRouted(netlist, connection)) continue;
    const sink = sinkOf(connection);
    left = Math.min(left, xs[sink]);
    right = Math.max(right, xs[sink]);
    bottom = Math.min(bottom, ys[sink]);
    top = Math.max(top, ys[sink]);
  }
  return right - left + top - bottom;
}

export function wirelengthOf(netlist: AtomNetlist, placement: Placement): number {
  let total = 0;
  for (let net = 0; net < netlist.size; net++) {
    if (netlist.fanoutCounts[net] > 0) total += netLength(netlist, placement, net);
  }
  return total;
}

export function clusterCountOf(netlist: AtomNetlist, placement: Placement): number {
  const tiles = new Set<number>();
  for (let atom = 0; atom < netlist.size; atom++) if (netlist.isInCluster(atom)) tiles.add(placement.tileOf(atom));
  return tiles.size;
}
