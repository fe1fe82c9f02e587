/**
 * Checks a placement from the architecture's numbers alone, without the packer's rules. Invariants:
 *
 * 1. Every LUT, register, cell and output has a site, and so has every input that something reads or that is a clock.
 * 2. Pads lie on the ring, not in its corners, each in a slot of its own. Logic lies on clusters' tiles, in slot 0.
 * 3. No LUT is wider than the architecture's.
 * 4. A cluster has no more elements than it may. A register shares one only with a driver that nothing else reads, and two
 *    halves only if they are narrow enough and read few enough nets.
 * 5. A cluster reads no more nets from outside than it has inputs.
 * 6. The registers of a cluster have one clock and one trigger.
 * 7. Hard blocks and carry chains are legal (check-macros.ts).
 */

import type { Arch } from "../../shared/device/arch.js";
import type { Placement } from "../../shared/device/placement.js";
import { TileMap } from "../../shared/device/tile-map.js";
import {
  ADDER_CARRY,
  ADDER_SUM,
  type AtomId,
  CELL_OUTPUT,
  INPUT_PAD,
  LUT,
  REGISTER,
  REMOVED,
} from "../../shared/netlist/atoms/atom.js";
import type { AtomNetlist } from "../../shared/netlist/atoms/atom-netlist.js";
import { faninsOf } from "../../shared/netlist/atoms/small-lut.js";
import { checkMacros } from "./check-macros.js";
import { demand } from "./facts.js";

/** Which of a cluster's LUTs and lone registers are claimed to share elements. The claim is checked. */
export type Pairing = (atoms: AtomId[]) => [AtomId, AtomId][];

export function checkPlacement(
  netlist: AtomNetlist,
  placement: Placement,
  arch: Arch,
  pairsIn: Pairing = () => [],
): void {
  const map = new TileMap(arch, placement.grid);
  const { kinds, faninCounts } = netlist;
  const { xs, ys, slots, grid } = placement;
  const pinsReading = new Int32Array(netlist.size);
  const clocks = new Set<AtomId>();
  for (let atom = 0; atom < netlist.size; atom++) {
    for (let pin = 0; pin < faninCounts[atom]; pin++) pinsReading[netlist.fanin(atom, pin)]++;
    clocks.add(netlist.clocks[atom]);
  }

  for (const clock of clocks) pinsReading[clock]++;

  const clusters = new Map<number, AtomId[]>();
  const padSites = new Set<number>();
  for (let atom = 0; atom < netlist.size; atom++) {
    const isIdle = kinds[atom] === INPUT_PAD && pinsReading[atom] === 0 && !clocks.has(atom);
    if (kinds[atom] === REMOVED || (isIdle && !placement.isPlaced(atom))) continue;
    const name = netlist.names[atom] ?? `atom ${atom}`;
    demand(placement.isPlaced(atom), `${name} is not placed`);
    if (netlist.isCellPin(atom) && !netlist.isChained(atom)) continue;
    const [x, y, slot] = [xs[atom], ys[atom], slots[atom]];
    const edges = Number(x === 0 || x === grid.width - 1) + Number(y === 0 || y === grid.height - 1);
    const isOnRing = edges === 1 && slot >= 0 && slot < arch.padsPerTile && map.hasPads(x, y);
    const fits = netlist.isPad(atom) ? isOnRing : map.isCluster(x, y) && slot === 0;
    demand(
      fits && x >= 0 && y >= 0 && x < grid.width && y < grid.height,
      `${name} cannot sit at ${x} ${y} slot ${slot}`,
    );
    demand(kinds[atom] !== LUT || faninCounts[atom] <= arch.lutSize, `${name} has ${faninCounts[atom]} inputs`);
    const tile = y * grid.width + x;
    if (netlist.isPad(atom)) {
      const site = tile * arch.padsPerTile + slot;
      demand(!padSites.has(site), `two pads share ${x} ${y} slot ${slot}`);
      padSites.add(site);
    } else if (!clusters.get(tile)?.push(atom)) {
      clusters.set(tile, [atom]);
    }
  }

  const chainElements = checkMacros(netlist, placement, arch, map);
  for (const [tile, atoms] of clusters) {
    const where = `the cluster at ${xs[atoms[0]]} ${ys[atoms[0]]}`;
    const { seated, inputs, triggers } = needsOf(netlist, atoms, pinsReading);
    let elements = seated.size + (chainElements.get(tile) ?? 0);
    for (const pair of pairsIn(atoms)) {
      const nets = new Set(pair.flatMap((half) => faninsOf(netlist, half)));
      const areHalves = pair.every(
        (half) => seated.delete(half) && faninCounts[half] <= (arch.fracture?.lutSize ?? -1),
      );
      demand(
        areHalves && nets.size <= (arch.fracture?.inputs ?? 0),
        `${where} has two LUTs that cannot share an element`,
      );
      elements--;
    }
    demand(elements <= arch.clusterElements, `${where} needs ${elements} elements and has ${arch.clusterElements}`);
    demand(inputs <= arch.clusterInputs, `${where} needs ${inputs} inputs and has ${arch.clusterInputs}`);
    demand(triggers <= 1, `${where} needs ${triggers} clocks and has 1`);
  }
}

function needsOf(
  netlist: AtomNetlist,
  atoms: AtomId[],
  pinsReading: Int32Array,
): { seated: Set<AtomId>; inputs: number; triggers: number } {
  const inside = new Set(atoms);
  const inputs = new Set<AtomId>();
  const triggers = new Set<string>();
  const seated = new Set(atoms.filter((atom) => !netlist.isChained(atom)));
  for (const atom of atoms) {
    if (netlist.kinds[atom] === CELL_OUTPUT || netlist.roles[atom] === ADDER_CARRY) continue;
    for (let pin = 0; pin < netlist.faninCounts[atom]; pin++) {
      if (!inside.has(netlist.fanin(atom, pin))) inputs.add(netlist.fanin(atom, pin));
    }
    if (netlist.kinds[atom] !== REGISTER) continue;
    triggers.add(`${netlist.clocks[atom]} ${netlist.registerType(atom).trigger}`);
    const data = netlist.fanin(atom, 0);
    const isInElement = netlist.kinds[data] === LUT || netlist.roles[data] === ADDER_SUM;
    if (inside.has(data) && isInElement && pinsReading[data] === 1) seated.delete(atom);
  }
  return { seated, inputs: inputs.size, triggers: triggers.size };
}
