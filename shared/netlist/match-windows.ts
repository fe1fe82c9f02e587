/**
 * Matches LUTs with the nodes of an AIG in linear time. Simulation suggests which node a LUT computes, and truth tables
 * over a small window prove it. Logic that was rebuilt beyond any such window stays unmatched.
 */
import type { Aig } from "../logic/aig/aig.js";
import type { Literal, NodeId } from "../logic/aig/literal.js";
import { Patterns } from "../logic/simulation/patterns.js";
import { Simulator } from "../logic/simulation/simulator.js";
import { variableWord, wordsFor } from "../logic/truth/table.js";
import { IntVector } from "../util/int-vector.js";
import type { LutNetwork, NetId } from "./lut-network.js";

const NONE = -1;
/** 256 patterns leave few nets alike, and most of those are nearly constant. */
const SIGNATURE_WORDS = 8;
/** These bound the work for one LUT. Larger ones find few more names. */
const MAX_TRIES = 4;
const MAX_LOOKS = 16;
const MAX_WINDOW_LUTS = 12;
const MAX_WINDOW_NODES = 100;
const MAX_VARIABLES = 12;

const [FROM_SOURCE, FROM_MAPPED, FROM_BOTH] = [1, 2, 3];

/** For each net, a literal of `aig` that is proved equal to it, or −1. */
export function matchInWindows(aig: Aig, mapped: LutNetwork): Int32Array {
  const words = SIGNATURE_WORDS;
  const simulator = new Simulator(aig, words);
  new Patterns(aig.inputCount, words).loadInto(simulator);
  const { rows } = simulator;
  const heads = new Int32Array(1 << (32 - Math.clz32(aig.size))).fill(NONE);
  const next = new Int32Array(aig.size);
  const hashes = new Int32Array(aig.size);
  for (let node = aig.size - 1; node >= 0; node--) {
    hashes[node] = hashRow(rows, node * words);
    next[node] = heads[hashes[node] & (heads.length - 1)];
    heads[hashes[node] & (heads.length - 1)] = node;
  }

  const matches = new Int32Array(mapped.size).fill(NONE);
  const values = new Int32Array(mapped.size * words);
  values.set(rows.subarray(words, aig.firstAnd * words));
  for (let net = 0; net < aig.inputCount; net++) matches[net] = aig.input(net);
  const window = new Window(aig, mapped, matches);
  for (let net = mapped.inputCount; net < mapped.size; net++) {
    for (let pin = 0; pin < mapped.faninCounts[net]; pin++) pinRows[pin] = mapped.fanin(net, pin) * words;
    evaluateLut(mapped, net, values, net * words, words);
    const hash = hashRow(values, net * words);
    let node = heads[hash & (heads.length - 1)];
    for (
      let looks = 0, tries = 0;
      node !== NONE && looks < MAX_LOOKS && tries < MAX_TRIES;
      node = next[node], looks++
    ) {
      if (hashes[node] !== hash) continue;
      tries++;
      const literal = 2 * node + ((rows[node * words] ^ values[net * words]) & 1);
      if (!window.proves(net, literal)) continue;
      matches[net] = literal;
      break;
    }
  }
  return matches;
}

/** The same for a signature and its complement. */
function hashRow(rows: Int32Array, row: number): number {
  const flip = -(rows[row] & 1);
  let hash = 0;
  for (let word = 0; word < SIGNATURE_WORDS; word++)
    hash = Math.imul((hash >>> 15) ^ hash ^ rows[row + word] ^ flip, 0x9e3779b1);
  return hash ^ (hash >>> 16);
}

/** Where in the table each pin's values start, for `evaluateLut`. */
const pinRows = new Int32Array(6);
const cofactors = new Int32Array(32);

function evaluateLut(mapped: LutNetwork, net: NetId, table: Int32Array, row: number, words: number): void {
  const width = mapped.faninCounts[net];
  for (let word = 0; word < words; word++) {
    const first = width > 0 ? table[pinRows[0] + word] : 0;
    let count = Math.max(1, (1 << width) >> 1);
    for (let at = 0; at < count; at++) {
      const pair = mapped.truths[2 * net + (at >> 4)] >> (2 * (at & 15));
      cofactors[at] = (~first & -(pair & 1)) | (first & -((pair >> 1) & 1));
    }
    for (let pin = 1; pin < width; pin++) {
      const select = table[pinRows[pin] + word];
      count >>= 1;
      for (let at = 0; at < count; at++)
        cofactors[at] = (~select & cofactors[2 * at]) | (select & cofactors[2 * at + 1]);
    }
    table[row + word] = cofactors[0];
  }
}

/** Compares a LUT with a node, as functions of the places where their two cones first meet. */
class Window {
  /** The LUT and the unmatched LUTs below it. */
  private readonly luts: IntVector = new IntVector();
  /** The nodes of the window, highest first; those up to the one in hand are final. */
  private readonly nodes: IntVector = new IntVector();
  private readonly sides: Uint8Array;
  /** By node: its row in `table`. */
  private readonly places: Int32Array;
  private readonly table: Int32Array = new Int32Array(
    (MAX_WINDOW_NODES + 8 * MAX_WINDOW_LUTS) * wordsFor(MAX_VARIABLES),
  );

  constructor(
    private readonly aig: Aig,
    private readonly mapped: LutNetwork,
    private readonly matches: Int32Array,
  ) {
    this.sides = new Uint8Array(aig.size);
    this.places = new Int32Array(aig.size);
  }

  proves(net: NetId, literal: Literal): boolean {
    const { nodes, sides } = this;
    this.reach(literal >> 1, FROM_SOURCE);
    const variables = this.gatherLuts(net) ? this.gatherNodes() : NONE;
    const isEqual = variables !== NONE && this.compare(literal, wordsFor(variables));
    while (nodes.length > 0) sides[nodes.pop()] = 0;
    return isEqual;
  }

  private gatherLuts(root: NetId): boolean {
    const { luts, mapped, matches } = this;
    luts.clear();
    luts.push(root);
    for (let index = 0; index < luts.length; index++) {
      const net = luts.data[index];
      if (!mapped.isLut(net) || luts.length > MAX_WINDOW_LUTS) return false;
      for (let pin = 0; pin < mapped.faninCounts[net]; pin++) {
        const fanin = mapped.fanin(net, pin);
        if (matches[fanin] === NONE) insertFalling(luts, fanin);
        else this.reach(matches[fanin] >> 1, FROM_MAPPED);
      }
    }
    return true;
  }

  /** Going downwards, a node that only one side has reached never will be by the other. Returns the variables' count. */
  private gatherNodes(): number {
    const { aig, nodes, sides } = this;
    let variables = 0;
    for (let index = 0; index < nodes.length; index++) {
      const node = nodes.data[index];
      if (nodes.length > MAX_WINDOW_NODES) return NONE;
      if (this.isInner(node)) {
        this.reach(aig.fanin0[node] >> 1, sides[node]);
        this.reach(aig.fanin1[node] >> 1, sides[node]);
      } else if (node > 0 && ++variables > MAX_VARIABLES) return NONE;
    }
    return variables;
  }

  private isInner(node: NodeId): boolean {
    return this.sides[node] !== FROM_BOTH && this.aig.isAnd(node);
  }

  private reach(node: NodeId, side: number): void {
    if (this.sides[node] === 0) insertFalling(this.nodes, node);
    this.sides[node] |= side;
  }

  private compare(literal: Literal, words: number): boolean {
    const { aig, mapped, matches, nodes, luts, places, table } = this;
    const read = (of: Literal, word: number): number => table[places[of >> 1] * words + word] ^ -(of & 1);
    for (let index = nodes.length - 1, variable = 0; index >= 0; index--) {
      const node = nodes.data[index];
      const row = index * words;
      places[node] = index;
      if (this.isInner(node)) {
        for (let word = 0; word < words; word++)
          table[row + word] = read(aig.fanin0[node], word) & read(aig.fanin1[node], word);
      } else {
        for (let word = 0; word < words; word++) table[row + word] = node === 0 ? 0 : variableWord(variable, word);
        if (node > 0) variable++;
      }
    }
    const lutRows = nodes.length * words;
    const spareRows = lutRows + luts.length * words;
    for (let index = luts.length - 1; index >= 0; index--) {
      const net = luts.data[index];
      for (let pin = 0; pin < mapped.faninCounts[net]; pin++) {
        const fanin = mapped.fanin(net, pin);
        const match = matches[fanin];
        pinRows[pin] = match === NONE ? lutRows + luts.data.indexOf(fanin) * words : spareRows + pin * words;
        for (let word = 0; match !== NONE && word < words; word++) table[pinRows[pin] + word] = read(match, word);
      }
      evaluateLut(mapped, net, table, lutRows + index * words, words);
    }
    for (let word = 0; word < words; word++) if (table[lutRows + word] !== read(literal, word)) return false;
    return true;
  }
}

/** Keeps a short list in falling order, without repeats. */
function insertFalling(list: IntVector, value: number): void {
  let at = list.length;
  while (at > 0 && list.data[at - 1] < value) at--;
  if (at > 0 && list.data[at - 1] === value) return;
  list.push(value);
  const { data } = list;
  for (let from = list.length - 1; from > at; from--) data[from] = data[from - 1];
  data[at] = value;
}
