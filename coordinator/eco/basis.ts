/** Chooses, by simulation alone, signals that tell a function's on-set from its off-set. */
import { popcount } from "../../shared/util/bits.js";
import type { Signature } from "./judge.js";

/** Signals are ranked on about this many words of patterns, which is enough to tell the useful ones. */
const SAMPLED_WORDS = 96;

/** Some patterns, as pairs of a word's index and its bits. */
type Sparse = number[];

/** Patterns that the signals so far cannot tell apart, with some on each side. */
interface Clash {
  on: Sparse;
  off: Sparse;
}

function sparse(signature: Signature): Sparse {
  const patterns: Sparse = [];
  for (let word = 0; word < signature.length; word++) if (signature[word] !== 0) patterns.push(word, signature[word]);
  return patterns;
}

function where(patterns: Sparse, signal: Signature, flip: number): Sparse {
  const kept: Sparse = [];
  for (let at = 0; at < patterns.length; at += 2) {
    const bits = patterns[at + 1] & (signal[patterns[at]] ^ flip);
    if (bits !== 0) kept.push(patterns[at], bits);
  }
  return kept;
}

function ones(patterns: Sparse, signal?: Signature): number {
  let count = 0;
  for (let at = 0; at < patterns.length; at += 2)
    count += popcount(patterns[at + 1] & (signal ? signal[patterns[at]] : -1));
  return count;
}

function split(clashes: Clash[], signal: Signature): Clash[] {
  const parts: Clash[] = [];
  for (const clash of clashes) {
    for (let flip = 0; flip >= -1; flip--) {
      const on = where(clash.on, signal, flip);
      const off = on.length > 0 ? where(clash.off, signal, flip) : on;
      if (off.length > 0) parts.push({ on, off });
    }
  }
  return parts;
}

export class BasisSearch {
  private readonly whole: Clash[];

  constructor(
    on: Signature,
    off: Signature,
    private readonly signatureOf: (signal: number) => Signature,
  ) {
    this.whole = [{ on: sparse(on), off: sparse(off) }].filter((it) => it.on.length > 0 && it.off.length > 0);
  }

  suffices(basis: number[]): boolean {
    return this.clashesOf(basis).length === 0;
  }

  /** Adds at most `room` candidates to `start`, the most telling first and the earlier of equals. */
  grow(start: number[], candidates: number[], room: number): number[] | undefined {
    const basis = [...start];
    for (let clashes = this.clashesOf(basis); clashes.length > 0; ) {
      const best = basis.length < start.length + room ? this.mostTelling(clashes, candidates) : undefined;
      if (best === undefined) return undefined;
      basis.push(best);
      clashes = split(clashes, this.signatureOf(best));
    }
    return basis;
  }

  /** Drops signals that are not needed, the first ones first, until only `size` are left. */
  prune(basis: number[], size: number): number[] {
    let kept = basis;
    for (const signal of basis) {
      const rest = kept.filter((other) => other !== signal);
      if (kept.length > size && this.suffices(rest)) kept = rest;
    }
    return kept;
  }

  private clashesOf(basis: number[]): Clash[] {
    return basis.reduce((clashes, signal) => split(clashes, this.signatureOf(signal)), this.whole);
  }

  private mostTelling(all: Clash[], candidates: number[]): number | undefined {
    const share = 2 * Math.ceil(SAMPLED_WORDS / 2 / all.length);
    const clashes = all.slice(0, SAMPLED_WORDS / 2).map(({ on, off }) => {
      const sample = { on: on.slice(-share), off: off.slice(-share) };
      return { ...sample, ons: ones(sample.on), offs: ones(sample.off) };
    });
    let best: number | undefined;
    let most = 0;
    for (const candidate of candidates) {
      const signal = this.signatureOf(candidate);
      let pairs = 0;
      for (const clash of clashes) {
        const on = ones(clash.on, signal);
        const off = ones(clash.off, signal);
        pairs += on * (clash.offs - off) + off * (clash.ons - on);
      }
      if (pairs > most) [best, most] = [candidate, pairs];
    }
    return best;
  }
}
