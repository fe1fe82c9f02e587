/**
 * Numbers LUTs so that two get one literal only if they compute one function. It sees through constants, inverters, buffers,
 * repeated and idle fanins, and the order of pins, in constant time a LUT. It shares no code with what builds netlists.
 */
import { type LutNetwork, MAX_LUT_SIZE } from "../../shared/netlist/lut-network.js";

/** Twice a node, plus one if complemented. Node 0 is the constant 0. */
export type Literal = number;

export const [ZERO, ONE]: Literal[] = [0, 1];

/** The tables of six variables, low word then high. */
const PROJECTIONS: Int32Array = Int32Array.from(
  [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000].flatMap((word) => [word, word]).concat(0, -1),
);
/** A node's key is its fanin nodes in rising order, padded with zeros, and then its table. */
const [LOW, HIGH, KEY_SIZE]: number[] = [MAX_LUT_SIZE, MAX_LUT_SIZE + 1, MAX_LUT_SIZE + 2];

export class Canonical {
  private size: number = 1;
  private readonly keys: Int32Array;
  /** Open addressing, at most half full. */
  private readonly slots: Int32Array;
  private readonly key: Int32Array = new Int32Array(KEY_SIZE);
  private readonly pinTables: Int32Array = new Int32Array(2 * MAX_LUT_SIZE);
  private readonly rows: Int32Array = new Int32Array(1 << MAX_LUT_SIZE);

  /** `capacity` bounds the variables and the LUTs together. */
  constructor(private readonly capacity: number) {
    this.keys = new Int32Array(KEY_SIZE * (capacity + 1));
    this.slots = new Int32Array(2 << (32 - Math.clz32(capacity)));
  }

  /** A signal that equals no other. */
  variable(): Literal {
    if (this.size > this.capacity) throw new RangeError("The table of canonical LUTs is full");
    return 2 * this.size++;
  }

  /** Only the first 2^count bits of the table are read. */
  lut(fanins: Int32Array, count: number, low: number, high: number): Literal {
    const { key } = this;
    let width = this.sortNodes(fanins, count);
    this.tabulate(fanins, count, low, high);
    const all = width;
    width = 0;
    for (let at = 0; at < all; at++) if (this.dependsOn(at)) key[width++] = key[at];
    if (width < all) {
      key.fill(0, width, all);
      this.tabulate(fanins, count, low, high);
    }
    const phase = key[LOW] & 1;
    if (width <= 1) return 2 * key[0] + phase;
    key[LOW] ^= -phase;
    key[HIGH] ^= -phase;
    return this.intern() + phase;
  }

  /** The literal of each net, given those of the inputs. */
  network(network: LutNetwork, inputs: ArrayLike<Literal>): Int32Array {
    const literals = new Int32Array(network.size).fill(-1);
    const fanins = new Int32Array(MAX_LUT_SIZE);
    literals.set(inputs);
    for (let net = network.inputCount; net < network.size; net++) {
      const count = network.faninCounts[net];
      let unknown = 0;
      for (let pin = 0; pin < count; pin++) {
        fanins[pin] = literals[network.fanin(net, pin)] ?? -1;
        unknown |= fanins[pin];
      }
      // What reads a later net, or an input that has no literal, is equal to nothing.
      literals[net] =
        unknown < 0 ? this.variable() : this.lut(fanins, count, network.truths[2 * net], network.truths[2 * net + 1]);
    }
    return literals;
  }

  /** Puts the distinct nodes of the fanins in the key, and counts them. */
  private sortNodes(fanins: Int32Array, count: number): number {
    const { key } = this;
    let width = 0;
    for (let at = 0; at < MAX_LUT_SIZE; at++) key[at] = 0;
    for (let pin = 0; pin < count; pin++) {
      const node = fanins[pin] >> 1;
      let place = 0;
      while (place < width && key[place] < node) place++;
      if (node === 0 || key[place] === node) continue;
      for (let at = width++; at > place; at--) key[at] = key[at - 1];
      key[place] = node;
    }
    return width;
  }

  /** Puts the LUT's table over the key's nodes in the key. A fanin that is not among them reads as the constant does. */
  private tabulate(fanins: Int32Array, count: number, low: number, high: number): void {
    const { key, pinTables, rows } = this;
    for (let pin = 0; pin < count; pin++) {
      const node = fanins[pin] >> 1;
      let place = node === 0 ? MAX_LUT_SIZE : 0;
      while (place < MAX_LUT_SIZE && key[place] !== node) place++;
      for (let word = 0; word < 2; word++) {
        pinTables[2 * pin + word] = (place < MAX_LUT_SIZE ? PROJECTIONS[2 * place + word] : 0) ^ -(fanins[pin] & 1);
      }
    }
    const words = key[MAX_LUT_SIZE - 1] === 0 ? 1 : 2;
    for (let word = 0; word < words; word++) {
      for (let row = 0; row < 1 << count; row++) rows[row] = -(((row < 32 ? low : high) >>> (row & 31)) & 1);
      for (let pin = count - 1; pin >= 0; pin--) {
        const select = pinTables[2 * pin + word];
        for (let row = 0, half = 1 << pin; row < half; row++) rows[row] ^= (rows[row] ^ rows[row + half]) & select;
      }
      key[LOW + word] = key[HIGH] = rows[0];
    }
  }

  private dependsOn(place: number): boolean {
    const low = this.key[LOW];
    const high = this.key[HIGH];
    if (place === MAX_LUT_SIZE - 1) return low !== high;
    const shift = 1 << place;
    return (((low ^ (low << shift)) | (high ^ (high << shift))) & PROJECTIONS[2 * place]) !== 0;
  }

  private intern(): Literal {
    const { key, keys, slots } = this;
    const mask = slots.length - 1;
    let hash = 0;
    for (let at = 0; at < KEY_SIZE; at++) hash = Math.imul(hash ^ (hash >>> 15) ^ key[at], 0x2c1b3c6d);
    let slot = (hash ^ (hash >>> 16)) & mask;
    for (; slots[slot] !== 0; slot = (slot + 1) & mask) {
      let at = 0;
      while (at < KEY_SIZE && keys[KEY_SIZE * slots[slot] + at] === key[at]) at++;
      if (at === KEY_SIZE) return 2 * slots[slot];
    }
    const literal = this.variable();
    slots[slot] = literal >> 1;
    for (let at = 0; at < KEY_SIZE; at++) keys[KEY_SIZE * slots[slot] + at] = key[at];
    return literal;
  }
}
