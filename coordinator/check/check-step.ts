/**
 * Proves the steps of a derivation, one small rule each. It shares no code with physical synthesis.
 *
 * - A definition gives a new signal in terms of old ones.
 * - A rewrite holds if both signals have one truth table over the inputs of its window.
 * - A retiming holds if all its registers are edge-triggered and act at the same moments, and the LUT maps the values
 *   that the many take at power-up, on reset and on an asynchronous reset to the values that the one takes.
 * - Twins have equal pins and values.
 * - Registers are stuck if, while all hold their initial values, nothing can load another value into any of them.
 * - An opened enable holds if the multiplexer passes the data when enabled and the register's own value otherwise.
 */
import type { Control } from "../../shared/netlist/design.js";
import { MAX_WINDOW_INPUTS, type Signal, type Step, type Storage } from "./derivation.js";
import { demand, type Facts, type Gate, outputOf, sameTable } from "./facts.js";

type StepOf<Kind> = Extract<Step, { kind: Kind }>;

const LOW_VARIABLES = [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000];

export function checkStep(facts: Facts, step: Step): void {
  switch (step.kind) {
    case "lut":
      facts.defineGate(step.signal, step);
      return;
    case "register":
      facts.defineStorage(step.signal, step.storage);
      return;
    case "rewrite":
      checkRewrite(facts, step);
      facts.equate(step.first, step.second);
      return;
    case "retime":
      checkRetiming(facts, step);
      facts.equate(step.after, step.register);
      return;
    case "twin":
      demand(facts.sameStorage(facts.storage(step.first), facts.storage(step.second)), "merged registers differ");
      facts.equate(step.first, step.second);
      return;
    case "stuck":
      checkStuck(facts, step);
      for (const [index, register] of step.registers.entries()) facts.equate(register, step.constants[index]);
      return;
    case "open":
      checkOpening(facts, step);
      facts.equate(step.enabled, step.plain);
      return;
  }
}

function checkRewrite(facts: Facts, { first, second, window }: StepOf<"rewrite">): void {
  const inner = new Set(window.map((lut) => lut.signal));
  const read = [first, second, ...window.flatMap((lut) => lut.fanins)];
  const inputs = [...new Set(read.filter((signal) => !inner.has(signal)))];
  demand(inputs.length <= MAX_WINDOW_INPUTS, "a rewrite has too many inputs to prove");
  const words = 1 << Math.max(0, inputs.length - 5);
  const tables = new Map(inputs.map((signal, index) => [signal, variableTable(index, words)]));
  const tableOf = (signal: Signal): Int32Array => {
    const table = tables.get(signal);
    demand(table !== undefined, "a rewrite's window is out of order");
    return table;
  };
  for (const { signal, fanins } of window) {
    const gate = facts.gate(signal);
    demand(facts.allEqual(gate.fanins, fanins), "a LUT was moved to a signal that is not proved equal");
    tables.set(signal, compose(gate, fanins.map(tableOf), words));
  }
  const other = tableOf(second);
  demand(
    tableOf(first).every((word, at) => word === other[at]),
    "a rewrite changes a function",
  );
}

function variableTable(index: number, words: number): Int32Array {
  return new Int32Array(words).map((_, word) => (index < 5 ? LOW_VARIABLES[index] : -((word >> (index - 5)) & 1)));
}

/** The gate's output on every row, by a tree of multiplexers over its table. */
function compose(gate: Gate, fanins: Int32Array[], words: number): Int32Array {
  const result = new Int32Array(words);
  const rows = new Int32Array(1 << fanins.length).map((_, row) => -outputOf(gate, row));
  const tree = new Int32Array(rows.length);
  for (let word = 0; word < words; word++) {
    tree.set(rows);
    for (let pin = fanins.length - 1; pin >= 0; pin--) {
      const select = fanins[pin][word];
      for (let half = 1 << pin, row = 0; row < half; row++) tree[row] ^= select & (tree[row] ^ tree[row + half]);
    }
    result[word] = tree[0];
  }
  return result;
}

function checkRetiming(facts: Facts, step: StepOf<"retime">): void {
  const after = facts.gate(step.after);
  const before = facts.gate(step.before);
  const one = facts.storage(step.register);
  const many = step.registers.map((signal) => facts.storage(signal));
  const data = many.map((storage) => storage.data);
  demand(sameTable(after, before), "retiming changed a LUT");
  demand(
    facts.allEqual(after.fanins, step.registers) &&
      facts.allEqual(before.fanins, data) &&
      facts.equal(one.data, step.before),
    "retiming gained or lost a register on some path",
  );
  for (const storage of [one, ...many]) {
    demand(storage.trigger === "rising" || storage.trigger === "falling", "retiming moved a latch");
    demand(
      !storage.load && !(storage.clear && storage.preset),
      "retiming moved a register that has two asynchronous values",
    );
    demand(
      facts.sameTiming(storage, one) && facts.sameControl(asynchronous(storage), asynchronous(one)),
      "retiming merged registers whose clocks or controls differ",
    );
  }
  const carries = (value: (storage: Storage) => boolean): boolean => {
    const row = many.reduce((bits: number, storage, pin) => bits | (Number(value(storage)) << pin), 0);
    return outputOf(after, row) === Number(value(one));
  };
  demand(
    carries((storage) => storage.initial === 1),
    "retiming gave a register a wrong initial value",
  );
  demand(
    !one.reset || carries((storage) => storage.reset?.value === 1),
    "retiming gave a register a wrong reset value",
  );
  demand(
    !asynchronous(one) || carries((storage) => storage.preset !== undefined),
    "retiming gave a register a wrong asynchronous value",
  );
}

function asynchronous(storage: Storage): Control | undefined {
  return storage.clear ?? storage.preset;
}

function checkStuck(facts: Facts, { registers, constants, luts }: StepOf<"stuck">): void {
  const known = new Map(registers.map((signal) => [signal, Number(facts.storage(signal).initial === 1)]));
  for (const signal of luts) {
    const gate = facts.gate(signal);
    const values = new Set<number>();
    for (let row = 0; row < 1 << gate.fanins.length; row++) {
      if (gate.fanins.every((fanin, pin) => known.get(fanin) !== ((~row >> pin) & 1))) values.add(outputOf(gate, row));
    }
    if (values.size === 1) known.set(signal, [...values][0]);
  }
  for (const [index, signal] of registers.entries()) {
    const { data, reset, clear, preset, load } = facts.storage(signal);
    const constant = facts.gate(constants[index]);
    const value = known.get(signal);
    const isForced = load || (value === 1 ? clear : preset) || (reset && reset.value !== value);
    demand(!isForced && known.get(data) === value, "a register that can change was taken for a constant");
    demand(constant.fanins.length === 0 && outputOf(constant, 0) === value, "a register became the wrong constant");
  }
}

function checkOpening(facts: Facts, step: StepOf<"open">): void {
  const enabled = facts.storage(step.enabled);
  const gate = facts.gate(step.multiplexer);
  const { enable, trigger } = enabled;
  demand(
    enable !== undefined && !enabled.reset?.needsEnable && (trigger === "rising" || trigger === "falling"),
    "an enable was opened that cannot be",
  );
  const multiplexer = {
    fanins: [enable.sink, enabled.data, step.enabled],
    low: enable.activeHigh ? 0xd8 : 0xe4,
    high: 0,
  };
  demand(
    sameTable(gate, multiplexer) &&
      facts.allEqual(gate.fanins, multiplexer.fanins) &&
      facts.sameStorage(facts.storage(step.plain), { ...enabled, enable: undefined, data: step.multiplexer }),
    "an opened enable changes its register",
  );
}
