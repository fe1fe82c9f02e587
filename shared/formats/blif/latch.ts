import type { Register, Trigger } from "../../netlist/design.js";
import { quote } from "../messages.js";
import type { Wire } from "../source/module.js";
import type { Statements } from "../text/statements.js";

export const LATCH_TYPES: Record<Trigger, string> = {
  rising: "re",
  falling: "fe",
  high: "ah",
  low: "al",
};

const TRIGGERS: Map<string, Trigger> = new Map(
  Object.entries(LATCH_TYPES).map(([trigger, type]) => [type, trigger as Trigger]),
);

/** `.latch input output [type clock] [initial]`. `high` makes a wire that is always 1. */
export function readLatch(words: Statements, wire: (word: number) => Wire, high: () => Wire): Register {
  if (words.count < 3 || words.count > 6) words.fail(".latch takes: input output [type clock] [initial value]");
  const register: Register = {
    name: "",
    data: wire(1),
    source: wire(2),
    trigger: "rising",
    initial: "unknown",
  };
  if (words.count >= 5) {
    let type = words.word(3).toLowerCase();
    if (type === "as") [type, register.isAsynchronous] = [LATCH_TYPES.high, true];
    register.trigger = TRIGGERS.get(type) ?? words.fail(`the latch type is ${quote(type)}, not re, fe, ah, al or as`);
    if (words.word(4) !== "NIL") register.clock = wire(4);
    else if (register.isAsynchronous) register.clock = high();
  }
  if (words.count % 2 === 0) {
    const value = words.word(words.count - 1);
    if (value === "0" || value === "1") register.initial = value === "1" ? 1 : 0;
    else if (value === "2") register.initialIsFree = true;
    else if (value !== "3") words.fail(`the initial value is ${quote(value)}, not 0, 1, 2 or 3`);
  }
  return register;
}
