import { FitError } from "../../../shared/errors.js";
import type { Macro } from "../pack/blocks.js";
import type { Places, Problem } from "../problem.js";

/** The chained elements that share one cluster. */
export interface ChainTile {
  x: number;
  y: number;
  blocks: number[];
  load: number;
}

function loadOf({ loads }: Macro): number {
  return loads.reduce((sum, load) => sum + load, 0);
}

/**
 * Stands each chain in the column nearest to where its elements are, the longest first. Short chains may share a
 * cluster with each other, or with the end of a long one. Returns the tiles that are taken.
 */
export function seatChains(
  { arch, blocks, floor, rules }: Pick<Problem, "arch" | "blocks" | "floor" | "rules">,
  { xs, ys }: Places,
): ChainTile[] {
  const taken = new Map<number, ChainTile>();
  const { macroStep } = blocks;
  const atoms = new Int32Array(2 * arch.clusterElements * blocks.largestElement());
  const mayJoin = (tile: ChainTile | undefined, members: number[], load: number): boolean => {
    if (!tile) return true;
    if (tile.load + load > arch.clusterElements) return false;
    const count = [...tile.blocks, ...members].reduce((sum, block) => blocks.appendAtoms(block, atoms, sum), 0);
    return rules.excess(atoms, count) === 0;
  };
  for (const macro of blocks.macros.toSorted((a, b) => loadOf(b) - loadOf(a))) {
    const { tiles, loads } = macro;
    const count = tiles.flat().length;
    let [wantedX, wantedY] = [0, 0];
    for (const [index, members] of tiles.entries()) {
      for (const block of members) {
        wantedX += xs[block] / count;
        wantedY += (ys[block] - index * macroStep) / count;
      }
    }
    const keyOf = (x: number, y: number): number => y * floor.grid.width + x;
    const site = floor.map.nearestCluster(wantedX, wantedY, (x, first) =>
      tiles.every((members, index) => {
        const y = first + index * macroStep;
        return floor.isCluster(x, y) && mayJoin(taken.get(keyOf(x, y)), members, loads[index]);
      }),
    );
    if (!site) {
      throw new FitError(
        `the design does not fit ${arch.name}: no column is left for a carry chain of ${tiles.length} tiles`,
      );
    }
    for (const [index, members] of tiles.entries()) {
      const [x, y] = [site.x, site.y + index * macroStep];
      const tile = taken.get(keyOf(x, y)) ?? { x, y, blocks: [], load: 0 };
      taken.set(keyOf(x, y), tile);
      tile.blocks.push(...members);
      tile.load += loads[index];
    }
  }
  for (const { x, y, blocks: members } of taken.values()) for (const block of members) [xs[block], ys[block]] = [x, y];
  return [...taken.values()];
}
