import { type AtomId, type AtomNetlist, LUT, RAM_PIN } from "../pack/atom-netlist.js";

/** The rows of tiles that one block RAM takes. */
export const RAM_HEIGHT = 2;

export function isRam(type: string): boolean {
  return /^SB_RAM40_4K(NR)?(NW)?$/.test(type);
}

export function isRamClock(pin: string): boolean {
  return /^[RW]CLKN?$/.test(pin);
}

/** What drives the clock pins of the block RAMs that have sites, but for constants, as on a ROM's write port. */
export function ramClocks(netlist: AtomNetlist): AtomId[] {
  return netlist.boundary.boxes.flatMap(({ box, inputs }) =>
    inputs
      .filter((pad, index) => netlist.roles[pad] === RAM_PIN && isRamClock(box.inputs[index].pin))
      .map((pad) => netlist.fanin(pad, 0))
      .filter((clock) => netlist.kinds[clock] !== LUT || netlist.faninCounts[clock] > 0),
  );
}
