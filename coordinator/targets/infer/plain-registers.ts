import { InputError } from "../../../shared/errors.js";
import { quote } from "../../../shared/formats/messages.js";
import { Aig } from "../../../shared/logic/aig/aig.js";
import { FALSE, type Literal, TRUE, translate } from "../../../shared/logic/aig/literal.js";
import type { AigDesign, Control, Register } from "../../../shared/netlist/design.js";
import { clocksOfLatches } from "./latches.js";

function needsRebuilding({ trigger, clear, preset, load }: Register): boolean {
  return trigger === "falling" || (trigger === "rising" && Boolean(clear ?? preset ?? load));
}

/**
 * Builds falling edges and asynchronous controls from plain flip-flops. A falling edge gets an inverted clock. A control
 * overrides both the register's output and its data, which is exact so long as it is held over an edge of the clock.
 * The registers must have no synchronous controls.
 */
export function withPlainRegisters(design: AigDesign, warn: (message: string) => void): AigDesign {
  const rebuilt = design.registers.filter(needsRebuilding);
  if (rebuilt.length === 0) return design;
  warn(`registers rebuilt from plain flip-flops: ${rebuilt.length}. Hold each asynchronous reset over a clock edge`);
  return rebuild(design, new Set(rebuilt), "its data");
}

/**
 * An open latch is a load of its data, and a flip-flop holds what it showed at the end of each cycle. That is exact if
 * its inputs change once a cycle, so ports that reach it must be synchronous. The design must be prepared.
 */
export function withoutLatches(design: AigDesign, warn: (message: string) => void): AigDesign {
  const clocks = clocksOfLatches(design);
  if (clocks.size === 0) return design;
  const [{ name }] = clocks.keys();
  warn(
    `latches rebuilt from flip-flops: ${clocks.size}, such as ${quote(name)}. Ports that reach them must be synchronous`,
  );
  const rebuilt = new Set<Register>();
  const registers = design.registers.map((latch): Register => {
    const clock = clocks.get(latch);
    if (clock === undefined || latch.load) return latch;
    const load = { sink: latch.clock as number, activeHigh: latch.trigger === "high", data: latch.data };
    const register: Register = { ...latch, trigger: "rising", clock, load };
    rebuilt.add(register);
    return register;
  });
  return rebuild({ ...design, registers }, rebuilt, "its output");
}

/** `stores` is what a flip-flop takes while no control is active: a former latch holds its output. */
function rebuild(design: AigDesign, rebuilt: Set<Register>, stores: "its data" | "its output"): AigDesign {
  const old = design.logic;
  const logic = new Aig(old.inputCount, old.andCount);
  const copies = new Int32Array(old.size).map((_, node) => (old.isAnd(node) ? -1 : 2 * node));
  const byNode = new Map([...rebuilt].map((register) => [old.input(register.source) >> 1, register]));
  for (const node of byNode.keys()) copies[node] = -1;
  const literalAt = (sink: number): Literal => translate(copies, old.outputs[sink]);
  const overridden = ({ clear, preset, load }: Register, plain: Literal): Literal => {
    const choose = (control: Control | undefined, value: Literal, idle: Literal): Literal =>
      control ? logic.mux(literalAt(control.sink) ^ Number(!control.activeHigh), value, idle) : idle;
    return choose(clear, FALSE, choose(preset, TRUE, choose(load, load ? literalAt(load.data) : FALSE, plain)));
  };
  const faninsOf = (node: number): Literal[] => {
    const { clear, preset, load } = byNode.get(node) ?? {};
    const sinks = [clear?.sink, preset?.sink, load?.sink, load?.data].filter((sink) => sink !== undefined);
    return old.isAnd(node) ? [old.fanin0[node], old.fanin1[node]] : sinks.map((sink) => old.outputs[sink]);
  };
  const onPath = new Uint8Array(old.size);
  for (const root of [...old.outputs, ...[...byNode.keys()].map((node) => 2 * node)]) {
    for (const path = [root >> 1]; copies[root >> 1] < 0; ) {
      const node = path[path.length - 1];
      const waiting = faninsOf(node).find((fanin) => copies[fanin >> 1] < 0);
      onPath[node] = 1;
      if (waiting !== undefined && onPath[waiting >> 1]) {
        const { name } = byNode.get(path.findLast((it) => byNode.has(it)) as number) as Register;
        throw new InputError(`${quote(name)} resets itself, so --plain-registers cannot rebuild it`);
      }
      if (waiting !== undefined) path.push(waiting >> 1);
      else if (old.isAnd(node))
        copies[path.pop() as number] = logic.and(
          translate(copies, old.fanin0[node]),
          translate(copies, old.fanin1[node]),
        );
      else copies[path.pop() as number] = overridden(byNode.get(node) as Register, 2 * node);
    }
  }
  logic.outputs = old.outputs.map((_, sink) => literalAt(sink));
  const inverted = new Map<number, number>();
  const registers = design.registers.map((register): Register => {
    if (!rebuilt.has(register)) return register;
    const { clear: _, preset: __, load: ___, isAsynchronous: ____, ...plain } = register;
    const clock = register.clock as number;
    if (register.trigger === "falling" && !inverted.has(clock))
      inverted.set(clock, logic.addOutput(literalAt(clock) ^ 1));
    const shown = copies[old.input(register.source) >> 1];
    const data = logic.addOutput(stores === "its output" ? shown : overridden(register, literalAt(register.data)));
    return { ...plain, data, trigger: "rising", clock: register.trigger === "falling" ? inverted.get(clock) : clock };
  });
  const named = [...design.innerNames].filter(([literal]) => copies[literal >> 1] >= 0);
  return {
    ...design,
    logic,
    registers,
    innerNames: new Map(named.map(([literal, name]) => [translate(copies, literal), name])),
  };
}
