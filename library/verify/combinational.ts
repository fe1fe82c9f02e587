import { Aig } from "../../shared/logic/aig/aig.js";
import { appendLogic } from "../../shared/logic/aig/traverse.js";
import { checkEquivalence, type Equivalence } from "../../shared/logic/sat/equivalence.js";
import { isLatch, observedOf, pinsOf, stimuliOf } from "../../shared/logic/sequential/boundary.js";
import type { AigDesign, Register } from "../../shared/netlist/design.js";
import { type Aligned, inOrderOf } from "./align.js";

/**
 * Compares the logic between the registers, if these pair up. The result's inputs are the stimuli and then the
 * registers; its outputs are the observed ones and then the registers' pins.
 */
export function compareBetweenRegisters([first, second]: Aligned): Equivalence | undefined {
  if (first.registers.length !== second.registers.length) return undefined;
  const partners = inOrderOf(first.registers, second.registers);
  const kindOf = (register: Register): number => 2 * Number(isLatch(register)) + Number(register.initial === 1);
  if (first.registers.some((register, index) => kindOf(register) !== kindOf(partners[index]))) return undefined;
  return checkEquivalence(cutAt(first, first.registers), cutAt(second, partners));
}

function cutAt(design: AigDesign, registers: Register[]): Aig {
  const sources = [...stimuliOf(design), ...registers];
  const cut = new Aig(sources.length, design.logic.andCount);
  const inputs = new Int32Array(design.logic.inputCount);
  for (const [index, { source }] of sources.entries()) inputs[source] = cut.input(index);
  const sinks = appendLogic(cut, design.logic, inputs);
  cut.outputs = [
    ...observedOf(design).map(({ sink }) => sinks[sink]),
    ...registers.flatMap((register) => Object.values(pinsOf(register, sinks))),
  ];
  return cut;
}
