/**
 * Proves that the final netlist behaves as the mapped one from power-up. Invariants:
 *
 * 1. Both have the same ports and black boxes, in the same order.
 * 2. Every step of the derivation holds (check-step.ts).
 * 3. Each LUT and register of the final netlist is the definition of the signal that it claims to carry, on pins that
 *    carry equal signals, and no LUT reads a later one. By induction over time and then over the LUTs, the claims are true.
 * 4. Each output and black-box pin carries a signal equal to the one that it had.
 * 5. Clocks and asynchronous pins are driven by the very LUTs and registers that drove them, so no glitch is new.
 */
import type { LutDesign, Sink, Source } from "../../shared/netlist/design.js";
import { checkStep } from "./check-step.js";
import type { Derivation, Signal } from "./derivation.js";
import { demand, Facts, gateOf, sameTable, storageOf } from "./facts.js";
import { pairPorts } from "./pair-ports.js";

export function checkFinal(mapped: LutDesign, final: LutDesign, { steps, signalOfNet }: Derivation): void {
  const { logic } = final;
  const signalAt = (sink: Sink): Signal => signalOfNet[logic.outputs[sink]];
  const { sources, sinks } = pairPorts(mapped, final);
  const facts = new Facts(mapped);
  for (const step of steps) checkStep(facts, step);

  const driven = new Set<Source>();
  for (const { name, before, after } of sources) {
    demand(signalOfNet[after] === before, `input ${name} carries another signal`);
    driven.add(after);
  }
  for (const register of final.registers) {
    const claimed = facts.storage(signalOfNet[register.source]);
    const found = storageOf(register, signalAt);
    demand((claimed.initial === 1) === (found.initial === 1), `register ${register.name} has a wrong initial value`);
    demand(facts.sameStorage(claimed, found), `register ${register.name} has a wrong input or control`);
    driven.add(register.source);
  }
  demand(driven.size === logic.inputCount, "the final netlist has a net with no driver");
  for (let net = logic.inputCount; net < logic.size; net++) {
    const claimed = facts.gate(signalOfNet[net]);
    const found = gateOf(logic, net);
    const isRight =
      sameTable(claimed, found) &&
      found.fanins.every((fanin, pin) => fanin < net && facts.equal(claimed.fanins[pin], signalOfNet[fanin]));
    if (!isRight) demand(false, `LUT ${final.innerNames.get(net) ?? net} has a wrong function or input`);
  }
  for (const { name, before, after } of sinks) {
    demand(facts.equal(mapped.logic.outputs[before], signalAt(after)), `output ${name} carries another signal`);
  }
  checkGlitchCones(final, facts, signalOfNet);
}

function checkGlitchCones({ logic, registers }: LutDesign, facts: Facts, signalOfNet: ArrayLike<Signal>): void {
  const sensitive = new Uint8Array(logic.size);
  for (const { clock, clear, preset, load } of registers) {
    for (const sink of [clock, clear?.sink, preset?.sink, load?.sink]) {
      if (sink !== undefined) sensitive[logic.outputs[sink]] = 1;
    }
  }
  for (let net = logic.size - 1; net >= 0; net--) {
    if (!sensitive[net]) continue;
    demand(facts.isOriginal(signalOfNet[net]), "the logic in front of a clock or an asynchronous pin has changed");
    for (let pin = 0; pin < logic.faninCounts[net]; pin++) sensitive[logic.fanin(net, pin)] = 1;
  }
}
