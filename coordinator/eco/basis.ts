/** Chooses, by simulation alone, signals that tell a function's on-set from its off-set. */
import { popcount } from "../../shared/util/bits.js";

/** A signal's value on each pattern. */
export type Signature = Int32Array;

/** Patterns that the signals so far cannot tell apart, with some on each side. */
interface Clash {
  on: Signature;
  off: Signature;
}

function ones(patterns: Signature, mask?: Signature): number {
  let count = 0;
  for (let word = 0; word < patterns.length; word++) count += popcount(patterns[word] & (mask ? mask[word] : -1));
  return count;
}

function isOpen({ on, off }: Clash): boolean {
  return on.some(Boolean) && off.some(Boolean);
}

function split(clashes: Clash[], signal: Signature): Clash[] {
  const side = ({ on, off }: Clash, flip: number): Clash => ({
    on: on.map((word, at) => word & (signal[at] ^ flip)),
    off: off.map((word, at) => word & (signal[at] ^ flip)),
  });
  return clashes.flatMap((clash) => [side(clash, 0), side(clash, -1)]).filter(isOpen);
}

export class BasisSearch {
  private readonly whole: Clash[];

  constructor(
    on: Signature,
    off: Signature,
    private readonly signatureOf: (signal: number) => Signature,
  ) {
    this.whole = [{ on, off }].filter(isOpen);
  }

  suffices(basis: number[]): boolean {
    return this.clashesOf(basis).length === 0;
  }

  /** Adds at most `room` candidates to `start`, the most telling first and the earlier of equals, then prunes. */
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

  private mostTelling(clashes: Clash[], candidates: number[]): number | undefined {
    const sizes = clashes.map(({ on, off }) => [ones(on), ones(off)]);
    let best: number | undefined;
    let most = 0;
    for (const candidate of candidates) {
      const signal = this.signatureOf(candidate);
      let pairs = 0;
      for (const [index, clash] of clashes.entries()) {
        const [on, off] = [ones(clash.on, signal), ones(clash.off, signal)];
        pairs += on * (sizes[index][1] - off) + off * (sizes[index][0] - on);
      }
      if (pairs > most) [best, most] = [candidate, pairs];
    }
    return best;
  }
}
