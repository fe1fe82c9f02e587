import { type AtomId, PINS } from "../../../shared/netlist/atoms/atom.js";
import type { AtomNetlist } from "../../../shared/netlist/atoms/atom-netlist.js";
import { renumberControls } from "../../../shared/netlist/atoms/controls.js";
import { faninsOf, tabulate } from "../../../shared/netlist/atoms/small-lut.js";
import type { Circuit } from "../circuit.js";

/** The values that a register is given other than by its data, one bit each. A move must carry each across the LUT. */
export type Values = number;
const INITIAL = 1;
const RESET = 2;
const ASYNCHRONOUS = 4;

/** Which of the values a register has. */
export function valueKinds(netlist: AtomNetlist, register: AtomId): Values[] {
  const { reset, clear, preset } = netlist.registerType(register).controls;
  return [INITIAL, ...(reset ? [RESET] : []), ...(clear || preset ? [ASYNCHRONOUS] : [])];
}

export function valuesOf(netlist: AtomNetlist, register: AtomId): Values {
  const { initial, controls } = netlist.registerType(register);
  return (initial === 1 ? INITIAL : 0) | (controls.reset?.value ? RESET : 0) | (controls.preset ? ASYNCHRONOUS : 0);
}

/** Equal for registers that act at the same moments, whatever their values: only those can cross a LUT together. */
export function classOf(netlist: AtomNetlist, register: AtomId, withEnable: boolean = true): string {
  const { enable, reset, clear, preset } = netlist.registerType(register).controls;
  let key = `${netlist.domainOf(register)}${enable && reset?.needsEnable ? "!" : ""}`;
  for (const control of [withEnable ? enable : undefined, reset, clear ?? preset]) {
    key += control ? `${control.activeHigh ? "+" : "-"}${netlist.fanin(register, control.sink)}` : ".";
  }
  return key;
}

/** A register of the same class as `model`, on other data and with other values. */
export function addRegisterLike(circuit: Circuit, model: AtomId, data: AtomId, values: Values, beside: AtomId): AtomId {
  const { netlist } = circuit;
  const { trigger, controls: old } = netlist.registerType(model);
  const asynchronous = old.clear ?? old.preset;
  const controls = {
    enable: old.enable,
    reset: old.reset && { ...old.reset, value: values & RESET ? (1 as const) : (0 as const) },
    [values & ASYNCHRONOUS ? "preset" : "clear"]: asynchronous,
  };
  const fanins = [data, ...faninsOf(netlist, model).slice(1)];
  return circuit.addRegister(
    fanins,
    netlist.clocks[model],
    { trigger, initial: values & INITIAL ? 1 : 0, controls },
    beside,
  );
}

export function isDataPin(connection: number): boolean {
  return connection % PINS === 0;
}

export function canOpenEnable(netlist: AtomNetlist, register: AtomId): boolean {
  const { enable, reset } = netlist.registerType(register).controls;
  return enable !== undefined && !reset?.needsEnable;
}

/** Replaces a register that has an enable by a plain one behind a multiplexer. */
export function openEnable(circuit: Circuit, register: AtomId): void {
  const { netlist } = circuit;
  const type = netlist.registerType(register);
  const { enable, ...others } = type.controls;
  if (!enable) return;
  const inputs = [netlist.fanin(register, enable.sink), netlist.fanin(register, 0), register];
  const multiplexer = tabulate(inputs, (row) => (row >> ((row & 1) === Number(enable.activeHigh) ? 1 : 2)) & 1);
  const fanins = [circuit.addLut(multiplexer, register)];
  const controls = renumberControls(others, (pin) => fanins.push(netlist.fanin(register, pin)) - 1);
  const plain = circuit.addRegister(fanins, netlist.clocks[register], { ...type, controls }, register);
  circuit.claimOpening(register, plain);
  circuit.replace(register, plain);
}
