/**
 * Finds, in a cluster's graph, the places that the packer counts on: in each element a whole LUT, perhaps two halves, and
 * perhaps adders, each with the flip-flop behind it. What else the cluster has is left unused.
 */
import { ADDER_PINS } from "../../../../shared/device/cells.js";
import { type BlockGraph, type Instance, type Modes, modesWith, pinsOf, primitivesIn } from "./block-graph.js";

/** A LUT or an adder, and the flip-flop that takes its output directly. */
export interface Seat {
  block: Instance;
  flipFlop: Instance;
}

export interface AdderSeat extends Seat {
  /** By operand's port: the LUT in front of it, if there is one. */
  feeders: Map<string, Instance>;
}

export interface ElementPlan {
  block: Instance;
  whole: Seat;
  /** Two or none. */
  halves: Seat[];
  /** In the order of the carry. */
  adders: AdderSeat[];
}

export const OPERANDS = ["a", "b"];

export function pinNamed(block: Instance, name: string): number {
  const port = block.type.ports.find((it) => it.name === name);
  if (port?.width !== 1) throw block.type.element.refusal(`an adder whose ${name} is not one pin: ${block.type.name}`);
  return block.firstPin + port.offset;
}

export function widthOf(lut: Instance): number {
  return pinsOf(lut, "input").length;
}

/** The blocks that repeat, under any that only wrap them. */
function elementsOf(cluster: Instance): Instance[] {
  const { type } = cluster;
  const usable = cluster.children.filter((children) => children.some((child) => primitivesIn(child).some(isLut)));
  if (usable.length === 0) throw type.element.refusal(`a tile with no cluster round its LUT: ${type.name}`);
  const children = usable[0].filter((child) => primitivesIn(child).some(isLut));
  if (children.some((child) => child.type !== children[0].type)) {
    throw type.element.refusal(`a cluster with several kinds of element: ${type.name}`);
  }
  const isWrapper = children.length === 1 && children[0].children.flat().some((child) => child.type.count > 2);
  return isWrapper ? elementsOf(children[0]) : children;
}

function isLut({ type }: Instance): boolean {
  return type.model === ".names" && type.kind === "lut";
}

function planElement(graph: BlockGraph, element: Instance, hasCarry: boolean): ElementPlan {
  const primitives = primitivesIn(element);
  const exits = pinsOf(element, "output");
  /** Paths stay inside the element, since no mode of what is round it is allowed. */
  const reach = (pin: number, modes: Modes | undefined): Map<number, number> =>
    modes ? graph.reach([pin], new Map([...modes, [element.parent as Instance, Number.NaN]])) : new Map();
  const seatOf = (block: Instance, output: number): Seat[] => {
    const flipFlop = primitives.find((other) => {
      const modes = other.type.model === ".latch" ? modesWith(block, other) : undefined;
      const leaves = (pin: number): boolean => exits.some((exit) => reach(pin, modes).has(exit));
      return (
        reach(output, modes).has(pinsOf(other, "input")[0]) && leaves(output) && leaves(pinsOf(other, "output")[0])
      );
    });
    return flipFlop ? [{ block, flipFlop }] : [];
  };
  const luts = primitives.filter(isLut).sort((a, b) => widthOf(b) - widthOf(a));
  const seats = luts.flatMap((lut) => seatOf(lut, pinsOf(lut, "output")[0]));
  const [whole] = seats;
  if (!whole)
    throw element.type.element.refusal(`an element with no LUT in front of a flip-flop: ${element.type.name}`);
  const goWith = (a: Seat, b: Seat): boolean =>
    a.flipFlop !== b.flipFlop &&
    a.block.type === b.block.type &&
    modesWith(a.block, a.flipFlop, b.block, b.flipFlop) !== undefined;
  const half = exits.length > 1 ? seats.find((seat) => seats.some((other) => goWith(seat, other))) : undefined;
  const halves = half ? [half, seats.find((other) => goWith(half, other)) as Seat] : [];

  const adders = primitives
    .filter(({ type }) => hasCarry && type.model === "adder")
    .map((adder): AdderSeat => {
      const [seat] = seatOf(adder, pinNamed(adder, ADDER_PINS.sum));
      if (!seat) throw adder.type.element.refusal(`an adder with no flip-flop of its own: ${adder.type.name}`);
      const feeds =
        (port: string) =>
        (lut: Instance): boolean =>
          reach(pinsOf(lut, "output")[0], modesWith(adder, lut)).has(pinNamed(adder, port));
      const feeders = OPERANDS.flatMap((port) =>
        luts
          .filter(feeds(port))
          .slice(0, 1)
          .map((lut): [string, Instance] => [port, lut]),
      );
      return { ...seat, feeders: new Map(feeders) };
    });
  return { block: element, whole, halves, adders };
}

/** `hasCarry` says whether carries are linked from one cluster to the next. Without that, adders are left unused. */
export function planCluster(graph: BlockGraph, hasCarry: boolean): ElementPlan[] {
  return elementsOf(graph.root).map((element) => planElement(graph, element, hasCarry));
}
