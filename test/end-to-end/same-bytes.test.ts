import { expect, test } from "vitest";
import { expectEmptyStreams, startNats, startWorker } from "../support/cluster.js";
import { EXAMPLE, startCompile } from "../support/compile.js";

test("the example gives the same bytes on one thread, on two, and over NATS with two workers", async () => {
  const compile = (...flags) => startCompile([EXAMPLE, "--no-cache", ...flags]).result();
  const workersIn = ({ timeline }) => new Set(timeline.map(({ worker }) => worker));
  const { url } = await startNats();
  const names = [(await startWorker(url)).name, (await startWorker(url)).name];

  const [one, two] = await Promise.all([compile("--jobs", 1), compile("--jobs", 2)]);
  const cluster = await compile("--nats", url);
  expect([one, two, cluster].map(workersIn)).toEqual(
    [["thread 1"], ["thread 1", "thread 2"], names].map((list) => new Set(list)),
  );
  for (const file of ["mapped.blif", "final.blif", "final.fplace"]) {
    expect([two.read(file) === one.read(file), cluster.read(file) === one.read(file)], file).toEqual([true, true]);
  }
  await expectEmptyStreams(url);
}, 900_000);
