/** The window's limits. The largest is far below the 64 MB at which a server drops a client as a slow consumer. */
const LEAST_BYTES = 65_536;
const MOST_BYTES: number = 4 * 2 ** 20;

/** A transfer that takes longer than this has queued behind others, and so has every heartbeat and question. */
const PROMPT_MS = 1000;

/**
 * Bounds the bytes under way in one direction of a link, to about what it carries in a second. As in TCP's slow start,
 * the window doubles with each round of prompt transfers, and a slow one halves it.
 */
export class Throttle {
  private window: number = LEAST_BYTES;
  private underway: number = 0;
  private readonly waiting: (() => Promise<void>)[] = [];

  /** Runs the transfer in its turn. It calls `charge` before it first waits, so its bytes need not exist until then. */
  run<T>(transfer: (charge: (bytes: number) => void) => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.waiting.push(async () => {
        const start = performance.now();
        let size = 0;
        const charge = (bytes: number): void => {
          size += bytes;
          this.underway += bytes;
        };
        await transfer(charge).then(resolve, reject);
        this.underway -= size;
        if (performance.now() - start > PROMPT_MS) this.window = Math.max(LEAST_BYTES, this.window / 2);
        else if (this.waiting.length > 0) this.window = Math.min(MOST_BYTES, this.window + size);
        this.admit();
      });
      this.admit();
    });
  }

  private admit(): void {
    while (this.underway < this.window && this.waiting.length > 0) void this.waiting.shift()?.();
  }
}
