/** Thrown when a BDD outgrows its node limit or a computation its steps. Managers stay valid. */
export class LimitReached extends Error {}

// One instance, since giving up is routine and a stack trace is slow to take.
export const LIMIT_REACHED = new LimitReached("a BDD limit was reached");

/** Counts steps of work, so that an engine gives up at the same point on every machine. */
export class Meter {
  spent: number = 0;
  private limit: number = Number.POSITIVE_INFINITY;

  charge(steps: number): void {
    this.spent += steps;
    if (this.spent > this.limit) throw LIMIT_REACHED;
  }

  /** The steps left in the current attempt. */
  get remaining(): number {
    return this.limit - this.spent;
  }

  get exhausted(): boolean {
    return this.spent > this.limit;
  }

  /** Runs `task` on at most `steps` more steps, and within any enclosing attempt. Undefined if it gave up. */
  attempt<Result>(steps: number, task: () => Result): Result | undefined {
    if (this.exhausted) return undefined;
    const outer = this.limit;
    this.limit = Math.min(outer, this.spent + steps);
    try {
      return task();
    } catch (error) {
      if (error instanceof LimitReached) return undefined;
      throw error;
    } finally {
      this.limit = outer;
    }
  }
}
