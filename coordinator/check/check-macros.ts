/**
 * Checks where the hard blocks and the adders are. Invariants:
 *
 * 1. All the pins of a hard block are on one site of its kind, and the blocks of a site fit it together.
 * 2. A chain fills whole clusters, one after another in a column, and then the start of one more.
 * 3. A carry is read only by the next adder of its chain.
 * 4. A LUT in front of an operand is narrow enough, feeds nothing else, and with the others of its element reads few enough nets.
 */
import type { Arch } from "../../shared/device/arch.js";
import { type CarryChain, fitsSite } from "../../shared/device/cells.js";
import type { Placement } from "../../shared/device/placement.js";
import type { TileMap } from "../../shared/device/tile-map.js";
import { ADDER_CARRY, type AtomId, type Cell, FEEDER } from "../../shared/netlist/atoms/atom.js";
import type { AtomNetlist } from "../../shared/netlist/atoms/atom-netlist.js";
import { faninsOf } from "../../shared/netlist/atoms/small-lut.js";
import { demand } from "./facts.js";

function checkHardBlocks(netlist: AtomNetlist, placement: Placement, { hardTiles = [] }: Arch, map: TileMap): void {
  const sites = map.hardSites.map((ofKind) => new Set(ofKind.map(({ x, y }) => y * map.grid.width + x)));
  const counts = new Map<number, number[]>();
  for (const { tile, mode, atoms, cells } of netlist.boundary.hardBlocks) {
    const site = placement.tileOf(atoms[0]);
    const { name } = cells[0].box;
    const isWhole = atoms.every((atom) => placement.tileOf(atom) === site);
    demand(isWhole && sites[tile].has(site), `${name} is not on a ${hardTiles[tile].name} tile`);
    if (!counts.has(site))
      counts.set(
        site,
        hardTiles[tile].modes.map(() => 0),
      );
    (counts.get(site) as number[])[mode]++;
    demand(fitsSite(hardTiles[tile], counts.get(site) as number[]), `the tile of ${name} holds too much`);
  }
}

function checkElement(netlist: AtomNetlist, placement: Placement, carry: CarryChain, adders: Cell[]): void {
  const nets = new Set<AtomId>();
  for (const { box, inputs } of adders) {
    for (const pin of inputs.filter((it) => netlist.roles[it] !== ADDER_CARRY)) {
      const driver = netlist.fanin(pin, 0);
      const isFeeder = netlist.roles[driver] === FEEDER;
      const fits = netlist.faninCounts[driver] <= carry.lutSize && netlist.fanoutCounts[driver] === 1;
      demand(
        !isFeeder || (fits && placement.tileOf(driver) === placement.tileOf(pin)),
        `the LUT in front of ${box.name} cannot be there`,
      );
      for (const net of isFeeder ? faninsOf(netlist, driver) : [driver]) nets.add(net);
    }
  }
  demand(nets.size <= carry.elementInputs, `the element of ${adders[0].box.name} reads ${nets.size} nets`);
}

/** Returns, by tile, the elements that adders take. */
export function checkMacros(netlist: AtomNetlist, placement: Placement, arch: Arch, map: TileMap): Map<number, number> {
  checkHardBlocks(netlist, placement, arch, map);
  const elements = new Map<number, number>();
  const { carry } = arch;
  if (!carry) return elements;
  for (const chain of netlist.boundary.adderChains) {
    const first = placement.tileOf(chain[0].inputs[0]);
    for (const [index, { box, inputs, outputs }] of chain.entries()) {
      const tile =
        first + carry.step * map.grid.width * Math.floor(index / (carry.addersPerElement * arch.clusterElements));
      demand(
        [...inputs, ...outputs].every((pin) => placement.tileOf(pin) === tile),
        `the carry chain is broken at ${box.name}`,
      );
      const sinks = outputs.reduce(
        (sum: number, pin) => sum + (netlist.roles[pin] === ADDER_CARRY ? netlist.fanoutCounts[pin] : 0),
        0,
      );
      demand(sinks === Number(index + 1 < chain.length), `the carry of ${box.name} is read from outside its chain`);
      if (index % carry.addersPerElement > 0) continue;
      elements.set(tile, (elements.get(tile) ?? 0) + 1);
      checkElement(netlist, placement, carry, chain.slice(index, index + carry.addersPerElement));
    }
  }
  return elements;
}
