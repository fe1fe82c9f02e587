import type { Library, Module, Port } from "../source/module.js";

/** Yosys can leave its constants undefined (`write_blif -impltf`). */
const CONSTANTS: string[] = ["$false", "$true", "$undef"];

/** Gives drivers to the nets that BLIF lets a model use without one: Yosys's constants, and each `.clock`. */
export function supplyImplicitNets(library: Library, module: Module, clocks: Port[]): void {
  const known = module.wires.size;
  const constants = CONSTANTS.map((name) => module.wires.internText(name));
  if (clocks.length === 0 && constants.every((wire) => wire >= known)) return;
  const isDriven = new Uint8Array(module.wires.size);
  for (const wire of module.gateOutputs.view()) isDriven[wire] = 1;
  for (const { wire } of module.inputs) isDriven[wire] = 1;
  for (const { register } of module.registers) isDriven[register.source] = 1;
  for (const [index, wire] of constants.entries()) {
    if (wire >= known || isDriven[wire]) continue;
    module.addGate([], wire, CONSTANTS[index] === "$true" ? library.covers.one : library.covers.zero, module.position);
  }
  for (const clock of clocks) {
    if (!isDriven[clock.wire]) module.inputs.push(clock);
    isDriven[clock.wire] = 1;
  }
}
