/** Scrambles 32 bits so that every input bit affects every output bit. */
export function mix(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x21f0aaad);
  bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
  return bits ^ (bits >>> 15);
}

/** A seeded generator (a scrambled Weyl sequence). Results must repeat, so nothing else may supply randomness. */
export class Random {
  private readonly state: Int32Array = new Int32Array(1);

  constructor(seed: number) {
    this.state[0] = mix(seed | 0);
  }

  /** 32 random bits, as a signed integer. */
  bits(): number {
    this.state[0] += 0x9e3779b9 | 0;
    return mix(this.state[0]);
  }

  /** Uniform in [0, 1). */
  fraction(): number {
    return (this.bits() >>> 0) / 2 ** 32;
  }

  /** Uniform over 0 … bound − 1. */
  below(bound: number): number {
    return (this.fraction() * bound) | 0;
  }
}
