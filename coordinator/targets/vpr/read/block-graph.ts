/** Every block and pin inside one site, in all its modes, and the wires between them. */
import type { BlockType, Port } from "./block-type.js";
import { type Element, picoseconds } from "./xml.js";

export interface Instance {
  type: BlockType;
  /** Among its parent's children of this type. */
  index: number;
  parent?: Instance;
  /** The mode of its parent that it belongs to. */
  parentMode: number;
  /** By mode. */
  children: Instance[][];
  firstPin: number;
}

export interface Edge {
  from: number;
  to: number;
  /** Of its interconnect. */
  name: string;
  /** It exists only while this block is in this mode. */
  owner: Instance;
  mode: number;
  delay: number;
}

/** The mode of a LUT that only passes one input on. */
export const WIRE_MODE = -1;

/** The modes that some blocks are in. */
export type Modes = Map<Instance, number>;

/** Keeps a file from asking for more than memory holds. */
const MOST_EDGES = 2 ** 22;

/** Puts a block's ancestors in the modes that it needs. Returns false if one of them is in another already. */
export function enable(modes: Modes, block: Instance): boolean {
  for (let child = block; child.parent; child = child.parent) {
    if ((modes.get(child.parent) ?? child.parentMode) !== child.parentMode) return false;
    modes.set(child.parent, child.parentMode);
  }
  return true;
}

/** Undefined if the blocks cannot all be there at once. */
export function modesWith(...blocks: Instance[]): Modes | undefined {
  const modes: Modes = new Map();
  return blocks.every((block) => enable(modes, block)) ? modes : undefined;
}

export function pinsOf(block: Instance, which: Port["kind"] | Port): number[] {
  const ports = block.type.ports.filter((port) => port === which || port.kind === which);
  return ports.flatMap(({ offset, width }) => Array.from({ length: width }, (_, bit) => block.firstPin + offset + bit));
}

export function primitivesIn(block: Instance): Instance[] {
  return block.type.model === undefined ? block.children.flat().flatMap(primitivesIn) : [block];
}

/** VPR runs from the second number of a range to the first. */
function rangeOf(first: string | undefined, second: string | undefined, count: number): number[] {
  const [last, start] = first === undefined ? [count - 1, 0] : [Number(first), Number(second ?? first)];
  const length = Math.min(Math.abs(last - start), count) + 1;
  return Array.from({ length }, (_, at) => start + at * Math.sign(last - start));
}

export class BlockGraph {
  readonly root: Instance;
  /** By pin. */
  readonly owners: Instance[] = [];
  readonly incoming: Edge[][] = [];
  readonly outgoing: Edge[][] = [];
  private edgeCount: number = 0;

  constructor(type: BlockType) {
    this.root = this.instantiate(type, 0, 0);
  }

  portAt(pin: number): [port: Port, bit: number] {
    const { type, firstPin } = this.owners[pin];
    const port = type.ports.findLast(({ offset }) => offset <= pin - firstPin) as Port;
    return [port, pin - firstPin - port.offset];
  }

  /** The delays that a primitive's own elements give from each input pin to each output pin, as `from to`. */
  arcsOf(block: Instance): Map<string, number> {
    return this.annotations(block.type.element, block, []);
  }

  /**
   * By pin: its least delay from `sources`, or to them if `backwards`. A block that `modes` leaves out may be in any of
   * its own. No path goes through a primitive.
   */
  reach(sources: number[], modes: Modes = new Map(), backwards: boolean = false): Map<number, number> {
    const delays = new Map(sources.map((pin) => [pin, 0]));
    const pending = [...sources];
    for (const pin of pending) {
      for (const { from, to, owner, mode, delay } of (backwards ? this.incoming : this.outgoing)[pin]) {
        const [next, time] = [backwards ? from : to, (delays.get(pin) as number) + delay];
        if (mode === WIRE_MODE || (modes.get(owner) ?? mode) !== mode || time >= (delays.get(next) ?? Infinity))
          continue;
        delays.set(next, time);
        pending.push(next);
      }
    }
    return delays;
  }

  private instantiate(type: BlockType, index: number, parentMode: number, parent?: Instance): Instance {
    const block: Instance = { type, index, parent, parentMode, children: [], firstPin: this.owners.length };
    if (block.firstPin > MOST_EDGES) throw type.element.refusal(`a block with so many pins: ${type.name}`);
    for (let pin = 0; pin < type.pinCount; pin++) {
      this.owners.push(block);
      this.incoming.push([]);
      this.outgoing.push([]);
    }
    for (const [mode, { children, wiring }] of type.modes.entries()) {
      block.children[mode] = children.flatMap((child) =>
        Array.from({ length: child.count }, (_, at) => this.instantiate(child, at, mode, block)),
      );
      for (const element of wiring) this.addWiring(element, block, mode);
    }
    if (type.kind === "lut") {
      const [arcs, [to]] = [this.arcsOf(block), pinsOf(block, "output")];
      for (const from of pinsOf(block, "input")) {
        const delay = arcs.get(`${from} ${to}`) ?? 0;
        this.addEdge({ from, to, name: `complete:${type.name}`, owner: block, mode: WIRE_MODE, delay });
      }
    }
    return block;
  }

  private addEdge(edge: Edge): void {
    if (++this.edgeCount > MOST_EDGES)
      throw edge.owner.type.element.refusal(`a block with so many wires: ${edge.owner.type.name}`);
    this.incoming[edge.to].push(edge);
    this.outgoing[edge.from].push(edge);
  }

  private addWiring(element: Element, owner: Instance, mode: number): void {
    const children = owner.children[mode];
    const sets = this.pinSets(element, "input", owner, children);
    const [inputs, outputs] = [sets.flat(), this.pinSets(element, "output", owner, children).flat()];
    const delays = this.annotations(element, owner, children);
    const add = (from: number, to: number): void =>
      this.addEdge({ from, to, name: element.name, owner, mode, delay: delays.get(`${from} ${to}`) ?? 0 });
    if (element.tag === "complete") {
      for (const from of inputs) for (const to of outputs) add(from, to);
      return;
    }
    if (element.tag !== "direct" && element.tag !== "mux") throw element.refusal(`the interconnect <${element.tag}>`);
    for (const set of element.tag === "mux" ? sets : [inputs]) {
      if (outputs.length % set.length !== 0)
        throw element.error(`${element.name} joins ${set.length} pins to ${outputs.length}`);
      for (const [at, to] of outputs.entries()) add(set[at % set.length], to);
    }
  }

  private annotations(element: Element, owner: Instance, children: Instance[]): Map<string, number> {
    const delays = new Map<string, number>();
    const matrices = element.children("delay_matrix").filter((matrix) => matrix.attribute("type") !== "min");
    for (const note of [...element.children("delay_constant"), ...matrices]) {
      const [inputs, outputs] = ["in_port", "out_port"].map((name) => this.pinSets(note, name, owner, children).flat());
      const isMatrix = note.tag === "delay_matrix";
      const values = isMatrix ? note.text.trim().split(/\s+/).map(Number) : [note.number("max", note.number("min", 0))];
      if (isMatrix && (values.length !== inputs.length * outputs.length || !values.every(Number.isFinite))) {
        throw note.error(`<delay_matrix> needs ${inputs.length * outputs.length} numbers`);
      }
      for (const [row, from] of inputs.entries()) {
        for (const [column, to] of outputs.entries()) {
          delays.set(`${from} ${to}`, Math.max(0, picoseconds(values[isMatrix ? row * outputs.length + column : 0])));
        }
      }
    }
    return delays;
  }

  /** The pins of each word of an attribute such as `clb.I fle[9:0].out[0]`. */
  private pinSets(element: Element, attribute: string, owner: Instance, children: Instance[]): number[][] {
    const words = (element.attribute(attribute) ?? "").trim().split(/\s+/);
    return words.map((word) => {
      const fail = (): never => {
        throw element.error(`${attribute}="${word}" names no pin of ${owner.type.name} or of its children`);
      };
      const parts = /^([^.[]+)(?:\[(\d+)(?::(\d+))?\])?\.([^.[]+)(?:\[(\d+)(?::(\d+))?\])?$/.exec(word) ?? fail();
      const [, name, first, second, portName, firstBit, secondBit] = parts;
      const named = children.filter(({ type }) => type.name === name);
      const blocks =
        name === owner.type.name ? [owner] : rangeOf(first, second, named.length).map((at) => named[at] ?? fail());
      return blocks.flatMap((block) => {
        const { offset, width } = block.type.ports.find((port) => port.name === portName) ?? fail();
        return rangeOf(firstBit, secondBit, width).map((bit) => (bit < width ? block.firstPin + offset + bit : fail()));
      });
    });
  }
}
