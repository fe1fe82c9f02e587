/** Gives the critical readers on one tile a copy of their driver (after Schabas and Brown's logic duplication). */
import { type AtomId, type Connection, LUT, PINS, REGISTER, readerOf } from "../../pack/atom-netlist.js";
import { isDataPin } from "../retime/register-class.js";
import { faninsOf } from "../small-lut.js";
import { hopDelay, inputSlack, lutDelay } from "../timed.js";
import { LEAST_GAIN, type Proposal, whileUnchanged } from "./plan.js";
import type { Survey } from "./window.js";

/** A copy to serve one connection, if that makes it faster. */
export function proposeCopy(survey: Survey, connection: Connection): Proposal | undefined {
  const { circuit, model, timing, flows } = survey;
  const { netlist, placement } = circuit;
  const driver = netlist.fanins[connection];
  const reader = readerOf(connection);
  if (!netlist.isLogic(driver) || circuit.isFrozen(driver) || !netlist.isLogic(reader)) return undefined;
  const isLut = netlist.kinds[driver] === LUT;
  // A copy that feeds one register takes the place of the LUT that the register's data would have to pass through.
  const pairs = isLut && netlist.kinds[reader] === REGISTER && isDataPin(connection);
  const isLocal = (at: Connection): boolean => placement.tileOf(readerOf(at)) === placement.tileOf(reader);
  const moved = pairs ? [connection] : circuit.readersOf(driver).filter(isLocal);
  if (moved.length === netlist.readerCounts[driver]) return undefined;

  const { delays } = model.arch;
  const saved = pairs
    ? timing.delays[connection] + delays.lutOutput
    : hopDelay(circuit, model.arch, driver, reader) - delays.feedback;
  const gain = saved - (isLut ? laterOutput(survey, driver, reader) : 0);
  if (gain < LEAST_GAIN * lutDelay(model.arch)) return undefined;
  if (!isLut && !canFeedCopy(survey, driver, reader, timing.slacks[connection])) return undefined;

  const isCurrent = whileUnchanged(circuit, [driver, ...moved.map(readerOf)]);
  const flow = moved.reduce((sum: number, at) => sum + flows.byConnection[at], 0);
  return {
    atom: reader,
    benefit: flow * gain,
    cost: isLut ? { luts: 1, elements: pairs ? 0 : 1 } : { luts: 0, elements: netlist.pairedLut(driver) < 0 ? 1 : 2 },
    apply(): boolean {
      if (!isCurrent()) return false;
      circuit.replace(driver, circuit.copy(driver, reader), moved);
      return true;
    },
  };
}

/** How much later a LUT's output would be on the tile of `site`. */
function laterOutput({ circuit, model, timing }: Survey, lut: AtomId, site: AtomId): number {
  const worst = inputSlack(circuit.netlist, timing, lut);
  const lateness = faninsOf(circuit.netlist, lut).map((fanin, pin) => {
    const at = PINS * lut + pin;
    return hopDelay(circuit, model.arch, fanin, site) - timing.delays[at] - (timing.slacks[at] - worst);
  });
  return Math.max(...lateness);
}

/** Whether the paths into a register, and into a copy of it at `site`, would keep more slack than `floor`. */
function canFeedCopy({ circuit, model, timing }: Survey, register: AtomId, site: AtomId, floor: number): boolean {
  return faninsOf(circuit.netlist, register).every((fanin, pin) => {
    const at = PINS * register + pin;
    const delay = hopDelay(circuit, model.arch, fanin, site) + (pin === 0 ? model.arch.delays.lut : 0);
    return timing.slacks[at] - (delay - timing.delays[at]) > floor + lutDelay(model.arch) / 2;
  });
}
