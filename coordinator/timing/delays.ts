import { type Arch, routeDelay } from "../../shared/arch/arch.js";
import { type AtomNetlist, type Connection, LUT, OUTPUT_PAD, PINS, readerOf } from "../pack/atom-netlist.js";
import type { Placement } from "../place/placement.js";

/** The delay of a connection whose two ends lie `dx` and `dy` tiles apart, in picoseconds. */
export function connectionDelay(
  netlist: AtomNetlist,
  arch: Arch,
  connection: Connection,
  dx: number,
  dy: number,
): number {
  const { delays } = arch;
  const reader = readerOf(connection);
  if (netlist.kinds[reader] === OUTPUT_PAD) return routeDelay(arch, dx, dy);
  const together = dx === 0 && dy === 0;
  const toElement = together ? delays.feedback : routeDelay(arch, dx, dy) + delays.crossbar;
  if (netlist.kinds[reader] === LUT || connection !== PINS * reader) return toElement;
  // A register takes its data from its element's LUT, before the element's output; any other data passes through that LUT.
  return together && netlist.pairedLut(reader) >= 0 ? -delays.lutOutput : toElement + delays.lut;
}

/** Every connection's delay under a placement, which need not be legal. */
export function placedDelays(
  netlist: AtomNetlist,
  arch: Arch,
  { xs, ys }: Placement,
  delays: Float32Array = new Float32Array(PINS * netlist.size),
): Float32Array {
  for (let atom = 0; atom < netlist.size; atom++) {
    for (let connection = PINS * atom, end = connection + netlist.faninCounts[atom]; connection < end; connection++) {
      const driver = netlist.fanins[connection];
      delays[connection] = connectionDelay(netlist, arch, connection, xs[atom] - xs[driver], ys[atom] - ys[driver]);
    }
  }
  return delays;
}
