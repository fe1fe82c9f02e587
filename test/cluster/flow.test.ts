// What keeps one compile, or one pool, from swamping a link or the others.
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { JOB_STREAM, SILENCE_MS } from "../../shared/nats/layout.js";
import { observe, startNats, startScriptedWorker } from "../support/cluster.js";
import { until } from "../support/processes.js";
import { startRelay } from "../support/relay.js";
import { closedGate, clusterDispatcher, ids, task } from "../support/scripted-tasks.js";

test("compiles that end, with jobs queued or with none, leave another's jobs queued and on loan", async () => {
  const { url } = await startNats();
  const gate = closedGate();
  const worker = await startScriptedWorker(url, { gate: gate.path });
  const { manager, stored } = await observe(url);
  const [staying, interrupted, cached] = await Promise.all(ids(3).map(() => clusterDispatcher(url)));
  const round = staying.run(ids(4).map((id) => task(id)));
  await worker.says(/job started/);
  const ended = expect(interrupted.run([task(0), task(1)])).rejects.toThrow("has ended");
  await until(async () => (await stored(JOB_STREAM)) === 4);
  await Promise.all([interrupted.close(), cached.close(), ended]);

  expect(await stored(JOB_STREAM)).toBe(2);
  const [consumer] = await manager.consumers.list(JOB_STREAM).next();
  expect(consumer).toMatchObject({ num_ack_pending: 1, delivered: { stream_seq: 1 } });
  gate.open();
  expect([await round, staying.counts.retried]).toEqual([ids(4), 0]);
  expect(worker.logged("job started")).toHaveLength(4);
});

test("a held-up link gets one large job at a time, the others are not even encoded, and none is sent twice", async () => {
  const { url, port } = await startNats();
  const relay = await startRelay(port);
  await startScriptedWorker(url, {}, { threads: 3 });
  const dispatcher = await clusterDispatcher(relay.url);
  await dispatcher.run([task(0)]);
  let encoded = 0;
  const lazily = ({ bytes, ...rest }) => ({
    ...rest,
    get bytes() {
      encoded++;
      return bytes;
    },
  });
  relay.hold();
  const round = dispatcher.run(ids(8).map((id) => lazily(task(id, { size: 240_000 }))));
  await sleep(SILENCE_MS + 1500);
  expect([encoded, Math.floor(relay.heldBytes() / 240_000)]).toEqual([1, 1]);
  relay.release();
  expect(await round).toEqual(ids(8));
  expect([dispatcher.counts.retried, relay.connections, encoded]).toEqual([0, 1, 8]);
});

test("large results are fetched, and never pushed at the coordinator", async () => {
  const { url } = await startNats();
  const { client } = await observe(url);
  const sizes = [];
  client.subscribe("parlut.reports.*", { callback: (_, { data }) => sizes.push(data.length) });
  await client.flush();
  await startScriptedWorker(url);
  const dispatcher = await clusterDispatcher(url);
  expect(await dispatcher.run([task(0, { size: 20_000 }), task(1, { size: 900_000 })])).toEqual(ids(2));
  await client.flush();
  expect(sizes.length).toBeGreaterThanOrEqual(4);
  expect(Math.max(...sizes)).toBeLessThan(1000);
});
