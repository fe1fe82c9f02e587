import { type LutNetwork, MAX_LUT_SIZE } from "../../shared/netlist/lut-network.js";
import type { Canonical, Literal } from "./canonical.js";
import { demand } from "./facts.js";

const [UNDRIVEN, WAITING, ON_PATH]: number[] = [-1, -2, -3];
const BUFFER = 0b10;

/** LUTs on numbered wires, in any order. It finds a wire's canonical literal, and refuses loops and wires without one driver. */
export class Wiring {
  /** By wire: its literal, or one of the states above. */
  private readonly literals: Int32Array;
  private readonly counts: Uint8Array;
  private readonly fanins: Int32Array;
  private readonly tables: Int32Array;
  private readonly path: Int32Array;
  private readonly pins: Int32Array = new Int32Array(MAX_LUT_SIZE);

  /** `subject` names the circuit in a failure. */
  constructor(
    private readonly canonical: Canonical,
    size: number,
    private readonly subject: string,
  ) {
    this.literals = new Int32Array(size).fill(UNDRIVEN);
    this.counts = new Uint8Array(size);
    this.fanins = new Int32Array(MAX_LUT_SIZE * size);
    this.tables = new Int32Array(2 * size);
    this.path = new Int32Array(size);
  }

  drive(wire: number, literal: Literal): void {
    if (this.literals[wire] !== UNDRIVEN) demand(false, `a wire of ${this.subject} has two drivers`);
    this.literals[wire] = literal;
  }

  addLut(wire: number, fanins: ArrayLike<number>, count: number, low: number, high: number): void {
    this.drive(wire, WAITING);
    this.counts[wire] = count;
    for (let pin = 0; pin < count; pin++) this.fanins[MAX_LUT_SIZE * wire + pin] = fanins[pin];
    this.tables[2 * wire] = low;
    this.tables[2 * wire + 1] = high;
  }

  addBuffer(wire: number, from: number): void {
    this.pins[0] = from;
    this.addLut(wire, this.pins, 1, BUFFER, 0);
  }

  /** Net n of the network is wire `offset` + n. Its inputs are left for the caller to drive. */
  addNetwork(network: LutNetwork, offset: number): void {
    const { pins } = this;
    for (let net = network.inputCount; net < network.size; net++) {
      for (let pin = 0; pin < network.faninCounts[net]; pin++) pins[pin] = offset + network.fanin(net, pin);
      this.addLut(offset + net, pins, network.faninCounts[net], network.truths[2 * net], network.truths[2 * net + 1]);
    }
  }

  literalOf(root: number): Literal {
    const { literals, fanins, tables, path, pins } = this;
    let depth = 0;
    for (let next = root; !(literals[root] >= 0); ) {
      if (!(literals[next] >= 0)) {
        if (literals[next] === ON_PATH) demand(false, `${this.subject} has a combinational loop`);
        if (literals[next] !== WAITING) demand(false, `a wire of ${this.subject} has no driver`);
        literals[next] = ON_PATH;
        path[depth++] = next;
      }
      const wire = path[depth - 1];
      const count = this.counts[wire];
      let pin = 0;
      for (; pin < count; pin++) {
        next = fanins[MAX_LUT_SIZE * wire + pin];
        if (!(literals[next] >= 0)) break;
        pins[pin] = literals[next];
      }
      if (pin < count) continue;
      literals[wire] = this.canonical.lut(pins, count, tables[2 * wire], tables[2 * wire + 1]);
      next = wire;
      depth--;
    }
    return literals[root];
  }
}

/** The two words of a table that is written in bits, last row first. Anything but a 1 is a 0. */
export function tableWords(bits: string): [low: number, high: number] {
  const words: [number, number] = [0, 0];
  for (let row = 0; row < 1 << MAX_LUT_SIZE; row++) words[row >> 5] |= Number(bits.at(-1 - row) === "1") << (row & 31);
  return words;
}
