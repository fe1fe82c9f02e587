import type { AigDesign, Control, Register, Sink, Source } from "../../netlist/design.js";
import { FALSE, type Literal } from "../aig/literal.js";

/** What drives a design from outside: its input ports, then its black boxes' outputs. */
export function stimuliOf({ inputs, boxes }: AigDesign): { name: string; source: Source }[] {
  const pins = boxes.flatMap((box) => box.outputs.map(({ pin, source }) => ({ name: `${box.name}.${pin}`, source })));
  return [...inputs, ...pins];
}

/** What can be seen of a design: its output ports, then its black boxes' inputs. */
export function observedOf({ outputs, boxes }: AigDesign): { name: string; sink: Sink }[] {
  const pins = boxes.flatMap((box) => box.inputs.map(({ pin, sink }) => ({ name: `${box.name}.${pin}`, sink })));
  return [...outputs, ...pins];
}

/** A register's pins as literals, each true when it is active. A control that it lacks is never active. */
export interface Pins {
  data: Literal;
  clock: Literal;
  clear: Literal;
  preset: Literal;
  load: Literal;
  loadData: Literal;
}

/** `sinks` gives the literal of each output of the register's logic. The register must be prepared. */
export function pinsOf(register: Register, sinks: Literal[]): Pins {
  const { data, clock = 0, trigger, clear, preset, load } = register;
  const active = (control?: Control): Literal => (control ? sinks[control.sink] ^ Number(!control.activeHigh) : FALSE);
  return {
    data: sinks[data],
    clock: active({ sink: clock, activeHigh: trigger === "rising" || trigger === "high" }),
    clear: active(clear),
    preset: active(preset),
    load: active(load),
    loadData: load ? sinks[load.data] : FALSE,
  };
}

export function isLatch({ trigger }: Register): boolean {
  return trigger === "high" || trigger === "low";
}
