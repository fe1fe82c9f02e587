import type { Monitor } from "./monitor.js";

/** Long stages yield one of these now and then: the fraction done. The caller may stop them there. */
export type Steps<Result> = Generator<number, Result, void>;

/** Runs a long computation, reporting its progress and letting signals in between its steps. */
export async function drive<Result>(steps: Steps<Result>, monitor: Monitor): Promise<Result> {
  for (let percent = -1; ; ) {
    const step = steps.next();
    if (step.done) return step.value;
    if (Math.floor(100 * step.value) === percent) continue;
    percent = Math.floor(100 * step.value);
    await monitor.pause(percent, 100);
  }
}
