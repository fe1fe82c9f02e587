import { join } from "node:path";
import { expect, test } from "vitest";
import { Monitor } from "../../../coordinator/monitor.js";
import { scratchFolder } from "../../support/cli.js";
import { closedGate, ids, task, threadDispatcher } from "../../support/scripted-tasks.js";

test("results come in the order of the tasks, though the costliest start first", async () => {
  const progress = [];
  const dispatcher = threadDispatcher(1, { monitor: new Monitor({ onEvent: ({ done }) => progress.push(done) }) });
  expect(await dispatcher.run([2, 9, 1, 5].map((cost, id) => task(id, { cost })))).toEqual(ids(4));
  expect(await dispatcher.run([])).toEqual([]);
  expect(await dispatcher.run([task(7)])).toEqual([7]);
  expect(dispatcher.records.map(({ round, index }) => `${round}.${index}`)).toEqual([
    "0.1",
    "0.3",
    "0.0",
    "0.2",
    "2.0",
  ]);
  expect(progress).toEqual([0, 1, 2, 3, 4, 0, 0, 1]);
  expect(dispatcher.counts).toEqual({ total: 5, cached: 0, retried: 0 });
});

test("a second thread works while the first is busy", async () => {
  const gate = closedGate();
  const opener = { ...task(1), accept: gate.open };
  const dispatcher = threadDispatcher(2);
  await dispatcher.run([task(0, { gate: gate.path }), opener]);
  expect(dispatcher.records.map(({ worker }) => worker)).toEqual(["thread 2", "thread 1"]);
});

test.each(["throw", "exit", "heap"])("a job whose thread fails once (%s) is run again", async (fault) => {
  const dispatcher = threadDispatcher(1, { heapMb: 64 });
  expect(await dispatcher.run([task(0, { fault, once: join(scratchFolder(), "struck") }), task(1)])).toEqual([0, 1]);
  expect(dispatcher.counts.retried).toBe(1);
});

test.each([
  ["throw", "A job failed: scripted failure"],
  ["garble", "wrong result"],
])("a job that always goes wrong (%s) fails the round", async (fault, message) => {
  await expect(threadDispatcher(2).run([task(0), task(1, { fault }), task(2)])).rejects.toThrow(message);
});

test("an abort ends a round whose job never would", async () => {
  const controller = new AbortController();
  const dispatcher = threadDispatcher(2, { monitor: new Monitor({ signal: controller.signal }) });
  const aborter = { ...task(1), accept: () => controller.abort() };
  const round = dispatcher.run([task(0, { gate: closedGate().path }), aborter]);
  await expect(round).rejects.toMatchObject({ name: "AbortError" });
  await dispatcher.close();
});
