/** Older versions of Yosys write a constant of only `z` as `x` in RTLIL. Their JSON has it right, so it is taken from there. */
import type { Item, Rtlil } from "./rtlil.js";

type Bit = number | string;

interface JsonModule {
  cells: Record<string, { connections: Record<string, Bit[]> }>;
  netnames: Record<string, { bits: Bit[] }>;
}

/** A constant, or a wire with its range. */
const CHUNKS = /(?<=^| )(?:(\d+)'[^ ]*|-?\d+|([\\$][^ ]+)(?: \[(\d+)(?::(\d+))?\])?)/g;
const UNDEFINED = / \d+'x(?= |$)/;
/** The width of a constant that is written as a plain number. */
const INTEGER_BITS = 32;

/** By RTLIL's names. Yosys's JSON drops a first backslash, and may spell a byte beyond ASCII as a negative number. */
function byName<T>(record: Record<string, T>): Map<string, T> {
  const byteOf = (_: string, code: string): string => String.fromCharCode(Number.parseInt(code, 16));
  return new Map(
    Object.entries(record).map(([key, value]) => [
      key.replace(/^(?![\\$])/, "\\").replace(/\uffffFF(..)/g, byteOf),
      value,
    ]),
  );
}

export function restoreFloating(design: Rtlil, json: Buffer): void {
  for (const [name, record] of byName<JsonModule>(JSON.parse(json.toString("latin1")).modules)) {
    restoreModule(design.modules.get(name) as Item, record);
  }
}

function restoreModule(module: Item, record: JsonModule): void {
  const [cells, nets] = [byName(record.cells), byName(record.netnames)];
  /** The highest first, as RTLIL lists them. */
  const bitsOf = ([, width, wire, high, low = high]: RegExpMatchArray): Bit[] => {
    if (!wire) return new Array(Number(width ?? INTEGER_BITS)).fill("x");
    const { bits } = nets.get(wire) as { bits: Bit[] };
    return (high ? bits.slice(Number(low), Number(high) + 1) : bits).toReversed();
  };
  const restored = (signal: string, bits: Bit[]): string => {
    let [text, at, end] = ["", 0, 0];
    for (const chunk of signal.matchAll(CHUNKS)) {
      const own = bits.slice(at, at + bitsOf(chunk).length);
      at += own.length;
      if (!UNDEFINED.test(` ${chunk[0]}`) || !own.includes("z")) continue;
      text += `${signal.slice(end, chunk.index)}${own.length}'${own.map((bit) => (bit === "z" ? "z" : "x")).join("")}`;
      end = chunk.index + chunk[0].length;
    }
    return text + signal.slice(end);
  };
  for (const { kind, name, words, body } of module.items) {
    if (kind === "connect" && UNDEFINED.test(words.join(" "))) {
      const sides = words.splice(1).join(" ");
      const bits = [...sides.matchAll(CHUNKS)].flatMap(bitsOf);
      const left = bits.slice(0, bits.length / 2);
      words.push(restored(sides, [...left, ...left]));
    }
    for (const [index, line] of body.entries()) {
      const [, start, port, signal] = (UNDEFINED.test(line) && /^( +connect ([^ ]+) )(.*)$/s.exec(line)) || [];
      const bits = port && byName(cells.get(name)?.connections ?? {}).get(port);
      if (bits) body[index] = start + restored(signal, bits.toReversed());
    }
  }
}
