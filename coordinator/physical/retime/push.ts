/** The two moves of retiming. Each returns the registers that it puts in place, and proves itself to the circuit. */
import { type AtomId, NONE, sinkOf } from "../../../shared/netlist/atoms/atom.js";
import { lutOf, type SmallLut, valueAt } from "../../../shared/netlist/atoms/small-lut.js";
import type { Circuit } from "../circuit.js";
import { addRegisterLike, classOf, isDataPin, type Values, valueKinds, valuesOf } from "./register-class.js";

/** Moves the registers on all inputs of a LUT, which are of one class, to its output. Those with other sinks stay too. */
export function pushForward(circuit: Circuit, atom: AtomId): AtomId {
  const { netlist } = circuit;
  const lut = lutOf(netlist, atom);
  const [model] = lut.fanins;
  let values = 0;
  for (const kind of valueKinds(netlist, model)) {
    const row = lut.fanins.reduce(
      (bits: number, it, pin) => (valuesOf(netlist, it) & kind ? bits | (1 << pin) : bits),
      0,
    );
    if (valueAt(lut, row)) values |= kind;
  }
  const before = circuit.addLut({ ...lut, fanins: lut.fanins.map((register) => netlist.fanin(register, 0)) }, atom);
  netlist.setRole(before, netlist.roles[atom]);
  const register = addRegisterLike(circuit, model, before, values, atom);
  circuit.claimRetiming(atom, register);
  circuit.replace(atom, register);
  return register;
}

/**
 * Moves `registers`, which read one LUT and agree in class and values, to its inputs. If the LUT has other sinks it
 * stays for them, and so is duplicated. `siteFor` says beside which atom the register for a pin should go. `given`
 * holds the values of the new registers, by pin, where the caller has had to solve for them.
 */
export function pushBackward(
  circuit: Circuit,
  registers: AtomId[],
  siteFor: (pin: number) => AtomId,
  given?: Values[],
): AtomId[] {
  const { netlist } = circuit;
  const [model] = registers;
  const atom = netlist.fanin(model, 0);
  const lut = lutOf(netlist, atom);
  const key = classOf(netlist, model);
  const existing = lut.fanins.map((fanin) => registersOn(circuit, fanin).filter((it) => classOf(netlist, it) === key));
  const values: Values[] = given ?? lut.fanins.map(() => 0);
  for (const kind of given ? [] : valueKinds(netlist, model)) {
    const offered = existing.map((found) => found.map((it) => Number((valuesOf(netlist, it) & kind) !== 0)));
    const row = justify(lut, Number((valuesOf(netlist, model) & kind) !== 0), offered);
    for (let pin = 0; pin < values.length; pin++) if ((row >> pin) & 1) values[pin] |= kind;
  }
  const fanins = lut.fanins.map(
    (fanin, pin) =>
      existing[pin].find((it) => valuesOf(netlist, it) === values[pin]) ??
      addRegisterLike(circuit, model, fanin, values[pin], siteFor(pin)),
  );
  const after = circuit.addLut({ ...lut, fanins }, atom);
  netlist.setRole(after, netlist.roles[atom]);
  for (const register of registers) circuit.claimRetiming(after, register);
  for (const register of registers) circuit.replace(register, after);
  return fanins;
}

/** The movable registers that take their data from an atom. */
export function registersOn(circuit: Circuit, atom: AtomId): AtomId[] {
  const { firstFanouts, nextFanouts } = circuit.netlist;
  const registers: AtomId[] = [];
  for (let at = firstFanouts[atom]; at !== NONE; at = nextFanouts[at]) {
    if (isDataPin(at) && circuit.isFreeRegister(sinkOf(at))) registers.push(sinkOf(at));
  }
  return registers;
}

/**
 * A row on which the LUT gives `wanted`; a LUT that is not constant always has one. It prefers the values that
 * registers on each pin already offer, since those can be shared, and then zeros, which later moves are likely to want.
 */
function justify(lut: SmallLut, wanted: number, offered: number[][]): number {
  let best = 0;
  let lowest = Infinity;
  for (let row = 0; row < 1 << lut.fanins.length; row++) {
    if (valueAt(lut, row) !== wanted) continue;
    let cost = 0;
    for (let pin = 0; pin < offered.length; pin++) {
      const bit = (row >> pin) & 1;
      cost += offered[pin].length === 0 ? bit : offered[pin].includes(bit) ? 0 : offered.length;
    }
    if (cost < lowest) [best, lowest] = [row, cost];
  }
  return best;
}
