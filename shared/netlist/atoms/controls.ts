import type { RegisterControls } from "./atom.js";

/** The same controls with every sink passed through `renumber`, always in one order. */
export function renumberControls(
  { enable, reset, clear, preset, load }: RegisterControls,
  renumber: (sink: number) => number,
): RegisterControls {
  const controls: RegisterControls = {};
  if (enable) controls.enable = { ...enable, sink: renumber(enable.sink) };
  if (reset) controls.reset = { ...reset, sink: renumber(reset.sink) };
  if (clear) controls.clear = { ...clear, sink: renumber(clear.sink) };
  if (preset) controls.preset = { ...preset, sink: renumber(preset.sink) };
  if (load) controls.load = { ...load, sink: renumber(load.sink), data: renumber(load.data) };
  return controls;
}
