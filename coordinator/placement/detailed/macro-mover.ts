import { NONE } from "../../../shared/netlist/atoms/atom-netlist.js";
import { RAM_HEIGHT } from "../../../shared/netlist/atoms/ram.js";
import type { Macro, Macros } from "../macros.js";
import type { Problem, Sites } from "../problem.js";
import type { LinkCosts } from "./link-costs.js";
import type { NetBoxes } from "./net-boxes.js";
import type { Occupancy } from "./occupancy.js";

/** A macro moves up to this many of its steps along each axis. */
const REACH = 2;

interface AnnealState {
  sites: Sites;
  boxes: NetBoxes;
  links: LinkCosts;
  occupancy: Occupancy;
}

type Move = [block: number, x: number, y: number];

/** The anneal's moves of carry chains and block RAMs. Clusters in a chain's way take the tiles that it leaves. */
export class MacroMover {
  constructor(
    private readonly problem: Problem,
    private readonly macros: Macros,
    private readonly state: AnnealState,
  ) {
    macros.adopt(state.sites);
  }

  /** Offers each macro one move. */
  pass(temperature: number): void {
    const { random, arch } = this.problem;
    const { xs, ys } = this.state.sites;
    const columns = arch.device?.ramColumns ?? [];
    const step = (): number => random.below(2 * REACH + 1) - REACH;
    for (const macro of this.macros.macros) {
      const [first] = macro.blocks;
      const x = macro.isRam ? columns[random.below(columns.length)] : xs[first] + step();
      const y = ys[first] + step() * (macro.isRam ? RAM_HEIGHT : 1);
      if ((x === xs[first] && y === ys[first]) || !this.macros.fits(macro, x, y)) continue;
      this.tryMove(macro, x, y, -temperature * Math.log(1 - random.fraction()));
    }
  }

  private tryMove(macro: Macro, x: number, y: number, allowance: number): void {
    const { occupancy, sites } = this.state;
    const [fromX, fromY] = [sites.xs[macro.blocks[0]], sites.ys[macro.blocks[0]]];
    const rowsOnlyIn = (bottom: number, other: number): number[] =>
      Array.from({ length: macro.height }, (_, row) => bottom + row).filter(
        (row) => x !== fromX || row < other || row >= other + macro.height,
      );
    const [entered, left] = [rowsOnlyIn(y, fromY), rowsOnlyIn(fromY, y)];
    const moves = macro.blocks.map((block, member): Move => [block, x, y + macro.rows[member]]);
    for (const [index, row] of entered.entries()) {
      for (let seat = 0; seat < this.problem.arch.clusterElements; seat++) {
        const element = occupancy.elementIn(occupancy.clusterAt(x, row), seat);
        if (element !== NONE) moves.push([element, fromX, left[index]]);
      }
    }
    const undoing = moves.map(([block]): Move => [block, sites.xs[block], sites.ys[block]]);
    if (this.make(moves) >= allowance) {
      this.make(undoing);
      return;
    }
    for (const [index, row] of entered.entries()) occupancy.shiftCluster(x, row, fromX, left[index]);
    this.macros.occupy(macro, fromX, fromY, false);
    this.macros.occupy(macro, x, y);
  }

  /** Moves blocks one by one, and returns the change in cost. */
  private make(moves: Move[]): number {
    const { boxes, links, sites } = this.state;
    let cost = 0;
    for (const [block, x, y] of moves) {
      const [fromX, fromY] = [sites.xs[block], sites.ys[block]];
      cost += boxes.costOfMove(block, x, y) + links.costOfMove(block, x, y, NONE);
      sites.xs[block] = x;
      sites.ys[block] = y;
      boxes.moved(block, fromX, fromY);
    }
    return cost;
  }
}
