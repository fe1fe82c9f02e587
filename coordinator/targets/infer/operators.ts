/** The boxes of a design that the device builds in its own way, with their pins gathered into words. */
import { ADDER_PINS, splitPin } from "../../../shared/device/cells.js";
import { isBits } from "../../../shared/formats/parameters.js";
import { PRIMITIVES } from "../../../shared/formats/source/primitives.js";
import { FALSE, type Literal } from "../../../shared/logic/aig/literal.js";
import { fanoutCounts } from "../../../shared/logic/aig/traverse.js";
import type { AigDesign, BlackBox } from "../../../shared/netlist/design.js";
import type { Word } from "./draft.js";

export interface Operator {
  name: string;
  type: string;
  /** By port, in the design's literals. An input that is left open reads 0; an output that is, is absent. */
  inputs: Map<string, Word>;
  outputs: Map<string, (Literal | undefined)[]>;
  /** The parameters that are numbers. */
  parameters: Map<string, number>;
}

/** Yosys names an operator after a line of its file, so it takes the name of its result where that has one. */
function nameOf({ name, type, outputs }: BlackBox): string {
  if (!name.includes("$")) return name;
  const visible = outputs.find((pin) => !pin.name.includes("$"));
  return visible ? splitPin(visible.name)[0] : type.replace("$", "");
}

function operatorOf({ logic }: AigDesign, box: BlackBox): Operator {
  const words = <Bit>(pins: [pin: string, value: Literal][], blank: Bit): Map<string, (Literal | Bit)[]> => {
    const ports = new Map<string, (Literal | Bit)[]>();
    for (const [pin, value] of pins) {
      const [port, bit] = splitPin(pin);
      const word = ports.get(port) ?? [];
      while (word.length < bit) word.push(blank);
      word[bit] = value;
      ports.set(port, word);
    }
    return ports;
  };
  const positional = PRIMITIVES.get(box.type)?.parameters ?? [];
  const numbers = [...box.parameters].filter(([, value]) => isBits(value));
  return {
    name: nameOf(box),
    type: box.type,
    inputs: words(
      box.inputs.map(({ pin, sink }) => [pin, logic.outputs[sink]]),
      FALSE,
    ),
    outputs: words(
      box.outputs.map(({ pin, source }) => [pin, logic.input(source)]),
      undefined,
    ),
    parameters: new Map(
      numbers.map(([name, value]) => [positional[Number(name.slice(1)) - 1] ?? name, Number.parseInt(value, 2)]),
    ),
  };
}

/** A port at the width that a parameter gives it, or else at that of the widest of `alike`. */
export function widthOf({ inputs, outputs, parameters }: Operator, parameter: string, alike: string[]): number {
  const widest = Math.max(0, ...alike.map((port) => (inputs.get(port) ?? outputs.get(port))?.length ?? 0));
  return parameters.get(parameter) || widest;
}

export function fitted<Bit>(word: Bit[] | undefined, width: number, blank: Bit): Bit[] {
  return Array.from({ length: width }, (_, at) => word?.[at] ?? blank);
}

/** Gives each `adder` one width, and joins those that only pass a carry from one to the next. */
function joinAdders(design: AigDesign, operators: Operator[], joins: boolean): Operator[] {
  const { carryIn, carryOut, sum } = ADDER_PINS;
  const uses = fanoutCounts(design.logic);
  const adders = operators.filter(({ type }) => type === "adder");
  const takers = new Map<Literal | undefined, Operator[]>();
  for (const adder of adders) {
    const width = Math.max(1, widthOf(adder, "WIDTH", ["a", "b", sum]));
    for (const port of ["a", "b"]) adder.inputs.set(port, fitted(adder.inputs.get(port), width, FALSE));
    adder.outputs.set(sum, fitted(adder.outputs.get(sum), width, undefined));
    const carry = adder.inputs.get(carryIn)?.[0];
    if (carry !== undefined && !takers.get(carry)?.push(adder)) takers.set(carry, [adder]);
  }
  const nextOf = ({ outputs }: Operator): Operator | undefined => {
    const carry = outputs.get(carryOut)?.[0];
    return joins && uses[(carry ?? FALSE) >> 1] === 1 && takers.get(carry)?.length === 1
      ? takers.get(carry)?.[0]
      : undefined;
  };
  const followers = new Set(adders.map(nextOf));
  const absorbed = new Set<Operator>();
  for (const head of adders.filter((adder) => !followers.has(adder))) {
    for (let next = nextOf(head); next; next = nextOf(next)) {
      for (const port of ["a", "b"]) head.inputs.get(port)?.push(...(next.inputs.get(port) as Word));
      head.outputs.get(sum)?.push(...(next.outputs.get(sum) as Word));
      head.outputs.set(carryOut, next.outputs.get(carryOut) ?? []);
      absorbed.add(next);
    }
  }
  return operators.filter((operator) => !absorbed.has(operator));
}

export function operatorsOf(design: AigDesign, boxes: BlackBox[], joinsAdders: boolean): Operator[] {
  return joinAdders(
    design,
    boxes.map((box) => operatorOf(design, box)),
    joinsAdders,
  );
}
