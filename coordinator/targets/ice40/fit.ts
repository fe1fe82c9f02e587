/** What a design must be like, and may have at most, to go on the device. */

import type { Arch, Grid, Package } from "../../../shared/device/arch.js";
import { TileMap } from "../../../shared/device/tile-map.js";
import { FitError, InputError } from "../../../shared/errors.js";
import { quote } from "../../../shared/formats/messages.js";
import { type AtomId, NONE } from "../../../shared/netlist/atoms/atom.js";
import type { AtomNetlist } from "../../../shared/netlist/atoms/atom-netlist.js";
import type { Design } from "../../../shared/netlist/design.js";
import { isCut } from "../../../shared/netlist/marks.js";
import type { PinConstraints } from "./pcf.js";
import { primitiveLut } from "./primitives.js";
import { isRam } from "./ram.js";

function requireAtMost(arch: Arch, what: string, needed: number, there: number): void {
  if (needed > there)
    throw new FitError(`the design does not fit ${arch.name}: it needs ${needed} ${what} and the device has ${there}`);
}

/** Refuses what no synthesis could mend, and so is worth asking before it. */
export function requireSupported({ registers, boxes, inputs, outputs }: Design<unknown>, arch: Arch): void {
  const { pins } = arch.package as Package;
  for (const { name, trigger, clear, preset, load } of registers) {
    const lack = (what: string): InputError => new InputError(`${quote(name)} ${what}, which ${arch.name} lacks`);
    if (trigger === "high" || trigger === "low") throw lack("is a latch");
    if (load) throw lack("has an asynchronous load");
    if (clear && preset) throw lack("has both an asynchronous clear and a preset");
  }
  const stranger = boxes.find((box) => !isRam(box.type) && !isCut(box) && !primitiveLut(box));
  if (stranger) {
    throw new InputError(
      `${quote(stranger.name)} is a ${stranger.type}: on ${arch.name} parlut places only logic, SB_LUT4, SB_CARRY and SB_RAM40_4K`,
    );
  }
  const ramSites = new TileMap(arch, arch.grid as Grid).hardSites[0].length;
  requireAtMost(arch, "block RAMs", boxes.filter((box) => isRam(box.type)).length, ramSites);
  requireAtMost(arch, "pins", inputs.length + outputs.length, pins.length);
}

/** The atoms that clock a register or a RAM. Each takes a global network. A ROM's write port has a constant, and needs none. */
export function clocksOf(netlist: AtomNetlist): AtomId[] {
  const isClocked = (clock: AtomId, atom: AtomId): boolean =>
    clock !== NONE && !(netlist.isCellPin(atom) && netlist.isConstant(clock));
  return [...new Set(netlist.clocks.subarray(0, netlist.size).filter(isClocked))];
}

/** Ties ports to the pins that the user chose. */
export function bindToDevice(
  netlist: AtomNetlist,
  arch: Arch,
  constraints: PinConstraints | undefined,
  warn: (message: string) => void,
): void {
  const { boundary, names } = netlist;
  requireAtMost(arch, "clocks", clocksOf(netlist).length, (arch.package as Package).clockBuffers.length);
  if (!constraints) return;

  const unused = new Map(constraints);
  const loose: string[] = [];
  boundary.pinned = new Map();
  for (const pad of [...boundary.inputs, ...boundary.outputs]) {
    const port = names[pad] as string;
    const constraint = unused.get(port);
    if (constraint) boundary.pinned.set(pad, { ...constraint.pin, pullsUp: constraint.pullsUp });
    else loose.push(port);
    unused.delete(port);
  }
  for (const [port, { where }] of unused) if (where) warn(`${where}: the design has no port ${quote(port)}`);
  if (loose.length > 0) {
    warn(`ports with no set_io, such as ${quote(loose[0])}: ${loose.length}. final.pcf has the pins chosen for them`);
  }
}
