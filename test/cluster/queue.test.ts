import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { encodeMessage, JobMessage, MOST_PAYLOAD_BYTES } from "../../shared/jobs/cluster-messages.js";
import { ENGINE_VERSION } from "../../shared/jobs/engine-version.js";
import { JOB_STREAM, jobSubject, SILENCE_MS } from "../../shared/nats/layout.js";
import { parcelOf } from "../../shared/nats/parcels.js";
import { expectEmptyStreams, observe, startNats, startScriptedWorker } from "../support/cluster.js";
import { until } from "../support/processes.js";
import { closedGate, clusterDispatcher, ids, task } from "../support/scripted-tasks.js";

test("a worker takes as many jobs as it has threads, largest first, and keeps them past the silence limit", async () => {
  const { url } = await startNats();
  const gate = closedGate();
  const worker = await startScriptedWorker(url, { gate: gate.path }, { threads: 2 });
  const dispatcher = await clusterDispatcher(url);
  const round = dispatcher.run([1, 8, 2, 9, 3, 4].map((cost, id) => task(id, { cost })));
  await until(() => worker.logged("job started").length === 2);
  await sleep(SILENCE_MS + 1500);

  const [consumer] = await (await observe(url)).manager.consumers.list(JOB_STREAM).next();
  expect(consumer).toMatchObject({ num_ack_pending: 2, num_redelivered: 0, num_pending: 2 });
  const late = await startScriptedWorker(url);
  await until(() => dispatcher.records.length >= 4);
  expect(dispatcher.records.slice(0, 4).map(({ cost, worker }) => [cost, worker])).toEqual(
    [4, 3, 2, 1].map((cost) => [cost, late.name]),
  );
  gate.open();
  expect(await round).toEqual(ids(6));
});

test("a short compile is not kept waiting behind a long one", async () => {
  const { url } = await startNats();
  const [long, short] = [await clusterDispatcher(url), await clusterDispatcher(url)];
  const longRound = long.run(ids(60).map((id) => task(id)));
  const shortRound = short.run(ids(4).map((id) => task(id)));
  const { stored } = await observe(url);
  await until(async () => (await stored(JOB_STREAM)) === 4);
  await startScriptedWorker(url);
  await shortRound;
  expect(long.records.length).toBeLessThan(10);
  expect(await longRound).toEqual(ids(60));
});

test("--jobs limits how many jobs are in the cluster at once", async () => {
  const { url } = await startNats();
  const worker = await startScriptedWorker(url, {}, { threads: 3 });
  const dispatcher = await clusterDispatcher(url, { jobs: 1 });
  await dispatcher.run(ids(6).map((id) => task(id)));
  await until(() => worker.logged("job done").length === 6);
  expect(worker.stderr.match(/job (started|done)/g).join()).toBe(Array(6).fill("job started,job done").join());
});

test("jobs and results over the server's limit go in pieces, the jobs through a stream", async () => {
  const { url } = await startNats();
  await startScriptedWorker(url);
  const dispatcher = await clusterDispatcher(url);
  expect(await dispatcher.run([task(0, { size: 2e6 }), task(1, { size: 1_030_000 }), task(2)])).toEqual(ids(3));
  expect(dispatcher.counts.retried).toBe(0);
  await dispatcher.close();
  const store = (await (await observe(url)).streams()).find(({ config }) => config.name.startsWith("OBJ_"));
  expect(store.state.last_seq).toBe(Math.ceil(2e6 / 131_072));
  await expectEmptyStreams(url);
});

test("a straggler gets a second copy on an idle worker, and the first is then stopped", async () => {
  const { url } = await startNats();
  const slow = await startScriptedWorker(url, { gate: closedGate().path });
  const dispatcher = await clusterDispatcher(url);
  const round = dispatcher.run(ids(3).map((id) => task(id)));
  await slow.says(/job started/);
  const quick = await startScriptedWorker(url);
  expect(await round).toEqual(ids(3));
  expect(dispatcher.records.at(-1)).toMatchObject({ index: 0, worker: quick.name });
  expect(dispatcher.counts.retried).toBe(1);
  await slow.says(/job abandoned/);
});

test("a job that is stuck on the only worker, whose heartbeats go on, is run locally", async () => {
  const { url } = await startNats();
  const stuck = await startScriptedWorker(url, { gate: closedGate().path });
  const dispatcher = await clusterDispatcher(url);
  const { client } = await observe(url);
  const reports = client.subscribe("parlut.reports.*", { max: 1 });
  await client.flush();
  const round = dispatcher.run([task(0)]);
  for await (const _ of reports);
  await sleep(SILENCE_MS / 2);
  expect(dispatcher.warnings).toEqual([]);

  // Only the coordinator's clock jumps, past the ten minutes that any job may take.
  const now = performance.now.bind(performance);
  const clock = vi.spyOn(performance, "now").mockImplementation(() => now() + 601_000);
  onTestFinished(() => clock.mockRestore());
  expect(await round).toEqual([0]);
  expect(dispatcher.warnings).toContainEqual(expect.stringContaining(`seems stuck on ${stuck.name}`));
  await stuck.says(/job abandoned/);
});

test.each([
  ["throw", /scripted failure/],
  ["exit", /exited with status 7/],
  ["heap", /memory/],
  ["arrays", /out of memory/],
  ["garble", /result was refused: wrong result/],
])("a job that fails everywhere (%s) is reported and run locally, and the worker goes on", async (fault, reason) => {
  const { url } = await startNats();
  const worker = await startScriptedWorker(url, { fault, only: 0 }, { memory: 300 });
  const dispatcher = await clusterDispatcher(url);
  expect(await dispatcher.run([task(0)])).toEqual([0]);
  expect(dispatcher.warnings.at(-1)).toMatch(`failed 3 times, last on ${worker.name}`);
  expect(dispatcher.warnings.at(-1)).toMatch(reason);
  expect(await dispatcher.run([task(1)])).toEqual([1]);
  expect(dispatcher.records.map((record) => record.worker)).toEqual(["coordinator", worker.name]);
});

test("a job that fails locally too ends the compile", async () => {
  const { url } = await startNats();
  await startScriptedWorker(url);
  const dispatcher = await clusterDispatcher(url);
  await expect(dispatcher.run([task(0, { fault: "throw" }), task(1)])).rejects.toThrow("failed locally too");
  await dispatcher.close();
  await expectEmptyStreams(url);
});

test("a job that failed on one worker goes to another", async () => {
  const { url } = await startNats();
  const gate = closedGate();
  const sick = await startScriptedWorker(url, { gate: gate.path, fault: "throw" });
  const dispatcher = await clusterDispatcher(url);
  const round = dispatcher.run([task(0), task(1)]);
  await sick.says(/job started/);
  const sound = await startScriptedWorker(url);
  await until(() => dispatcher.records.length === 1);
  gate.open();
  await round;
  expect(dispatcher.records.map(({ worker }) => worker)).toEqual([sound.name, sound.name]);
  expect(sick.logged("job failed")).toHaveLength(1);
});

test("a job that takes its worker down again and again is run locally", async () => {
  const { url } = await startNats();
  const { client } = await observe(url);
  const taken = client.subscribe("parlut.jobs.>", { max: 1 });
  const dispatcher = await clusterDispatcher(url);
  const round = dispatcher.run([task(0)]);
  // What six workers would say before dying, without the half minute that their redeliveries would take.
  for await (const { subject } of taken) {
    for (const number of ids(6)) {
      const report = encodeMessage({ kind: "started", job: 0, worker: `doomed-${number}` });
      client.publish(`parlut.reports.${subject.split(".")[3]}`, report);
    }
  }
  expect(await round).toEqual([0]);
  expect(dispatcher.warnings.at(-1)).toMatch("lost its worker 5 times. Running it locally");
});

test("malformed messages are dropped on both sides", async () => {
  const { url } = await startNats();
  const gate = closedGate();
  const worker = await startScriptedWorker(url, { gate: gate.path });
  const dispatcher = await clusterDispatcher(url);
  const round = dispatcher.run([task(0)]);
  await worker.says(/job started/);
  const { compile } = worker.logged("job started")[0];

  const { client } = await observe(url);
  const wrongShape = encodeMessage({ kind: "done", job: 0, worker: "a b", seconds: -1, parcel: { content: 7 } });
  const subjects = [
    jobSubject(ENGINE_VERSION, "x", 0),
    `parlut.reports.${compile}`,
    "parlut.workers",
    "parlut.withdraw",
  ];
  for (const subject of subjects) {
    for (const data of [new Uint8Array(0), Buffer.from("text"), wrongShape]) client.publish(subject, data);
  }
  await client.flush();
  gate.open();
  expect(await round).toEqual([0]);
  expect(dispatcher.counts.retried).toBe(0);
  await until(() => worker.logged("dropped a malformed job").length === 3);
  await dispatcher.close();
  await expectEmptyStreams(url);
});

test("a payload over the size limit is neither sent nor accepted", async () => {
  const fits = (size) => {
    const parcel = { digest: new Uint8Array(32), content: new Uint8Array(size) };
    return JobMessage.safeParse({ compile: "c", job: 0, avoid: [], parcel }).success;
  };
  expect([fits(MOST_PAYLOAD_BYTES), fits(MOST_PAYLOAD_BYTES + 1)]).toEqual([true, false]);
  expect(() => parcelOf(undefined, new Uint8Array(MOST_PAYLOAD_BYTES + 1), 0)).toThrow("too many to send");
});

test("SIGTERM finishes the running job and takes no other", async () => {
  const { url } = await startNats();
  const gate = closedGate();
  const leaving = await startScriptedWorker(url, { gate: gate.path });
  const dispatcher = await clusterDispatcher(url);
  const round = dispatcher.run(ids(3).map((id) => task(id)));
  await leaving.says(/job started/);
  leaving.signal("SIGTERM");
  await leaving.says(/draining/);
  gate.open();
  expect(await leaving.ended).toBe(0);
  expect(dispatcher.records.map(({ worker }) => worker)).toEqual([leaving.name]);
  await startScriptedWorker(url);
  expect(await round).toEqual(ids(3));
  expect(dispatcher.counts.retried).toBe(0);
});

test("a second SIGTERM hands the running job back", async () => {
  const { url } = await startNats();
  const leaving = await startScriptedWorker(url, { gate: closedGate().path });
  const dispatcher = await clusterDispatcher(url);
  const round = dispatcher.run([task(0)]);
  await leaving.says(/job started/);
  leaving.signal("SIGTERM");
  await leaving.says(/draining/);
  expect(await leaving.kill("SIGTERM")).toBe(0);
  await startScriptedWorker(url);
  expect(await round).toEqual([0]);
  expect(dispatcher.counts.retried).toBe(1);
});

test("a queue that is deleted under a busy worker is made again", async () => {
  const { url } = await startNats();
  const gate = closedGate();
  const worker = await startScriptedWorker(url, { gate: gate.path });
  const dispatcher = await clusterDispatcher(url);
  const round = dispatcher.run(ids(3).map((id) => task(id)));
  const { manager, stored } = await observe(url);
  await worker.says(/job started/);
  await until(async () => (await stored(JOB_STREAM)) === 2);
  await manager.streams.delete(JOB_STREAM);
  gate.open();
  expect(await round).toEqual(ids(3));
  expect(dispatcher.counts.retried).toBeGreaterThan(0);
  expect(dispatcher.records.map((record) => record.worker)).toEqual(Array(3).fill(worker.name));
});
