import type { Register, Sink, Source } from "./design.js";

/** A copy of a register on another source, with each sink replaced: its data by `data`, and all others by `control`. */
export function rewireRegister(
  register: Register,
  source: Source,
  control: (sink: Sink) => Sink,
  data: (sink: Sink) => Sink = control,
): Register {
  const { clock, enable, reset, clear, preset, load } = register;
  const copy = { ...register, source, data: data(register.data) };
  if (clock !== undefined) copy.clock = control(clock);
  if (enable) copy.enable = { ...enable, sink: control(enable.sink) };
  if (reset) copy.reset = { ...reset, sink: control(reset.sink) };
  if (clear) copy.clear = { ...clear, sink: control(clear.sink) };
  if (preset) copy.preset = { ...preset, sink: control(preset.sink) };
  if (load) copy.load = { ...load, sink: control(load.sink), data: control(load.data) };
  return copy;
}
