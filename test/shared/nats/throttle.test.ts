import { setImmediate as settle } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { Throttle } from "../../../shared/nats/throttle.js";

test("the window doubles while transfers are prompt, stops at its limit, and closes when they are slow", async () => {
  let now = 0;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => now);
  onTestFinished(() => clock.mockRestore());
  const throttle = new Throttle();
  const underway = [];
  for (let count = 0; count < 500; count++) {
    void throttle.run((charge) => {
      charge(65_536);
      return new Promise((resolve) => underway.push(resolve));
    });
  }
  const widths = [];
  for (const milliseconds of [...Array(8).fill(10), 5000, 10]) {
    now += milliseconds;
    widths.push(underway.length);
    for (const finish of underway.splice(0)) finish();
    await settle();
  }
  expect(widths).toEqual([1, 2, 4, 8, 16, 32, 64, 64, 64, 1]);
});
