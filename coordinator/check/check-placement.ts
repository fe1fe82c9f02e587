/**
 * Checks a placement from the architecture's numbers alone, without the packer's rules. Invariants:
 *
 * 1. Every LUT, register and output has a site, and so has every input that something reads or that is a clock.
 * 2. Pads lie on the ring, not in its corners, each in a slot of its own. Logic lies inside the ring, in slot 0.
 * 3. No LUT is wider than the architecture's.
 * 4. A cluster has no more elements than it may. A LUT and a register share one only if nothing else reads the LUT.
 * 5. A cluster reads no more nets from outside than it has inputs.
 * 6. The registers of a cluster have one clock and one trigger.
 */
import type { Arch } from "../../shared/device/arch.js";
import type { Placement } from "../../shared/device/placement.js";
import {
  type AtomId,
  type AtomNetlist,
  INPUT_PAD,
  LUT,
  REGISTER,
  REMOVED,
} from "../../shared/netlist/atoms/atom-netlist.js";
import { demand } from "./facts.js";

export function checkPlacement(netlist: AtomNetlist, placement: Placement, arch: Arch): void {
  const { kinds, faninCounts } = netlist;
  const { xs, ys, slots, grid } = placement;
  const pinsReading = new Int32Array(netlist.size);
  const clocks = new Set<AtomId>();
  for (let atom = 0; atom < netlist.size; atom++) {
    for (let pin = 0; pin < faninCounts[atom]; pin++) pinsReading[netlist.fanin(atom, pin)]++;
    if (kinds[atom] === REGISTER) clocks.add(netlist.clocks[atom]);
  }

  const clusters = new Map<number, AtomId[]>();
  const padSites = new Set<number>();
  for (let atom = 0; atom < netlist.size; atom++) {
    const isIdle = kinds[atom] === INPUT_PAD && pinsReading[atom] === 0 && !clocks.has(atom);
    if (kinds[atom] === REMOVED || (isIdle && !placement.isPlaced(atom))) continue;
    const name = netlist.names[atom] ?? `atom ${atom}`;
    demand(placement.isPlaced(atom), `${name} is not placed`);
    const [x, y, slot] = [xs[atom], ys[atom], slots[atom]];
    const edges = Number(x === 0 || x === grid.width - 1) + Number(y === 0 || y === grid.height - 1);
    const fits = netlist.isPad(atom) ? edges === 1 && slot >= 0 && slot < arch.padsPerTile : edges === 0 && slot === 0;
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

  for (const atoms of clusters.values()) {
    const where = `the cluster at ${xs[atoms[0]]} ${ys[atoms[0]]}`;
    const { elements, inputs, triggers } = needsOf(netlist, atoms, pinsReading);
    demand(elements <= arch.clusterElements, `${where} needs ${elements} elements and has ${arch.clusterElements}`);
    demand(inputs <= arch.clusterInputs, `${where} needs ${inputs} inputs and has ${arch.clusterInputs}`);
    demand(triggers <= 1, `${where} needs ${triggers} clocks and has 1`);
  }
}

function needsOf(
  netlist: AtomNetlist,
  atoms: AtomId[],
  pinsReading: Int32Array,
): { elements: number; inputs: number; triggers: number } {
  const inside = new Set(atoms);
  const inputs = new Set<AtomId>();
  const triggers = new Set<string>();
  let elements = atoms.length;
  for (const atom of atoms) {
    for (let pin = 0; pin < netlist.faninCounts[atom]; pin++) {
      if (!inside.has(netlist.fanin(atom, pin))) inputs.add(netlist.fanin(atom, pin));
    }
    if (netlist.kinds[atom] !== REGISTER) continue;
    triggers.add(`${netlist.clocks[atom]} ${netlist.registerType(atom).trigger}`);
    const data = netlist.fanin(atom, 0);
    if (inside.has(data) && netlist.kinds[data] === LUT && pinsReading[data] === 1) elements--;
  }
  return { elements, inputs: inputs.size, triggers: triggers.size };
}
