import { expect, onTestFinished, test } from "vitest";
import { Monitor } from "../../../coordinator/monitor.js";
import { implementOptionsOf } from "../../../coordinator/options.js";
import { sharedBodies } from "../../../coordinator/placement/global/bodies.js";
import { ThreadPool } from "../../../coordinator/placement/global/thread-pool.js";
import { packAndPlace } from "../../../coordinator/placement/place.js";
import { atomsOf } from "../../../shared/netlist/atoms/from-design.js";
import { longestPathAnalyser } from "../../../shared/timing/analyser.js";
import { designFromBlif, meshBlif } from "../../support/placing.js";

function watchThreads() {
  const threads = { started: 0, ended: 0 };
  const watch = (worker) => {
    threads.started++;
    worker.on("exit", () => threads.ended++);
  };
  process.on("worker", watch);
  onTestFinished(() => process.off("worker", watch));
  return threads;
}

async function placeMesh(side, jobs, monitor = new Monitor()) {
  const options = { ...(await implementOptionsOf({ effort: "fast", jobs })), analyserFor: longestPathAnalyser };
  const { xs, ys, slots } = await packAndPlace(atomsOf(await designFromBlif(meshBlif(side))), options, monitor);
  return [xs, ys, slots].join();
}

test("a large design is placed the same on any number of threads, and none is left behind", async () => {
  const threads = watchThreads();
  const alone = await placeMesh(72, 1);
  expect(threads.started).toBe(0);
  expect(await placeMesh(72, 2)).toBe(alone);
  expect(threads).toEqual({ started: 1, ended: 1 });
  expect(await placeMesh(72, 64)).toBe(alone);
  expect(threads).toEqual({ started: 4, ended: 4 });
});

test("a small design starts no thread", async () => {
  const threads = watchThreads();
  await placeMesh(8, 4);
  expect(threads.started).toBe(0);
});

test("a signal ends the threads", async () => {
  const threads = watchThreads();
  const controller = new AbortController();
  const onEvent = (event) => event.kind === "progress" && event.done >= 20 && controller.abort();
  await expect(placeMesh(72, 3, new Monitor({ onEvent, signal: controller.signal }))).rejects.toThrow(/abort/);
  expect(threads).toEqual({ started: 2, ended: 2 });
});

test("a helper does the tasks that the main thread leaves", async () => {
  const bodies = sharedBodies(2);
  bodies.xs.set([1, 3]);
  bodies.ys.set([4, 2]);
  const netBlocks = { starts: Int32Array.of(0, 2), items: Int32Array.of(0, 1) };
  const floor = { columns: 4, rows: 4, tiles: 16 };
  const pool = new ThreadPool(2);
  onTestFinished(() => pool.dismiss());
  pool.assemble({ bodies, netBlocks, floor, elements: 2, dials: Float64Array.of(0.1, 1) });
  pool.startStep();
  await expect.poll(() => [...bodies.slopeXs, ...bodies.slopeYs], { timeout: 60_000 }).toEqual([-1, 1, 1, -1]);
});
