import type { Control, Register, Sink } from "../netlist/design.js";

/** A register as one of Yosys's cells. Its output is the pin Q. */
export interface RegisterCell {
  type: string;
  inputs: { pin: string; sink: Sink }[];
}

/** Whether the register has only what BLIF's `.latch` can say. */
export function isPlainRegister(register: Register): boolean {
  return !(register.enable || register.reset || register.clear || register.preset || register.load);
}

/** The cell with exactly the register's controls. Every register that a reader makes has one. */
export function cellOfRegister(register: Register): RegisterCell {
  const { clock, trigger, enable, reset, clear, preset, load } = register;
  const inputs: RegisterCell["inputs"] = [{ pin: "D", sink: register.data }];
  if (clock === undefined) return { type: "$_FF_", inputs };
  const connect = (pin: string, { sink, activeHigh }: Control): string => {
    inputs.push({ pin, sink });
    return activeHigh ? "P" : "N";
  };
  const isLatch = trigger === "high" || trigger === "low";
  let family = isLatch ? "DLATCH" : "DFF";
  let letters = connect(isLatch ? "E" : "C", { sink: clock, activeHigh: trigger === "rising" || trigger === "high" });
  if (reset) {
    family = reset.needsEnable && enable ? "SDFFC" : "SDFF";
    letters += connect("R", reset) + reset.value;
  } else if (load) {
    family = "ALDFF";
    letters += connect("L", load);
    inputs.push({ pin: "AD", sink: load.data });
  } else if (clear && preset) {
    family += "SR";
    letters += connect("S", preset) + connect("R", clear);
  } else if (clear) letters += `${connect("R", clear)}0`;
  else if (preset) letters += `${connect("R", preset)}1`;
  if (enable) {
    family += "E";
    letters += connect("E", enable);
  }
  return { type: `$_${family}_${letters}_`, inputs };
}
