import type { Grid } from "../../shared/arch/arch.js";
import { grown } from "../../shared/util/int-vector.js";
import { type AtomId, type AtomNetlist, NONE, readerOf } from "../pack/atom-netlist.js";

/** The x of an atom with no site, such as an input that nothing reads. */
const UNPLACED = -1;

/** A site for each atom. It stores nothing by tile, since a grid sized for its pads may be almost empty. */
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

/** The half-perimeter of the box round one atom and its readers, in tiles. */
export function netLength(netlist: AtomNetlist, { xs, ys }: Placement, net: AtomId): number {
  let left = xs[net];
  let right = left;
  let bottom = ys[net];
  let top = bottom;
  for (let connection = netlist.firstReaders[net]; connection !== NONE; connection = netlist.nextReaders[connection]) {
    const reader = readerOf(connection);
    left = Math.min(left, xs[reader]);
    right = Math.max(right, xs[reader]);
    bottom = Math.min(bottom, ys[reader]);
    top = Math.max(top, ys[reader]);
  }
  return right - left + top - bottom;
}

export function wirelengthOf(netlist: AtomNetlist, placement: Placement): number {
  let total = 0;
  for (let net = 0; net < netlist.size; net++) {
    if (netlist.readerCounts[net] > 0) total += netLength(netlist, placement, net);
  }
  return total;
}

export function clusterCountOf(netlist: AtomNetlist, placement: Placement): number {
  const tiles = new Set<number>();
  for (let atom = 0; atom < netlist.size; atom++) if (netlist.isLogic(atom)) tiles.add(placement.tileOf(atom));
  return tiles.size;
}
