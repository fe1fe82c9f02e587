import type { Aig } from "../../logic/aig/aig.js";
import { type Literal, translate } from "../../logic/aig/literal.js";
import { IntVector } from "../../util/int-vector.js";
import type { Cursor } from "./cursor.js";

/** Gives the graph's literal for one of the file's. */
export type Lookup = (literal: number, line: number | undefined) => Literal;

export function readBinaryGates(cursor: Cursor, aig: Aig, count: number): Lookup {
  const literals = new Int32Array(aig.firstAnd + count);
  for (let node = 0; node < aig.firstAnd; node++) literals[node] = 2 * node;
  cursor.line = undefined;
  for (let variable = aig.firstAnd; variable < literals.length; variable++) {
    const high = 2 * variable - cursor.packedNumber();
    const low = high - cursor.packedNumber();
    if (low < 0 || high === 2 * variable) cursor.fail(`AND gate ${2 * variable} has a fanin out of range`);
    literals[variable] = aig.and(translate(literals, high), translate(literals, low));
  }
  return (literal: number, line: number | undefined): Literal =>
    literal < 2 * literals.length
      ? translate(literals, literal)
      : cursor.fail(`literal ${literal} is not defined`, line);
}

const UNBUILT = -1;
const OPEN = -2;

/** The ASCII form may number its variables sparsely and list its gates in any order. */
export class AsciiVariables {
  /** Each variable's place in the order of definition; the constant comes first. */
  private readonly places: Map<number, number> = new Map([[0, 0]]);

  constructor(
    private readonly cursor: Cursor,
    private readonly largest: number,
  ) {}

  define(literal: number): void {
    const { cursor, places } = this;
    if (literal < 2 || literal % 2 === 1 || literal > 2 * this.largest) {
      cursor.fail(`literal ${literal} cannot be defined: it must be even, from 2 to ${2 * this.largest}`);
    }
    if (places.has(literal / 2)) cursor.fail(`literal ${literal} is defined twice`);
    places.set(literal / 2, places.size);
  }

  readGates(aig: Aig, count: number): Lookup {
    const { cursor } = this;
    const lineOf = (place: number): number => firstLine + place - aig.firstAnd;
    const firstLine = (cursor.line ?? 0) + 1;
    const fanins = new Float64Array(2 * (aig.firstAnd + count));
    for (let place = aig.firstAnd; place < aig.firstAnd + count; place++) {
      cursor.readNumbers("an AND gate", 3);
      this.define(cursor.numbers[0]);
      fanins[2 * place] = cursor.numbers[1];
      fanins[2 * place + 1] = cursor.numbers[2];
    }
    for (let at = 2 * aig.firstAnd; at < fanins.length; at++) fanins[at] = this.renumber(fanins[at], lineOf(at >> 1));

    const literals = new Int32Array(aig.firstAnd + count).fill(UNBUILT);
    for (let node = 0; node < aig.firstAnd; node++) literals[node] = 2 * node;
    const path = new IntVector();
    for (let root = aig.firstAnd; root < literals.length; root++) {
      if (literals[root] === UNBUILT) path.push(root);
      while (path.length > 0) {
        const place = path.top();
        const a = fanins[2 * place];
        const b = fanins[2 * place + 1];
        literals[place] = OPEN;
        const next = literals[a >> 1] < 0 ? a >> 1 : b >> 1;
        if (literals[next] === OPEN) cursor.fail("this AND gate is on a combinational loop", lineOf(place));
        if (literals[next] === UNBUILT) path.push(next);
        else literals[path.pop()] = aig.and(translate(literals, a), translate(literals, b));
      }
    }
    return (literal: number, line: number | undefined): Literal => translate(literals, this.renumber(literal, line));
  }

  private renumber(literal: number, line: number | undefined): number {
    const place = this.places.get(Math.floor(literal / 2));
    return place === undefined
      ? this.cursor.fail(`literal ${literal} is not defined`, line)
      : 2 * place + (literal % 2);
  }
}
