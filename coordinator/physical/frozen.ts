import {
  type AtomId,
  CELL_CAPTURE,
  CELL_CLOCK,
  CELL_LAUNCH,
  INPUT_PAD,
  isCombinational,
  NONE,
  PINS,
  REGISTER,
  sinkOf,
} from "../../shared/netlist/atoms/atom.js";
import type { AtomNetlist } from "../../shared/netlist/atoms/atom-netlist.js";
import { faninsOf } from "../../shared/netlist/atoms/small-lut.js";
import { combinationalOrder } from "../../shared/netlist/atoms/traverse.js";

/** What timing constraints add to the rules below. */
export interface Protection {
  /** Atoms that the user listed as not to be touched, or that a constraint names. */
  untouchable: Iterable<AtomId>;
  /** Inputs that are known to keep time with a clock, so that registers behind them are no synchroniser. */
  synchronousInputs: ReadonlySet<AtomId>;
}

const NO_DOMAIN = -1;
const MANY_DOMAINS = -2;

/**
 * Marks the atoms that physical synthesis may not move, copy or rewrite:
 * - whatever drives a clock or an asynchronous pin, where a new glitch would be fatal;
 * - both ends of a path between clock domains, and the logic on it;
 * - synchronisers: the chain of registers after a crossing, the one before a clock or an asynchronous pin, and the first
 *   two registers of a chain behind an input;
 * - latches, and registers with more than one asynchronous value.
 */
export function frozenAtoms(netlist: AtomNetlist, protection?: Protection): Uint8Array {
  const { kinds } = netlist;
  const frozen = new Uint8Array(netlist.size);
  const domains = domainsOf(netlist);
  const cones: AtomId[] = [];
  for (let atom = 0; atom < netlist.size; atom++) {
    if (kinds[atom] !== REGISTER) continue;
    const { trigger, controls } = netlist.registerType(atom);
    const { clear, preset, load } = controls;
    if (trigger === "high" || trigger === "low" || load || (clear && preset)) frozen[atom] = 1;
    if (netlist.clocks[atom] !== NONE) cones.push(netlist.clocks[atom]);
    for (const control of [clear, preset, load]) if (control) cones.push(netlist.fanin(atom, control.sink));

    const foreign = faninsOf(netlist, atom).filter((fanin) => ![NO_DOMAIN, domains[atom]].includes(domains[fanin]));
    cones.push(...foreign);
    const data = netlist.fanin(atom, 0);
    const followsInput = kinds[data] === INPUT_PAD && !protection?.synchronousInputs.has(data);
    // A reset from another domain is no data crossing: only its driver needs protecting.
    const isCrossing = foreign.some(
      (fanin) => ![clear, preset].some((it) => it && netlist.fanin(atom, it.sink) === fanin),
    );
    if (isCrossing) freezeChain(netlist, frozen, atom, netlist.size);
    else if (followsInput && nextStage(netlist, atom) !== NONE) freezeChain(netlist, frozen, atom, 2);
  }

  for (let pin = 0; pin < netlist.size; pin++) {
    if (kinds[pin] === CELL_CLOCK && netlist.clocks[pin] !== NONE) cones.push(netlist.clocks[pin]);
    if (kinds[pin] !== CELL_CAPTURE || [NO_DOMAIN, netlist.domainOf(pin)].includes(domains[netlist.fanin(pin, 0)]))
      continue;
    cones.push(netlist.fanin(pin, 0));
  }
  const seen = new Uint8Array(netlist.size);
  for (const atom of cones) {
    if (seen[atom]) continue;
    seen[atom] = frozen[atom] = 1;
    if (isCombinational(kinds[atom])) cones.push(...faninsOf(netlist, atom));
    if (kinds[atom] === REGISTER && kinds[netlist.fanin(atom, 0)] === REGISTER) cones.push(netlist.fanin(atom, 0));
  }
  for (const atom of protection?.untouchable ?? []) frozen[atom] = 1;
  return frozen;
}

/** By atom: the clock and edge of the registers that it depends on through logic alone. */
function domainsOf(netlist: AtomNetlist): Int32Array {
  const domains = new Int32Array(netlist.size).fill(NO_DOMAIN);
  for (let atom = 0; atom < netlist.size; atom++) {
    if (netlist.kinds[atom] === REGISTER || netlist.kinds[atom] === CELL_LAUNCH) domains[atom] = netlist.domainOf(atom);
  }
  for (const lut of combinationalOrder(netlist)) {
    for (let pin = 0; pin < netlist.faninCounts[lut]; pin++) {
      const domain = domains[netlist.fanin(lut, pin)];
      if (domain === NO_DOMAIN || domain === domains[lut]) continue;
      domains[lut] = domains[lut] === NO_DOMAIN ? domain : MANY_DOMAINS;
    }
  }
  return domains;
}

/** The register whose data pin is this one's only fanout, or NONE. */
function nextStage(netlist: AtomNetlist, register: AtomId): AtomId {
  const connection = netlist.firstFanouts[register];
  const isChained = netlist.fanoutCounts[register] === 1 && connection % PINS === 0;
  return isChained && netlist.kinds[sinkOf(connection)] === REGISTER ? sinkOf(connection) : NONE;
}

function freezeChain(netlist: AtomNetlist, frozen: Uint8Array, first: AtomId, stages: number): void {
  for (let stage = 0, atom = first; stage < stages && atom !== NONE; stage++, atom = nextStage(netlist, atom)) {
    frozen[atom] = 1;
  }
}
