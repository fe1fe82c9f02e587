import { type AtomId, type AtomNetlist, LUT, RAM_PIN } from "./atom-netlist.js";

/** The rows of tiles that one block RAM takes. */
export const RAM_HEIGHT = 2;

/** The read side or the write side of a block RAM. Its pins act as those of registers on its clock. */
export interface RamPort {
  clock: AtomId;
  isFalling: boolean;
  /** But for the clock's own. */
  pads: AtomId[];
}

export function isRam(type: string): boolean {
  return /^SB_RAM40_4K(NR)?(NW)?$/.test(type);
}

export function isRamClock(pin: string): boolean {
  return /^[RW]CLKN?$/.test(pin);
}

/** Of the RAMs that have sites. A port whose clock is open or constant, as a ROM's write port is, does not count. */
export function ramPorts(netlist: AtomNetlist): RamPort[] {
  return netlist.boundary.boxes.flatMap(({ box, inputs, outputs }) => {
    const pins = [...box.inputs, ...box.outputs].map(({ pin }) => pin);
    const pads = [...inputs, ...outputs];
    return pins.flatMap((pin, index) => {
      if (netlist.roles[pads[index]] !== RAM_PIN || !isRamClock(pin)) return [];
      const clock = netlist.fanin(pads[index], 0);
      if (netlist.kinds[clock] === LUT && netlist.faninCounts[clock] === 0) return [];
      const isOwn = (other: string): boolean => !isRamClock(other) && other.startsWith("R") === pin.startsWith("R");
      return { clock, isFalling: pin.endsWith("N"), pads: pads.filter((_, at) => isOwn(pins[at])) };
    });
  });
}
