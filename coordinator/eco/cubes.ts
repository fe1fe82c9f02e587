/** Finds, by simulation alone, products of signals that hold on some patterns and not on others. */
import type { GateMaker } from "../../shared/logic/aig/aig.js";
import { type Literal, TRUE } from "../../shared/logic/aig/literal.js";
import { popcount } from "../../shared/util/bits.js";
import type { Judge, Signature } from "./judge.js";

/** Signals are ranked on about this many words of patterns. */
const SAMPLED_WORDS = 20;
/** About what a two-input gate takes of a LUT's level. */
export const GATE_DELAY = 0.35;

interface Timed {
  literal: Literal;
  /** In LUT levels. */
  arrival: number;
}

/** Something that a cube may read. */
export interface Signal extends Timed {
  /** In pins: 1 for a net that is there in good time, and more if it is late or has yet to be made. */
  price: number;
}

export function count(patterns: Signature): number {
  let ones = 0;
  for (let word = 0; word < patterns.length; word++) if (patterns[word] !== 0) ones += popcount(patterns[word]);
  return ones;
}

/** Looks for cubes in the patterns as they are now. */
export class CubeSearch {
  private readonly rows: Int32Array;
  private readonly words: number;

  constructor(
    judge: Judge,
    private readonly signals: Signal[],
  ) {
    this.rows = judge.rows;
    this.words = judge.words;
  }

  /** A cube that holds on much of `good`, and nowhere in `bad`. */
  find(good: Signature, bad: Signature): Signal[] | undefined {
    for (const kept = good.slice(); ; ) {
      const implied = this.impliedBy(kept);
      const rest = this.within(bad, implied);
      if (count(rest) === 0) return this.cheapest(implied, bad);
      const splitter = this.splitter(kept, rest);
      if (splitter === undefined) return undefined;
      this.narrow(kept, splitter);
    }
  }

  within(patterns: Signature, cube: Signal[]): Signature {
    const { rows, words } = this;
    const rest = patterns.slice();
    for (let word = 0; word < words; word++) {
      for (let at = 0; at < cube.length && rest[word] !== 0; at++)
        rest[word] &= rows[(cube[at].literal >> 1) * words + word] ^ -(cube[at].literal & 1);
    }
    return rest;
  }

  private narrow(patterns: Signature, literal: Literal): void {
    const { rows, words } = this;
    for (let word = 0, row = (literal >> 1) * words; word < words; word++)
      patterns[word] &= rows[row + word] ^ -(literal & 1);
  }

  private hits(patterns: Signature, used: number[], literal: Literal): number {
    const { rows } = this;
    const row = (literal >> 1) * this.words;
    let ones = 0;
    for (let at = 0; at < used.length; at++)
      ones += popcount(patterns[used[at]] & (rows[row + used[at]] ^ -(literal & 1)));
    return ones;
  }

  private usedWords(patterns: Signature): number[] {
    const used: number[] = [];
    for (let word = 0; word < patterns.length; word++) if (patterns[word] !== 0) used.push(word);
    return used;
  }

  private sample(patterns: Signature): { used: number[]; ones: number } {
    const all = this.usedWords(patterns);
    const used = all.filter((_, at) => at % Math.ceil(all.length / SAMPLED_WORDS) === 0);
    return { used, ones: this.hits(patterns, used, TRUE) };
  }

  /** The signals that have one value on all of some patterns, each in the polarity that is true there. */
  private impliedBy(patterns: Signature): Signal[] {
    const { rows, words } = this;
    const used = this.usedWords(patterns);
    const implied: Signal[] = [];
    for (const signal of this.signals) {
      const row = (signal.literal >> 1) * words;
      const flip = (rows[row + used[0]] & patterns[used[0]]) === 0 ? -1 : 0;
      let at = 0;
      while (at < used.length && (patterns[used[at]] & ~(rows[row + used[at]] ^ flip)) === 0) at++;
      if (at === used.length)
        implied.push({ literal: (signal.literal & ~1) - flip, arrival: signal.arrival, price: signal.price });
    }
    return implied;
  }

  /** The literal that keeps most of `good` and least of `bad`. */
  private splitter(good: Signature, bad: Signature): Literal | undefined {
    const [goodWords, goods, { used: badWords, ones: bads }] = [this.usedWords(good), count(good), this.sample(bad)];
    let best: Literal | undefined;
    let most = 0;
    for (const { literal, price } of this.signals) {
      const kept = this.hits(good, goodWords, literal) / goods;
      if (kept === 0 || kept === 1) continue;
      const left = this.hits(bad, badWords, literal) / bads;
      const flip = Number(left > kept);
      const worth = (flip ? (1 - kept) * left : kept * (1 - left)) / Math.sqrt(price);
      if (worth > most) [best, most] = [literal ^ flip, worth];
    }
    return best;
  }

  /** A cheap part of `cube` that still holds nowhere in `bad`. */
  cheapest(cube: Signal[], bad: Signature): Signal[] {
    let chosen: Signal[] = [];
    for (const rest = bad.slice(); count(rest) > 0; ) {
      const { used, ones: left } = this.sample(rest);
      let [best, most] = [cube[0], 0];
      for (const signal of cube) {
        const worth = Math.log((left + 1) / (this.hits(rest, used, signal.literal) + 1)) / signal.price;
        if (worth > most) [best, most] = [signal, worth];
      }
      chosen.push(best);
      this.narrow(rest, best.literal);
    }
    for (const signal of [...chosen].sort((a, b) => b.price - a.price)) {
      const others = chosen.filter((other) => other !== signal);
      if (count(this.within(bad, others)) === 0) chosen = others;
    }
    return chosen;
  }
}

/** A tree with the latest signals nearest its root. */
export function productOf(aig: GateMaker, cube: Timed[]): Timed {
  const queue = [...cube];
  while (queue.length > 1) {
    const [a, b] = queue.sort((x, y) => x.arrival - y.arrival || x.literal - y.literal).splice(0, 2);
    queue.push({ literal: aig.and(a.literal, b.literal), arrival: b.arrival + GATE_DELAY });
  }
  return queue[0] ?? { literal: TRUE, arrival: 0 };
}
