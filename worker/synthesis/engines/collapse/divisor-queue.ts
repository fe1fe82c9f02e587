/** A divisor of up to four literals, and the literals that extracting it would save. */
export interface Divisor {
  key: number;
  weight: number;
  /** Its weight has risen since it was last queued. */
  risen: boolean;
}

/** Divisors by weight. Weights are small whole numbers, so each has a bucket; a stale entry is put right when met. */
export class DivisorQueue {
  private readonly divisors: Map<number, Divisor> = new Map();
  private readonly buckets: Divisor[][] = [];
  private risen: Divisor[] = [];
  private heaviest: number = 0;

  /** `cost` is what the divisor's own node takes, and counts once. */
  add(key: number, saving: number, cost: number): void {
    let divisor = this.divisors.get(key);
    if (!divisor) {
      divisor = { key, weight: -cost, risen: false };
      this.divisors.set(key, divisor);
    }
    divisor.weight += saving;
    if (saving < 0 || divisor.risen || divisor.weight < 0) return;
    divisor.risen = true;
    this.risen.push(divisor);
  }

  /** Takes the heaviest divisor that loses nothing. */
  pop(): Divisor | undefined {
    for (const divisor of this.risen) {
      divisor.risen = false;
      this.enqueue(divisor);
    }
    this.risen = [];
    while (this.heaviest >= 0) {
      const divisor = this.buckets[this.heaviest]?.pop();
      if (!divisor) this.heaviest--;
      else if (divisor.weight >= this.heaviest) return divisor;
      else this.enqueue(divisor);
    }
    return undefined;
  }

  private enqueue(divisor: Divisor): void {
    if (divisor.weight < 0) return;
    this.buckets[divisor.weight] ??= [];
    this.buckets[divisor.weight].push(divisor);
    this.heaviest = Math.max(this.heaviest, divisor.weight);
  }
}
