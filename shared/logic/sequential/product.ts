import type { AigDesign } from "../../netlist/design.js";
import { Aig } from "../aig/aig.js";
import { type Literal, TRUE, translate } from "../aig/literal.js";
import { copyInto } from "../aig/traverse.js";
import { isLatch, observedOf, pinsOf, stimuliOf } from "./boundary.js";

/**
 * One design, or two whose ports are aligned, as one machine that moves in steps. In a step any set of clocks may tick, so what holds for the machine
 * holds for every real waveform; but a run of the machine need not be one that real clocks can give.
 */
export interface Product {
  /** Its inputs are the registers, then the stimuli, then the ticks. Its outputs are the registers' next values. */
  aig: Aig;
  /** By design, then by node: its literal in the machine, or −1 if it is dead. */
  copies: Int32Array[];
  initial: Uint8Array;
  stimulusCount: number;
  /** Each clock, as the literal that rises when it ticks, and what says that it does. */
  ticks: Map<Literal, Literal>;
  /** The designs are equivalent if each pair is always equal. The observed outputs come first. */
  pairs: [Literal, Literal][];
}

export function productOf(designs: AigDesign[]): Product {
  const registers = designs.flatMap((design) => design.registers);
  const stimulusCount = stimuliOf(designs[0]).length;
  const clockCounts = designs.map(
    ({ registers: own, logic }) => new Set(own.map((register) => pinsOf(register, logic.outputs).clock)).size,
  );
  const firstTick = registers.length + stimulusCount;
  const nodes = designs.reduce((sum, { logic }) => sum + logic.size, 0);
  const aig = new Aig(
    clockCounts.reduce((sum, count) => sum + count, firstTick),
    nodes,
  );
  const copies = designs.map((design, side) => {
    const inputs = new Int32Array(design.logic.inputCount);
    const offset = side * designs[0].registers.length;
    for (const [index, { source }] of design.registers.entries()) inputs[source] = aig.input(offset + index);
    for (const [index, { source }] of stimuliOf(design).entries()) inputs[source] = aig.input(registers.length + index);
    return copyInto(aig, design.logic, inputs);
  });
  const sinks = designs.map(({ logic }, side) => logic.outputs.map((output) => translate(copies[side], output)));
  const observed = designs.map((design, side) => observedOf(design).map(({ sink }) => sinks[side][sink]));
  const pairs = (observed[1] ?? []).map((literal, index): [Literal, Literal] => [observed[0][index], literal]);
  const pins = designs.flatMap((design, side) => design.registers.map((register) => pinsOf(register, sinks[side])));

  // A clock made by logic is two literals, one a design. They share a tick, and must then be proved equal.
  const ticks = new Map<Literal, Literal>();
  const clockOfName = new Map<string, Literal>();
  let tickCount = 0;
  for (const [index, register] of registers.entries()) {
    if (isLatch(register)) continue;
    const { clock } = pins[index];
    const isFirst = index < designs[0].registers.length;
    if (isFirst) clockOfName.set(register.name, clock);
    if (ticks.has(clock)) continue;
    const twin = isFirst ? undefined : clockOfName.get(register.name);
    if (twin !== undefined) pairs.push([twin, clock]);
    ticks.set(clock, twin === undefined ? aig.input(firstTick + tickCount++) : (ticks.get(twin) as Literal));
  }
  // With one clock and nothing asynchronous, a step in which it does not tick changes nothing.
  const isSynchronous = registers.every((one) => !(isLatch(one) || one.clear || one.preset || one.load));
  if (tickCount === 1 && isSynchronous) for (const clock of ticks.keys()) ticks.set(clock, TRUE);

  for (const [index, { data, clock, clear, preset, load, loadData }] of pins.entries()) {
    const takes = isLatch(registers[index]) ? clock : (ticks.get(clock) as Literal);
    const clocked = aig.mux(load, loadData, aig.mux(takes, data, aig.input(index)));
    aig.addOutput(aig.and(clear ^ 1, aig.or(preset, clocked)));
  }
  const initial = Uint8Array.from(registers, (register) => Number(register.initial === 1));
  return { aig, copies, initial, stimulusCount, ticks, pairs };
}
