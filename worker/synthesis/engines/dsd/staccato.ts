/**
 * The finest disjoint-support decomposition, bottom-up over a BDD, with symbolic kernels (Plaza and Bertacco, ASP-DAC
 * 2005). The paper leaves out its cases; they are those of Bertacco and Damiani (ICCAD 1997). At a node x ? F₁ : F₀,
 * either the cofactors share parts of an AND, OR or XOR, or x hides in one actual of a prime, or a new prime reads x.
 */
import { type Bdd, type Edge, ONE, ZERO } from "../../../../shared/logic/bdd/bdd.js";
import { type Block, BlockTable } from "./blocks.js";
import { addMergedPrime } from "./merge.js";

/** Whether complementing the variable at `level` turns `f` into `g`. It makes no nodes, and mostly fails at once. */
function differByFlip(bdd: Bdd, f: Edge, g: Edge, level: number, matched: Map<Edge, Edge> = new Map()): boolean {
  if (bdd.level(f) > level) return f === g;
  if (bdd.level(f) !== bdd.level(g)) return false;
  if (bdd.level(f) === level) return bdd.low(f) === bdd.high(g) && bdd.high(f) === bdd.low(g);
  if (matched.has(f)) return matched.get(f) === g;
  matched.set(f, g);
  return (
    differByFlip(bdd, bdd.low(f), bdd.low(g), level, matched) &&
    differByFlip(bdd, bdd.high(f), bdd.high(g), level, matched)
  );
}

/** The manager must be neither collected nor reordered while this is in use. */
export class Decomposition {
  private readonly table: BlockTable;

  constructor(private readonly bdd: Bdd) {
    this.table = new BlockTable(bdd);
  }

  /** The top block of a function that is not constant, or of its complement. */
  blockOf(f: Edge): Block {
    const { bdd, table } = this;
    const known = table.find(f);
    if (known) return known;
    const x = bdd.variable(bdd.top(f));
    const variable = table.add(x, "variable", []);
    if (variable.f >> 1 === f >> 1) return variable;
    for (const child of [bdd.low(f), bdd.high(f)]) if (child > ONE) this.blockOf(child);
    return (
      this.associative("and", f) ??
      this.associative("and", f ^ 1) ??
      this.associative("xor", f & ~1) ??
      this.primeInBoth(f) ??
      this.primeInOne(f, 0) ??
      this.primeInOne(f, 1) ??
      addMergedPrime(table, f)
    );
  }

  private associative(kind: "and" | "xor", f: Edge): Block | undefined {
    const { bdd, table } = this;
    const [low, high] = [bdd.low(f), bdd.high(f)];
    const [lows, highs] = [table.partsOf(kind, low), table.partsOf(kind, high)];
    if (kind === "and" && (low === ZERO || high === ZERO)) {
      return table.add(f, kind, [bdd.variable(bdd.top(f)) ^ Number(high === ZERO), ...lows, ...highs]);
    }
    const common = lows.filter((part) => highs.includes(part));
    if (common.length === 0) return undefined;
    const rest = (g: Edge, parts: Edge[]): Edge => {
      const own = parts.filter((part) => !common.includes(part));
      return table.join(kind, own) ^ (kind === "xor" ? g & 1 : 0);
    };
    const inner = bdd.node(bdd.top(f), rest(low, lows), rest(high, highs));
    this.blockOf(inner);
    return table.add(f, kind, [...table.partsOf(kind, inner), ...common]);
  }

  /** Both cofactors are one prime, but for one actual, which may differ only in its phase. */
  private primeInBoth(f: Edge): Block | undefined {
    const { bdd, table } = this;
    const [low, high] = [table.at(bdd.low(f)), table.at(bdd.high(f))];
    if (low.kind !== "prime" || high.kind !== "prime" || low.actuals.length !== high.actuals.length) return undefined;
    const lowKernel = low.kernel ^ (bdd.low(f) & 1);
    const highKernel = high.kernel ^ (bdd.high(f) & 1);
    const differing = low.actuals.filter((actual) => !high.actuals.includes(actual));
    if (differing.length === 0) {
      const flipped = low.actuals.find((a) => differByFlip(bdd, lowKernel, highKernel, bdd.levels[table.at(a).bottom]));
      return flipped === undefined ? undefined : this.inherit(f, 0, flipped, flipped ^ 1);
    }
    if (differing.length > 1) return undefined;
    const [a] = differing;
    const b = high.actuals.find((actual) => !low.actuals.includes(actual)) as Edge;
    const agree = (flip: number): boolean =>
      [0, 1].every((value) => table.fixed(lowKernel, a, value) === table.fixed(highKernel, b, value ^ flip));
    const flip = [0, 1].find(agree);
    return flip === undefined ? undefined : this.inherit(f, 0, a, b ^ flip);
  }

  /** The cofactor on `side` is a prime, and the other is that prime with one actual fixed. */
  private primeInOne(f: Edge, side: number): Block | undefined {
    const { bdd, table } = this;
    const [own, other] = side ? [bdd.high(f), bdd.low(f)] : [bdd.low(f), bdd.high(f)];
    const prime = table.at(own);
    const { support } = table.at(other);
    if (prime.kind !== "prime" || (support & ~prime.support) !== 0n) return undefined;
    for (const actual of prime.actuals) {
      if ((table.at(actual).support & support) !== 0n) continue;
      for (const value of [ZERO, ONE]) {
        const fixed = table.fixed(prime.kernel ^ (own & 1), actual, value);
        const expanded = prime.actuals.reduce((kernel: Edge, each) => table.substituted(kernel, each, each), fixed);
        if (expanded === other) return this.inherit(f, side, actual, value);
      }
    }
    return undefined;
  }

  /** Records `f` as its cofactor's prime, in which `actual` now becomes `otherwise` when x takes its other value. */
  private inherit(f: Edge, side: number, actual: Edge, otherwise: Edge): Block {
    const { bdd, table } = this;
    const own = side ? bdd.high(f) : bdd.low(f);
    const prime = table.at(own);
    const wider = side ? bdd.node(bdd.top(f), otherwise, actual) : bdd.node(bdd.top(f), actual, otherwise);
    this.blockOf(wider);
    const kernel = table.substituted(prime.kernel ^ (own & 1), actual, table.symbolOf(wider));
    return table.add(f, "prime", prime.actuals.with(prime.actuals.indexOf(actual), wider & ~1), kernel);
  }
}
