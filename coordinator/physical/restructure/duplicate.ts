/** Gives the critical sinks on one tile a copy of their driver (after Schabas and Brown's logic duplication). */
import { type AtomId, type Connection, LUT, PINS, REGISTER, sinkOf } from "../../../shared/netlist/atoms/atom.js";
import { faninsOf } from "../../../shared/netlist/atoms/small-lut.js";
import { hopDelay, inputSlack, lutDelay } from "../../../shared/timing/timed.js";
import { isDataPin } from "../retime/register-class.js";
import { LEAST_GAIN, type Proposal, whileUnchanged } from "./plan.js";
import type { Survey } from "./window.js";

/** A copy to serve one connection, if that makes it faster. */
export function proposeCopy(survey: Survey, connection: Connection): Proposal | undefined {
  const { circuit, model, timing, flows } = survey;
  const { netlist, placement } = circuit;
  const driver = netlist.fanins[connection];
  const sink = sinkOf(connection);
  if (!netlist.isLogic(driver) || circuit.isFrozen(driver) || !netlist.isLogic(sink)) return undefined;
  const isLut = netlist.kinds[driver] === LUT;
  // A copy that feeds one register takes the place of the LUT that the register's data would have to pass through.
  const pairs = isLut && netlist.kinds[sink] === REGISTER && isDataPin(connection);
  const isLocal = (at: Connection): boolean => placement.tileOf(sinkOf(at)) === placement.tileOf(sink);
  const moved = pairs ? [connection] : circuit.fanoutsOf(driver).filter(isLocal);
  if (moved.length === netlist.fanoutCounts[driver]) return undefined;

  const { delays } = model.arch;
  const saved = pairs
    ? timing.delays[connection] + delays.lutOutput
    : hopDelay(circuit, model.arch, driver, sink) - delays.feedback;
  const gain = saved - (isLut ? laterOutput(survey, driver, sink) : 0);
  if (gain < LEAST_GAIN * lutDelay(model.arch)) return undefined;
  if (!isLut && !canFeedCopy(survey, driver, sink, timing.slacks[connection])) return undefined;

  const isCurrent = whileUnchanged(circuit, [driver, ...moved.map(sinkOf)]);
  const flow = moved.reduce((sum: number, at) => sum + flows.byConnection[at], 0);
  return {
    atom: sink,
    benefit: flow * gain,
    cost: isLut
      ? { luts: 1, elements: pairs ? 0 : 1 }
      : { luts: 0, elements: netlist.pairedDriver(driver) < 0 ? 1 : 2 },
    apply(): boolean {
      if (!isCurrent()) return false;
      circuit.replace(driver, circuit.copy(driver, sink), moved);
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
