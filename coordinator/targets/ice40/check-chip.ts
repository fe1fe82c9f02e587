/**
 * Checks the cells that go to the router, from the device's numbers alone. Invariants:
 *
 * 1. Each logic cell, RAM, pad and clock buffer has a site of its kind, and to itself.
 * 2. The flip-flops of a tile share a clock, an edge, an enable and a set/reset, and the tile has a track for every pin.
 * 3. A constant carry enters only a tile's first cell. Any other is read only by the cell above, as its carry or on I3.
 *    Its two operands are different wires.
 * 4. Every clock has a global network.
 */

import type { Arch, Grid, Package } from "../../../shared/device/arch.js";
import { TileMap } from "../../../shared/device/tile-map.js";
import { demand } from "../../check/facts.js";
import { type Chip, type LogicCell, OPEN } from "./chip.js";

export function checkChip(chip: Chip, arch: Arch): void {
  checkSites(chip, arch);
  checkTiles(chip, arch);
  checkCarries(chip, arch);
}

function checkSites({ cells, rams, inputs, outputs, clocks }: Chip, arch: Arch): void {
  const { pins, clockBuffers } = arch.package as Package;
  const map = new TileMap(arch, arch.grid as Grid);
  const taken = new Set<string>();
  const take = (site: string, exists: boolean): void => {
    demand(exists, `the device has no ${site}`);
    demand(!taken.has(site), `the ${site} is used twice`);
    taken.add(site);
  };

  for (const { x, y, z } of cells)
    take(`logic cell ${z} at ${x} ${y}`, map.isCluster(x, y) && z >= 0 && z < arch.clusterElements);
  for (const { x, y } of rams)
    take(
      `RAM at ${x} ${y}`,
      map.hardSites[0].some((site) => site.x === x && site.y === y),
    );
  for (const { pin } of [...inputs, ...outputs])
    take(
      `pin ${pin?.name}`,
      pins.some(({ name }) => name === pin?.name),
    );
  for (const { x, y } of clocks)
    take(
      `clock buffer at ${x} ${y}`,
      clockBuffers.some((it) => it[0] === x && it[1] === y),
    );
}

function checkTiles({ cells, clocks }: Chip, arch: Arch): void {
  const tiles = new Map<string, LogicCell[]>();
  for (const cell of cells) tiles.set(`${cell.x} ${cell.y}`, [...(tiles.get(`${cell.x} ${cell.y}`) ?? []), cell]);
  for (const [tile, members] of tiles) {
    const flipFlops = members.flatMap(({ flipFlop }) => flipFlop ?? []);
    const sets = new Set(
      flipFlops.map(({ clock, isFalling, enable, force }) => `${[clock, isFalling, enable, force]}`),
    );
    demand(sets.size <= 1, `the flip-flops of the tile at ${tile} differ in their controls`);
    const [first] = flipFlops;
    demand(!first || clocks.some(({ wire }) => wire === first.clock), `the clock at ${tile} is on no global network`);
    const pins = [...members.flatMap(({ inputs }) => inputs), ...(first ? [first.enable, first.force] : [])];
    const tracks = pins.filter((wire) => wire !== OPEN).length;
    demand(tracks <= arch.clusterInputs, `the tile at ${tile} needs ${tracks} inputs and has ${arch.clusterInputs}`);
  }
}

function checkCarries({ cells, outputs, rams, clocks }: Chip, { clusterElements }: Arch): void {
  const makers = new Map(cells.flatMap((cell) => (cell.carry ? [[cell.carry.to, cell] as const] : [])));
  const elsewhere = [...outputs, ...clocks].map(({ wire }) => wire).concat(rams.flatMap(({ inputs }) => inputs));
  const height = ({ y, z }: LogicCell): number => y * clusterElements + z;
  for (const cell of cells) {
    const { x, y, z, inputs, carry, flipFlop } = cell;
    const isFromBelow = (maker?: LogicCell): boolean => maker?.x === x && height(maker) + 1 === height(cell);
    const isFed = !carry || (carry.from < 0 ? z === 0 : isFromBelow(makers.get(carry.from)));
    const reads = !makers.has(inputs[3]) || isFromBelow(makers.get(inputs[3]));
    demand(isFed && reads, `the carry chain is broken at cell ${z} of the tile at ${x} ${y}`);
    demand(!carry || inputs[1] !== inputs[2], `the carry of cell ${z} at ${x} ${y} reads one wire twice`);
    elsewhere.push(...inputs.slice(0, 3), flipFlop?.enable ?? OPEN, flipFlop?.force ?? OPEN);
  }
  demand(!elsewhere.some((wire) => makers.has(wire)), "a carry is read from outside its chain");
}
