import { expect, test } from "vitest";
import { Flight } from "../../../coordinator/dispatch/cluster/flight.js";

function runningFor(seconds, cost) {
  const flight = new Flight(0, { cost });
  flight.running = { worker: "w", since: performance.now() - seconds * 1000 };
  return flight;
}

test("a job straggles or is stuck by its own cost, so that a large one is left in peace", () => {
  const verdicts = (flight, rate) => [flight.isStraggling(rate), flight.isStuck(rate)];
  expect(verdicts(runningFor(100, 1), 1)).toEqual([true, false]);
  expect(verdicts(runningFor(1000, 1), 1)).toEqual([true, true]);
  expect(verdicts(runningFor(1000, 500), 1)).toEqual([false, false]);
  expect(verdicts(runningFor(1000, 1), undefined)).toEqual([false, true]);
  expect(verdicts(new Flight(0, { cost: 1 }), 1)).toEqual([false, false]);
});

test("a job is lost if it is nowhere, or if idle workers leave it lying; never while it runs or waits its turn", () => {
  const looksUntilLost = (sighting) => {
    const flight = new Flight(0, { cost: 1 });
    return Array.from({ length: 100 }, () => flight.seemsLost(sighting)).indexOf(true) + 1;
  };
  expect(looksUntilLost({ queued: false, running: false, workersIdle: false })).toBe(2);
  expect(looksUntilLost({ queued: true, running: false, workersIdle: true })).toBe(15);
  expect(looksUntilLost({ queued: true, running: false, workersIdle: false })).toBe(0);
  expect(looksUntilLost({ queued: false, running: true, workersIdle: true })).toBe(0);
});
