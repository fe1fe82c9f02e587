/** Products, as sums of hard multipliers' results, of rows of ANDs, or of shifted copies. */
import type { Arch } from "../../../shared/device/arch.js";
import { type CellMode, modesFor } from "../../../shared/device/cells.js";
import { FALSE } from "../../../shared/logic/aig/literal.js";
import type { Draft, Word } from "./draft.js";
import { type Sum, scaled, sumOf, type Term, total } from "./sum.js";

export interface Multiplier {
  /** The widths of its operands. */
  a: number;
  b: number;
  /** In elements of a cluster. */
  area: number;
}

export interface ProductRules {
  /** The smallest first. */
  multipliers: Multiplier[];
  /** A product goes to a multiplier if in logic it would take more than this many times that one's area. */
  bias: number;
}

/** A multiplier takes about as long as logic that fills several times its area, so logic is worth more room than that. */
export const LOGIC_BIAS = 3;
/** In levels of LUTs. */
const MULTIPLIER_LEVELS = 6;

export function multipliersOf({ hardTiles = [], clusterElements }: Arch): Multiplier[] {
  const widthOf = ({ ports }: CellMode, name: string): number => ports.find((port) => port.name === name)?.width ?? 0;
  return modesFor(hardTiles, "multiply")
    .filter(
      ({ shape }) => widthOf(shape, "out") >= widthOf(shape, "a") + widthOf(shape, "b") && shape.ports.length === 3,
    )
    .map(({ shape, area }) => ({ a: widthOf(shape, "a"), b: widthOf(shape, "b"), area: area * clusterElements }));
}

function holds({ a, b }: Multiplier, first: Word, second: Word): boolean {
  return first.length <= a && second.length <= b;
}

function unsigned(bits: Word, width: number): Sum {
  return sumOf([...bits, FALSE], false, Math.min(width, bits.length + 1));
}

/** The digits of the canonical signed form, which has the fewest. */
function signedDigits(constant: bigint, width: number): [shift: number, isNegative: boolean][] {
  const digits: [number, boolean][] = [];
  for (let rest = constant, shift = 0; rest !== 0n && shift < width; rest >>= 1n, shift++) {
    if ((rest & 1n) === 0n) continue;
    const isNegative = (rest & 3n) === 3n && shift + 1 < width;
    digits.push([shift, isNegative]);
    rest += isNegative ? 1n : -1n;
  }
  return digits;
}

class ProductBuilder {
  constructor(
    private readonly draft: Draft,
    private readonly name: string,
    private readonly rules: ProductRules,
  ) {}

  /** The smallest multiplier that holds both words, if that is worth it where logic would add up `bits` bits. */
  multiplierFor(a: Word, b: Word, bits: number): Multiplier | undefined {
    const { multipliers, bias } = this.rules;
    const fitting = multipliers.find((it) => holds(it, a, b) || holds(it, b, a));
    return fitting && bits > bias * fitting.area ? fitting : undefined;
  }

  signed(a: Term, b: Term, width: number): Sum {
    const { aig } = this.draft;
    const extended = ({ bits, isSigned }: Term): Word =>
      isSigned ? Array.from({ length: width }, (_, at) => bits[Math.min(at, bits.length - 1)]) : bits;
    const [wideA, wideB] = [a, b].map(extended);
    const isWhole = (!a.isSigned && !b.isSigned) || this.multiplierFor(wideA, wideB, a.bits.length * b.bits.length);
    if (isWhole) return this.unsigned(wideA, wideB, width);
    // Baugh and Wooley: a sign bit weighs minus its place.
    const [[lowA, signA], [lowB, signB]] = [a, b].map(({ bits, isSigned }): [Word, number] =>
      isSigned ? [bits.slice(0, -1), bits[bits.length - 1]] : [bits, FALSE],
    );
    const row = (bits: Word, sign: number, shift: number, isNegative: boolean): Sum =>
      scaled(
        unsigned(
          bits.map((bit) => aig.and(bit, sign)),
          width,
        ),
        shift,
        isNegative,
      );
    return total([
      this.unsigned(lowA, lowB, width),
      row(lowB, signA, lowA.length, true),
      row(lowA, signB, lowB.length, true),
      row([signA], signB, lowA.length + lowB.length, false),
    ]);
  }

  /** Words that no multiplier holds are cut at the width of the largest. */
  private unsigned(first: Word, second: Word, width: number): Sum {
    const [a, b] = [first, second].map((word) => word.slice(0, Math.max(0, width))).sort((x, y) => y.length - x.length);
    const { multipliers } = this.rules;
    const largest = multipliers.reduce((best, it) => (it.a * it.b > best.a * best.b ? it : best), multipliers[0]);
    if (largest && !multipliers.some((it) => holds(it, a, b) || holds(it, b, a))) {
      const [long, short] = [Math.max(largest.a, largest.b), Math.min(largest.a, largest.b)];
      const [word, other, cut] = a.length > long ? [a, b, long] : [b, a, short];
      return total([
        this.unsigned(word.slice(0, cut), other, width),
        scaled(this.unsigned(word.slice(cut), other, width - cut), cut, false),
      ]);
    }
    const bits = b.reduce(
      (sum: number, bit, shift) => sum + (bit === FALSE ? 0 : Math.min(a.length, width - shift)),
      0,
    );
    const multiplier = b.length > 2 && this.multiplierFor(a, b, bits);
    if (multiplier)
      return holds(multiplier, a, b) ? this.hard(multiplier, a, b, width) : this.hard(multiplier, b, a, width);
    const { aig } = this.draft;
    return total(
      b.map((bit, shift) =>
        scaled(
          unsigned(
            a.map((other) => aig.and(other, bit)),
            width,
          ),
          shift,
          false,
        ),
      ),
    );
  }

  /** Idle pins are tied to 0, which also says which mode it is. */
  private hard(multiplier: Multiplier, a: Word, b: Word, width: number): Sum {
    const pins = (port: "a" | "b", word: Word): [string, number][] =>
      Array.from({ length: multiplier[port] }, (_, at) => [`${port}[${at}]`, word[at] ?? FALSE]);
    const outputs = Array.from({ length: Math.min(width, a.length + b.length) }, (_, at) => `out[${at}]`);
    const name = this.draft.nameFrom(`${this.name}~mul`);
    return unsigned(
      this.draft.addCell(name, "multiply", [...pins("a", a), ...pins("b", b)], outputs, MULTIPLIER_LEVELS),
      width,
    );
  }
}

/** Each operand is one term or a constant, as `sumOf` gives. The result is right in its lowest `width` bits. */
export function productOf(
  draft: Draft,
  name: string,
  first: Sum,
  second: Sum,
  width: number,
  rules: ProductRules,
): Sum {
  const [a, b] = first.terms.length >= second.terms.length ? [first, second] : [second, first];
  if (a.terms.length === 0) return { terms: [], constant: a.constant * b.constant };
  const builder = new ProductBuilder(draft, name, rules);
  let [[termA], [termB]] = [a.terms, b.terms];
  if (!termB) {
    const digits = signedDigits(b.constant, width);
    const size = b.constant < 0n ? -b.constant : b.constant;
    const bits = [...size.toString(2)].reverse().map(Number);
    const isHard =
      digits.length > 3 &&
      builder.multiplierFor(termA.bits, bits.slice(digits[0][0]), (digits.length - 2) * termA.bits.length);
    if (!isHard) return total(digits.map(([shift, isNegative]) => scaled(a, shift, isNegative)));
    termB = { bits: bits.slice(digits[0][0]), isSigned: false, shift: digits[0][0], isNegative: b.constant < 0n };
  }
  const shift = termA.shift + termB.shift;
  return shift >= width
    ? { terms: [], constant: 0n }
    : scaled(builder.signed(termA, termB, width - shift), shift, termB.isNegative);
}
