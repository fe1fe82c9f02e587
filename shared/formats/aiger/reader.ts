/** AIGER 1.9, binary and ASCII (Biere, Heljanko and Wieringa, 2011). Properties and constraints become outputs. */
import { Aig } from "../../logic/aig/aig.js";
import type { AigDesign, InitialValue, Register } from "../../netlist/design.js";
import { numberedNames } from "../../netlist/names.js";
import { LIMITS, overLimit } from "../limits.js";
import { quote } from "../messages.js";
import type { ReadOptions } from "../options.js";
import { type InputFile, readWhole, stemOf } from "../text/input-file.js";
import { Cursor } from "./cursor.js";
import { AsciiVariables, readBinaryGates } from "./gates.js";

interface Header {
  isBinary: boolean;
  variables: number;
  ands: number;
  /** By the section's letter in the symbol table. */
  counts: Record<"i" | "l" | "o" | "b" | "c" | "j" | "f", number>;
}

/** The ASCII form's variables go in a Map, which holds no more than this. */
const MOST_ASCII_VARIABLES = 2 ** 24 - 2;

export async function readAiger(input: InputFile, options: ReadOptions): Promise<AigDesign> {
  const cursor = new Cursor(await readWhole(input), input.name);
  const { isBinary, variables, ands, counts } = readHeader(cursor);
  const ascii = isBinary ? undefined : new AsciiVariables(cursor, variables);
  /** The literals that the shell reads, as the file numbers them, and their lines. */
  const used: number[] = [];
  const lines: (number | undefined)[] = [];
  const use = (literal: number): number => {
    lines.push(cursor.line);
    return used.push(literal) - 1;
  };
  const readList = (what: string, count: number, take: (value: number) => number): number[] =>
    Array.from({ length: count }, () => cursor.readNumbers(what, 1) && take(cursor.numbers[0]));

  for (let index = 0; ascii && index < counts.i; index++) {
    cursor.readNumbers("an input", 1);
    ascii.define(cursor.numbers[0]);
  }
  const registers = Array.from({ length: counts.l }, (_, index): Register => {
    const source = counts.i + index;
    const [next, initial] = readLatch(cursor, ascii, 2 * (source + 1));
    return { name: "", source, data: use(next), trigger: "rising", initial };
  });
  const plain = readList("an output", counts.o, use);
  const bad = readList("a bad state", counts.b, use);
  const constraints = readList("a constraint", counts.c, use);
  const justice = readList("a justice property's size", counts.j, Number).map((size) => {
    if (used.length + size > LIMITS.objects) cursor.fail(`holds ${overLimit("outputs", LIMITS.objects)}`);
    return readList("a justice literal", size, use);
  });
  const fairness = readList("a fairness constraint", counts.f, use);
  if (counts.j + counts.f > 0) options.warn(`${input.name}: each justice and fairness literal becomes an output`);

  const aig = new Aig(counts.i + counts.l, ands);
  const lookup = ascii ? ascii.readGates(aig, ands) : readBinaryGates(cursor, aig, ands);
  aig.outputs = used.map((literal, index) => lookup(literal, lines[index]));

  const names = readSymbols(cursor, counts);
  for (const [index, register] of registers.entries()) register.name = names.l[index];
  const ports = (sinks: number[], list: string[]): AigDesign["outputs"] =>
    sinks.map((sink, index) => ({ name: list[index], sink }));
  const outputs = [
    ports(plain, names.o),
    ports(bad, names.b),
    ports(constraints, names.c),
    justice.flatMap((sinks, index) => ports(sinks, numberedNames(`${names.j[index]}_`, sinks.length))),
    ports(fairness, names.f),
  ].flat();
  const inputs = names.i.map((name, source) => ({ name, source }));
  return { name: stemOf(input), inputs, outputs, registers, boxes: [], logic: aig, innerNames: new Map() };
}

/** Checks every count against the limits and the file's size, before anything is allocated for it. */
function readHeader(cursor: Cursor): Header {
  const text = cursor.text().trim();
  if (!/^a[ai]g(\s+\d+){5,9}$/.test(text)) cursor.fail(`expected an AIGER header, and found ${quote(text)}`);
  const [variables, i, l, o, ands, b = 0, c = 0, j = 0, f = 0] = text.split(/\s+/).slice(1).map(Number);
  const isBinary = text.startsWith("aig");
  const mostGates = isBinary ? LIMITS.gates : MOST_ASCII_VARIABLES;
  if (i + l + ands > mostGates) cursor.fail(`the header claims ${overLimit("gates", mostGates)}`);
  if (Math.max(i, l, o + b + c + j + f) > LIMITS.objects) {
    cursor.fail(`the header claims ${overLimit("inputs, latches or outputs", LIMITS.objects)}`);
  }
  if (variables < i + l + ands) cursor.fail(`the header has ${variables} variables, and defines ${i + l + ands}`);
  const leastBytes = 2 * (l + o + b + c + j + f + ands + (isBinary ? 0 : i)) - 1;
  if (cursor.remaining < leastBytes) cursor.fail("the file is cut short: it is too small for what its header claims");
  return { isBinary, variables, ands, counts: { i, l, o, b, c, j, f } };
}

/** A latch's next state and initial value. Only the ASCII form states the latch's own literal. */
function readLatch(cursor: Cursor, ascii: AsciiVariables | undefined, implied: number): [number, InitialValue] {
  const first = ascii ? 1 : 0;
  const count = cursor.readNumbers("a latch", first + 1, first + 2);
  const own = ascii ? cursor.numbers[0] : implied;
  ascii?.define(own);
  const reset = count > first + 1 ? cursor.numbers[first + 1] : 0;
  if (reset > 1 && reset !== own) cursor.fail(`a latch resets to 0, 1 or its own literal ${own}, not to ${reset}`);
  return [cursor.numbers[first], reset === 0 || reset === 1 ? reset : "unknown"];
}

/** What has no symbol is named as ABC would name it. */
function readSymbols(cursor: Cursor, counts: Header["counts"]): Record<keyof Header["counts"], string[]> {
  const names = {
    i: numberedNames("pi", counts.i),
    l: numberedNames("lo", counts.l),
    o: numberedNames("po", counts.o),
    b: numberedNames("bad", counts.b),
    c: numberedNames("constraint", counts.c),
    j: numberedNames("justice", counts.j),
    f: numberedNames("fairness", counts.f),
  };
  while (cursor.remaining > 0) {
    const text = cursor.text().trim();
    // ABC puts binary extensions straight after the `c` that opens the comments.
    if (/^c(?!\d)/.test(text)) break;
    if (text === "" || text === "\x1a") continue;
    const [, section, index, name] =
      /^([ilobcjf])(\d+)\s+(.+)$/s.exec(text) ?? cursor.fail(`expected a symbol, and found ${quote(text)}`);
    const list = names[section as keyof typeof names];
    if (Number(index) >= list.length) cursor.fail(`the symbol ${quote(text)} names something that the header lacks`);
    list[Number(index)] = name;
  }
  return names;
}
