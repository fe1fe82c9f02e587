import type { Arch } from "../device/arch.js";
import type { Placement } from "../device/placement.js";
import { LUT, NONE, PINS, REGISTER } from "../netlist/atoms/atom.js";
import type { AtomNetlist } from "../netlist/atoms/atom-netlist.js";
import { combinationalOrder } from "../netlist/atoms/traverse.js";
import { longestPathAnalyser } from "./analyser.js";
import { placedDelays } from "./delays.js";

export interface PinnedDelays {
  /** By connection. */
  delays: Float32Array;
  /** By connection into a LUT: its pin. Absent if all pins are alike. */
  pins?: Uint8Array;
}

/** The delays as they will be routed. Where a LUT's pins differ in speed, its latest input gets the fastest. */
export function pinnedDelays(netlist: AtomNetlist, arch: Arch, placement: Placement): PinnedDelays {
  const delays = placedDelays(netlist, arch, placement);
  const { lutPinDelays } = arch;
  if (!lutPinDelays) return { delays };
  const { kinds, fanins, faninCounts } = netlist;
  const bySpeed = [...lutPinDelays.keys()].sort((a, b) => lutPinDelays[a] - lutPinDelays[b]);
  const analyser = longestPathAnalyser(netlist, arch);
  const { arrivals } = analyser.analyse(delays);
  const pins = new Uint8Array(delays.length);
  for (const atom of combinationalOrder(netlist)) {
    const timeOf = (at: number): number => arrivals[fanins[at]] + delays[at];
    const inputs = Array.from({ length: faninCounts[atom] }, (_, pin) => PINS * atom + pin);
    for (const [rank, at] of kinds[atom] === LUT ? inputs.sort((a, b) => timeOf(b) - timeOf(a) || 0).entries() : []) {
      pins[at] = bySpeed[rank];
      delays[at] += lutPinDelays[pins[at]] - arch.delays.lut;
    }
    arrivals[atom] = Math.max(...inputs.map(timeOf)) + analyser.terminals.outputDelays[atom];
  }
  for (let atom = 0; atom < netlist.size; atom++) {
    const driver = netlist.pairedDriver(atom);
    const passesThrough =
      kinds[atom] === REGISTER && (driver === NONE || placement.tileOf(driver) !== placement.tileOf(atom));
    if (passesThrough) delays[PINS * atom] += lutPinDelays[bySpeed[0]] - arch.delays.lut;
  }
  return { delays, pins };
}
