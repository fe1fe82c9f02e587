import { type Arch, type Device, routeDelay } from "../device/arch.js";
import type { Placement } from "../device/placement.js";
import {
  type AtomNetlist,
  CARRY,
  type Connection,
  LUT,
  OUTPUT_PAD,
  PINS,
  RAM_PIN,
  REGISTER,
  sinkOf,
} from "../netlist/atoms/atom-netlist.js";

/** The delay of a connection whose two ends lie `dx` and `dy` tiles apart, in picoseconds. */
export function connectionDelay(
  netlist: AtomNetlist,
  arch: Arch,
  connection: Connection,
  dx: number,
  dy: number,
): number {
  const delay = plainDelay(netlist, arch, connection, dx, dy);
  return arch.device ? deviceDelay(netlist, arch, connection, delay) : delay;
}

/** Corrects the plain model. The analysers count a whole LUT for a carry, so the connections into one take that back. */
function deviceDelay(netlist: AtomNetlist, arch: Arch, connection: Connection, plain: number): number {
  const { kinds, roles } = netlist;
  const { lut, feedback } = arch.delays;
  const { delays } = arch.device as Device;
  const sink = sinkOf(connection);
  const driver = netlist.fanins[connection];
  if (roles[driver] === CARRY) return roles[sink] === CARRY ? delays.carryToCarry - lut : delays.carryToSum;
  let delay = roles[driver] === RAM_PIN ? plain + delays.ramOutput : plain;
  const isControl = kinds[sink] === REGISTER && connection !== PINS * sink;
  if (isControl) delay += delays.control;
  else if (roles[sink] === CARRY) delay += delays.operandToCarry - lut;
  else if (roles[sink] === RAM_PIN) delay += arch.delays.crossbar + delays.ramInput;
  // A register that powers up as 1 is stored inverted, and only a LUT can undo that for free.
  const needsTruth = isControl || kinds[sink] === OUTPUT_PAD || roles[sink] === CARRY;
  const isInverted = needsTruth && kinds[driver] === REGISTER && netlist.registerType(driver).initial === 1;
  return isInverted ? delay + feedback + lut : delay;
}

function plainDelay(netlist: AtomNetlist, arch: Arch, connection: Connection, dx: number, dy: number): number {
  const { delays } = arch;
  const sink = sinkOf(connection);
  if (netlist.kinds[sink] === OUTPUT_PAD) return routeDelay(arch, dx, dy);
  const together = dx === 0 && dy === 0;
  const toElement = together ? delays.feedback : routeDelay(arch, dx, dy) + delays.crossbar;
  if (netlist.kinds[sink] === LUT || connection !== PINS * sink) return toElement;
  // A register takes its data from its element's LUT, before the element's output; any other data passes through that LUT.
  return together && netlist.pairedLut(sink) >= 0 ? -delays.lutOutput : toElement + delays.lut;
}

/** How much slower a link is between tiles this far apart than inside a cluster. */
export function detourOf(arch: Arch, dx: number, dy: number): number {
  return dx === 0 && dy === 0 ? 0 : routeDelay(arch, dx, dy) + arch.delays.crossbar - arch.delays.feedback;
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
