/** Learns how long jobs take for their cost, to tell a straggler from a job that is merely large. */
export class Pace {
  private readonly rates: number[] = [];

  record(cost: number, seconds: number): void {
    if (cost > 0) this.rates.push(seconds / cost);
  }

  /** The median seconds for a unit of cost, or undefined before any job has finished. */
  rate(): number | undefined {
    return this.rates.sort((a, b) => a - b)[this.rates.length >> 1];
  }
}
