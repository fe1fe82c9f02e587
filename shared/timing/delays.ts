import { type Arch, routeDelay } from "../device/arch.js";
import type { Placement } from "../device/placement.js";
import {
  ADDER_CARRY,
  type AtomId,
  CARRY,
  CELL_INPUT,
  CELL_OUTPUT,
  type Connection,
  FEEDER,
  LUT,
  OUTPUT_PAD,
  PINS,
  PLAIN,
  REGISTER,
  sinkOf,
} from "../netlist/atoms/atom.js";
import type { AtomNetlist } from "../netlist/atoms/atom-netlist.js";

/** The delay of a connection whose two ends lie `dx` and `dy` tiles apart, in picoseconds. */
export function connectionDelay(
  netlist: AtomNetlist,
  arch: Arch,
  connection: Connection,
  dx: number,
  dy: number,
): number {
  const sink = sinkOf(connection);
  if (netlist.kinds[sink] >= CELL_INPUT) return cellDelay(netlist, arch, connection, dx, dy);
  const delay = plainDelay(netlist, arch, connection, dx, dy);
  return arch.lutCarry || arch.registerControls ? correctedDelay(netlist, arch, connection, delay) : delay;
}

function toElement(arch: Arch, dx: number, dy: number): number {
  return dx === 0 && dy === 0 ? arch.delays.feedback : routeDelay(arch, dx, dy) + arch.delays.crossbar;
}

/** How much quicker than a whole LUT one of this many inputs is, in half an element. */
export function fractureGain({ fracture, delays }: Arch, inputs: number): number {
  return fracture && inputs <= fracture.lutSize ? delays.lut - fracture.lutDelay : 0;
}

function plainDelay(netlist: AtomNetlist, arch: Arch, connection: Connection, dx: number, dy: number): number {
  const { delays } = arch;
  const sink = sinkOf(connection);
  const kind = netlist.kinds[sink];
  if (kind === OUTPUT_PAD) return routeDelay(arch, dx, dy);
  if (kind === LUT) return toElement(arch, dx, dy) - fractureGain(arch, netlist.faninCounts[sink]);
  if (connection !== PINS * sink) return toElement(arch, dx, dy);
  // A register takes its data from its element's LUT, before the element's output; any other data passes through that LUT.
  if (dx === 0 && dy === 0 && netlist.pairedDriver(sink) >= 0) return -delays.lutOutput;
  return toElement(arch, dx, dy) + delays.lut - fractureGain(arch, 1);
}

/** The analyser counts a whole LUT for a feeder, so the connection out of one takes back what it counted too much. */
function cellDelay(netlist: AtomNetlist, arch: Arch, connection: Connection, dx: number, dy: number): number {
  const { kinds, roles, fanins, faninCounts, cellDelays } = netlist;
  const sink = sinkOf(connection);
  const driver = fanins[connection];
  const own = cellDelays[connection];
  if (kinds[sink] === CELL_OUTPUT || roles[sink] === ADDER_CARRY) return own;
  if (roles[sink] === PLAIN)
    return own + routeDelay(arch, dx, dy) + (arch.routes?.hardInput ?? 0) + inverterDelay(netlist, arch, driver);
  if (roles[driver] !== FEEDER) return own + toElement(arch, dx, dy);
  return own - arch.delays.lut - arch.delays.lutOutput + fractureGain(arch, faninCounts[driver]);
}

/** For carry logic and registers' controls. The analyser counts a whole LUT for a carry, which its inputs take back. */
function correctedDelay(netlist: AtomNetlist, arch: Arch, connection: Connection, plain: number): number {
  const { kinds, roles } = netlist;
  const { lutCarry, registerControls, delays } = arch;
  const sink = sinkOf(connection);
  const driver = netlist.fanins[connection];
  let delay = plain;
  if (lutCarry) {
    if (roles[driver] === CARRY)
      return roles[sink] === CARRY ? lutCarry.carryToCarry - delays.lut : lutCarry.carryToSum;
    if (roles[sink] === CARRY) delay += lutCarry.operandToCarry - delays.lut;
  }
  if (!registerControls) return delay;
  const isControl = kinds[sink] === REGISTER && connection !== PINS * sink;
  if (isControl) delay += registerControls.delay;
  const needsTruth = isControl || kinds[sink] === OUTPUT_PAD || roles[sink] === CARRY;
  return needsTruth ? delay + inverterDelay(netlist, arch, driver) : delay;
}

/** Where flip-flops power up as 0, a register that must start as 1 is stored inverted. Only a LUT undoes that for free. */
function inverterDelay(netlist: AtomNetlist, { registerControls, delays }: Arch, driver: AtomId): number {
  const isInverted =
    registerControls && netlist.kinds[driver] === REGISTER && netlist.registerType(driver).initial === 1;
  return isInverted ? delays.feedback + delays.lut : 0;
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
