/**
 * Fast extraction (Rajski and Vasudevamurthy, TCAD 1992): repeatedly takes out the two-literal cube or two-cube divisor
 * that saves the most literals over all covers, together with its complement. Divisors have at most four literals.
 */

import type { Meter } from "../../../../shared/logic/bdd/meter.js";
import { popcount } from "../../../../shared/util/bits.js";
import type { Cube } from "./cover.js";
import { DivisorQueue } from "./divisor-queue.js";

/** A key has four fields of this many values, each a literal plus one. It must fit in a double. */
const FIELD = 1 << 13;
const MAX_VARIABLES = FIELD / 2 - 1;
const MAX_LITERALS = 4;

interface Term {
  cover: number;
  literals: Cube;
  /** A bit for each literal, modulo 32, to reject distant pairs at once. */
  signature: number;
}

/** The complement of a multiplexer or an XOR, which is another pair of the same shape. */
function complementOf([a, b]: Cube[]): Cube[] | undefined {
  const select = a.length === b.length ? a.find((literal) => b.includes(literal ^ 1)) : undefined;
  if (select === undefined) return undefined;
  return [a, b].map((cube) => cube.map((literal) => (literal >> 1 === select >> 1 ? literal : literal ^ 1)));
}

/** One key for a + b and its complement. With one literal in each, that is the key of the cube a′b′. */
function keyOfPair(a: Cube, b: Cube): number {
  if (a.length + b.length === 2) return keyOf([[Math.min(a[0], b[0]) ^ 1, Math.max(a[0], b[0]) ^ 1], []]);
  const ordered = ([x, y]: Cube[]): number => keyOf((x.length - y.length || x[0] - y[0]) < 0 ? [x, y] : [y, x]);
  const complement = complementOf([a, b]);
  return complement ? Math.min(ordered([a, b]), ordered(complement)) : ordered([a, b]);
}

/** The sign tells a split into one and three literals from one into two and two. */
function keyOf([first, second]: Cube[]): number {
  let key = 0;
  for (const literal of first) key = key * FIELD + literal + 1;
  for (const literal of second) key = key * FIELD + literal + 1;
  return first.length === 1 ? -key : key;
}

function cubesOfKey(key: number): Cube[] {
  const literals: Cube = [];
  for (let rest = Math.abs(key); rest > 0; rest = Math.floor(rest / FIELD)) literals.unshift((rest % FIELD) - 1);
  return [literals.slice(0, key < 0 ? 1 : 2), literals.slice(key < 0 ? 1 : 2)];
}

function without(cube: Cube, other: Cube): Cube {
  return cube.filter((literal) => !other.includes(literal));
}

class Extractor {
  readonly covers: Set<Term>[] = [];
  private readonly termsWith: Set<Term>[] = [];
  private readonly queue: DivisorQueue = new DivisorQueue();

  constructor(
    private readonly inputCount: number,
    private readonly meter: Meter,
  ) {}

  /** Adds a cover and returns its literal. */
  addCover(cubes: readonly Cube[]): number {
    const cover = this.covers.push(new Set()) - 1;
    for (const cube of cubes) this.add(cover, cube);
    return 2 * (this.inputCount + cover);
  }

  run(): void {
    for (let divisor = this.queue.pop(); divisor; divisor = this.queue.pop()) {
      if (this.inputCount + this.covers.length >= MAX_VARIABLES) return;
      const cubes = cubesOfKey(divisor.key);
      const literal = 2 * (this.inputCount + this.covers.length);
      const isProduct = cubes[1].length === 0;
      const complement = isProduct ? cubes[0].map((each) => [each ^ 1]) : complementOf(cubes);
      const uses = [
        ...(isProduct ? this.singleUses(cubes[0], literal) : this.pairUses(cubes, literal)),
        ...(complement ? this.pairUses(complement, literal ^ 1) : []),
      ];
      if (uses.length < 2) continue;
      for (const { terms, literals } of uses) {
        if (!terms.every((term) => this.covers[term.cover].has(term))) continue;
        for (const term of terms) this.remove(term);
        this.add(terms[0].cover, literals);
      }
      this.addCover(isProduct ? [cubes[0]] : cubes);
      this.meter.charge(0);
    }
  }

  private holding(cube: Cube): Term[] {
    const lists = cube.map((literal) => this.termsWith[literal] ?? new Set<Term>());
    const shortest = lists.reduce((a, b) => (b.size < a.size ? b : a));
    this.meter.spent += shortest.size >> 1;
    return [...shortest].filter((term) => lists.every((list) => list.has(term)));
  }

  private singleUses(cube: Cube, literal: number): { terms: Term[]; literals: Cube }[] {
    return this.holding(cube).map((term) => ({ terms: [term], literals: [...without(term.literals, cube), literal] }));
  }

  private pairUses([a, b]: Cube[], literal: number): { terms: Term[]; literals: Cube }[] {
    const baseOf = (term: Term, cube: Cube): number =>
      term.literals.reduce(
        (hash, each) => (cube.includes(each) ? hash : Math.imul(hash + each + 1, 0x2c1b3c6d) >> 1),
        term.cover << 14,
      );
    const partners = new Map(this.holding(b).map((term) => [baseOf(term, b), term]));
    return this.holding(a).flatMap((term) => {
      const partner = partners.get(baseOf(term, a));
      if (partner?.cover !== term.cover) return [];
      const base = without(term.literals, a);
      if (`${base}` !== `${without(partner.literals, b)}`) return [];
      return [{ terms: [term, partner], literals: [...base, literal] }];
    });
  }

  private add(cover: number, cube: Cube): void {
    const literals = cube.toSorted((a, b) => a - b);
    const term = { cover, literals, signature: literals.reduce((bits, literal) => bits | (1 << literal), 0) };
    this.weigh(term, 1);
    this.covers[cover].add(term);
    for (const literal of literals) {
      this.termsWith[literal] ??= new Set();
      this.termsWith[literal].add(term);
    }
  }

  private remove(term: Term): void {
    this.covers[term.cover].delete(term);
    for (const literal of term.literals) this.termsWith[literal].delete(term);
    this.weigh(term, -1);
  }

  /** Counts a term's divisors in or out. Steps are added unchecked, so that a limit never leaves a cover half changed. */
  private weigh({ cover, literals, signature }: Term, sign: number): void {
    for (let i = 0; i < literals.length; i++) {
      for (let j = i + 1; j < literals.length; j++)
        this.queue.add((literals[i] + 1) * FIELD + literals[j] + 1, sign, 2);
    }
    this.meter.spent += ((literals.length ** 2) >> 2) + (this.covers[cover].size >> 3);
    for (const other of this.covers[cover]) {
      if (popcount(signature ^ other.signature) > MAX_LITERALS) continue;
      const own = without(literals, other.literals);
      const common = literals.length - own.length;
      const size = own.length + other.literals.length - common;
      this.meter.spent += 2;
      if (size > MAX_LITERALS || own.length === 0 || own.length === size) continue;
      const theirs = without(other.literals, literals);
      if (size === 2 && own[0] === (theirs[0] ^ 1)) continue;
      this.queue.add(keyOfPair(own, theirs), sign * (common + size - 1), size);
    }
  }
}

/**
 * Returns the covers, rewritten, followed by their divisors. Cover i is variable `inputCount + i`.
 * If the meter runs out, it returns what has been extracted by then.
 */
export function fastExtract(covers: readonly Cube[][], inputCount: number, meter: Meter): Cube[][] {
  const extractor = new Extractor(inputCount, meter);
  for (const cover of covers) extractor.addCover(cover);
  meter.attempt(Infinity, () => extractor.run());
  return extractor.covers.map((terms) => [...terms].map((term) => term.literals));
}
