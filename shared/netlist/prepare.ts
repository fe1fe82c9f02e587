/** Fits a design as read to what the architectures have: every register a clock, and only the controls that they can take. */
import { Aig } from "../logic/aig/aig.js";
import { FALSE, type Literal, TRUE, translate } from "../logic/aig/literal.js";
import { copyInto } from "../logic/aig/traverse.js";
import { VARIABLES } from "../logic/truth/table.js";
import type { AigDesign, Design, LutDesign, Register, Sink, Source } from "./design.js";
import { LutNetwork, type NetId } from "./lut-network.js";
import { type Build, fitControls, hasControl, hasSynchronousControl, lowerControls } from "./register-controls.js";
import { rewireRegister } from "./rewire.js";

const CLOCK_LIKE = /clk|clock|^ck$/i;

export interface PrepareOptions {
  /** For a device whose registers have enables and resets: see `fitControls`. */
  keepControls?: boolean;
  warn?(message: string): void;
}

/**
 * Lowers enables and synchronous resets to logic, and gives registers that name no clock a new last input, `clk`.
 * Existing sources keep their numbers. A design that needs neither is returned as it is.
 */
export function prepareDesign(design: AigDesign, options: PrepareOptions = {}): AigDesign {
  const lowers = design.registers.some(options.keepControls ? hasControl : hasSynchronousControl);
  const addsClock = design.registers.some(lacksClock);
  if (!lowers && !addsClock) return design;
  const old = design.logic;
  const logic = new Aig(old.inputCount + Number(addsClock), old.andCount);
  const copies = copyInto(logic, old);
  const innerNames = new Map<number, string>();
  for (const [literal, name] of design.innerNames) {
    if (copies[literal >> 1] >= 0) innerNames.set(translate(copies, literal), name);
  }
  logic.outputs = old.outputs.map((literal) => translate(copies, literal));
  const algebra = { zero: FALSE, one: TRUE, mux: (select: Literal, a: Literal, b: Literal) => logic.mux(select, a, b) };
  const build: Build = (formula) =>
    formula({ ...algebra, sink: (sink) => logic.outputs[sink], source: (source) => logic.input(source) });
  const isRead = (source: Source): boolean => {
    const isSource = (literal: Literal): boolean => literal >> 1 === old.input(source) >> 1;
    for (let node = old.firstAnd; node < old.size; node++) {
      if (isSource(old.fanin0[node]) || isSource(old.fanin1[node])) return true;
    }
    return old.outputs.some(isSource);
  };
  const clock = addsClock ? { source: old.inputCount, value: logic.input(old.inputCount), isRead } : undefined;
  return withNewShell({ ...design, logic, innerNames }, clock, build, options);
}

/** The same for a netlist of LUTs, where a register's controls become one more LUT. */
export function prepareMapped(design: LutDesign, options: PrepareOptions = {}): LutDesign {
  const addsClock = design.registers.some(lacksClock);
  if (!addsClock && !design.registers.some(options.keepControls ? hasControl : hasSynchronousControl)) return design;
  const old = design.logic;
  const logic = new LutNetwork(old.inputCount + Number(addsClock), old.size - old.inputCount);
  const moved = (net: NetId): NetId => (old.isLut(net) ? net + Number(addsClock) : net);
  for (let net = old.inputCount; net < old.size; net++) {
    const fanins = Array.from({ length: old.faninCounts[net] }, (_, pin) => moved(old.fanin(net, pin)));
    logic.addLut(fanins, fanins.length, old.truths[2 * net], old.truths[2 * net + 1]);
  }
  logic.outputs = old.outputs.map(moved);
  const innerNames = new Map([...design.innerNames].map(([net, name]) => [moved(net), name]));
  const mux = (select: number, a: number, b: number): number => (select & a) | (~select & b);
  const build: Build = (formula) => {
    const fanins: NetId[] = [];
    const table = (net: number): number => {
      if (!fanins.includes(net)) fanins.push(net);
      return VARIABLES[fanins.indexOf(net)];
    };
    const truth = formula({ zero: 0, one: -1, mux, sink: (sink) => table(logic.outputs[sink]), source: table });
    return fanins.length === 1 && (truth & 3) === 2 ? fanins[0] : logic.addLut(fanins, fanins.length, truth, truth);
  };
  const isRead = (source: Source): boolean => {
    for (let net = old.inputCount; net < old.size; net++) {
      for (let pin = 0; pin < old.faninCounts[net]; pin++) if (old.fanin(net, pin) === Number(source)) return true;
    }
    return old.outputs.includes(Number(source));
  };
  const clock = addsClock ? { source: old.inputCount, value: old.inputCount, isRead } : undefined;
  return withNewShell({ ...design, logic, innerNames }, clock, build, options);
}

function lacksClock(register: Register): boolean {
  return register.clock === undefined;
}

/** Rewrites the shell, and numbers the sinks afresh, so that the logic has no output that nothing reads. */
function withNewShell<Logic extends { outputs: number[] }>(
  design: Design<Logic>,
  clock: { source: Source; value: number; isRead(source: Source): boolean } | undefined,
  build: Build,
  { keepControls, warn }: PrepareOptions,
): Design<Logic> {
  const values = design.logic.outputs;
  const clockSink = clock && values.push(clock.value) - 1;
  const kept: number[] = [];
  const newSinks = new Map<Sink, Sink>();
  const keep = (sink: Sink): Sink => {
    if (!newSinks.has(sink)) newSinks.set(sink, kept.push(values[sink]) - 1);
    return newSinks.get(sink) as Sink;
  };
  const outputs = design.outputs.map((port) => ({ ...port, sink: keep(port.sink) }));
  const addSink: Build = (formula) => values.push(build(formula)) - 1;
  const fitted = keepControls
    ? fitControls(design.registers, (sink) => values[sink], addSink)
    : design.registers.map((register) => lowerControls(register, addSink));
  const registers = fitted.map((register) => {
    const copy = rewireRegister(register, register.source, keep);
    if (clockSink !== undefined) copy.clock ??= keep(clockSink);
    return copy;
  });
  const boxes = design.boxes.map((box) => ({
    ...box,
    inputs: box.inputs.map((pin) => ({ ...pin, sink: keep(pin.sink) })),
  }));
  design.logic.outputs = kept;
  const inputs = clock ? [...design.inputs, { name: freeClockName(design), source: clock.source }] : design.inputs;
  // ABC, for one, drops the clocks of latches and keeps the input.
  const lost = clock && design.inputs.find(({ name, source }) => CLOCK_LIKE.test(name) && !clock.isRead(source));
  if (lost) {
    const added = inputs[inputs.length - 1].name;
    warn?.(`registers that name no clock run on a new input, "${added}", and not on the unused input "${lost.name}"`);
  }
  return { ...design, inputs, outputs, registers, boxes };
}

function freeClockName(design: Design<unknown>): string {
  const taken = new Set<string>();
  const note = (name: string): unknown => name.startsWith("clk") && taken.add(name);
  for (const named of [design.inputs, design.outputs, design.registers, ...design.boxes.map((box) => box.outputs)]) {
    for (const { name } of named) note(name);
  }
  for (const name of design.innerNames.values()) note(name);
  let name = "clk";
  for (let suffix = 1; taken.has(name); suffix++) name = `clk_${suffix}`;
  return name;
}
