// The shapes in which operators run NATS: clusters, leaf nodes, limited accounts, and streams of their own making.
import { expect, test } from "vitest";
import { COMPILE_STREAM, JOB_STREAM, PAYLOAD_STREAM } from "../../shared/nats/layout.js";
import { parlut, scratchFolder } from "../support/cli.js";
import {
  freePort,
  healthOf,
  makeStreams,
  observe,
  startNats,
  startScriptedWorker,
  startWorker,
} from "../support/cluster.js";
import { QUICK, startCompile } from "../support/compile.js";
import { until } from "../support/processes.js";
import { closedGate, clusterDispatcher, ids, task } from "../support/scripted-tasks.js";

/** A small job, one whose result is fetched, and one that is over the limit for a message. */
const EVERY_SIZE = [0, 50_000, 1_200_000].map((size, id) => task(id, { size }));

function jetStream(settings) {
  return { jetStream: false, config: `jetstream { store_dir: "${scratchFolder()}", ${settings} }` };
}

async function startAccount(limits) {
  const users = "users: [{ user: u, password: p }]";
  const { address } = await startNats({ config: `accounts { A { jetstream { ${limits} }, ${users} } }` });
  return `nats://u:p@${address}`;
}

async function expectWorkingPool(url) {
  const worker = await startScriptedWorker(url);
  const dispatcher = await clusterDispatcher(url);
  expect(await dispatcher.run(EVERY_SIZE)).toEqual(ids(3));
  expect(dispatcher.records.map((record) => record.worker)).toEqual(Array(3).fill(worker.name));
  return (await (await observe(url)).streams()).map(({ config }) => config);
}

test("streams gain replicas when a third server joins, survive their leader, and are unhealthy without a quorum", async () => {
  const ports = [await freePort(), await freePort(), await freePort()];
  const routes = ports.map((port) => `nats://127.0.0.1:${port}`);
  const start = (index) =>
    startNats({
      config: `server_name: s${index}\ncluster { name: c, listen: 127.0.0.1:${ports[index]}, routes: [${routes}] }`,
    });
  const servers = await Promise.all([start(0), start(1)]);
  await until(() => servers.some(({ stderr }) => stderr.includes("metadata leader")));
  const gate = closedGate();
  const worker = await startScriptedWorker(servers[0].url, { gate: gate.path }, { port: 0 });
  const { client, manager, streams } = await observe(servers[0].url);
  const replicas = async () => (await streams()).map(({ config }) => config.num_replicas).join();
  await until(async () => (await replicas()) === "1,1");

  servers.push(await start(2));
  const url = servers.map((server) => server.url).join();
  await until(async () => {
    await (await clusterDispatcher(url)).close();
    return (await replicas()) === "3,3";
  });
  const dispatcher = await clusterDispatcher(url);
  const round = dispatcher.run(ids(6).map((id) => task(id, { size: id === 5 ? 1_200_000 : 0 })));
  await worker.says(/job started/);
  const isCurrent = ({ cluster }) => cluster.replicas?.filter(({ current }) => current).length === 2;
  const { cluster } = await until(async () => {
    const [stream, consumers] = [
      await manager.streams.info(JOB_STREAM),
      await manager.consumers.list(JOB_STREAM).next(),
    ];
    return [stream, consumers[0]].every(isCurrent) && stream;
  });
  await client.close();
  const [leader] = servers.splice(Number(cluster.leader.slice(1)), 1);
  await leader.kill();
  gate.open();
  expect(await round).toEqual(ids(6));
  expect(dispatcher.records.map((record) => record.worker)).toEqual(Array(6).fill(worker.name));

  await servers[0].kill();
  await until(async () => (await healthOf(worker)).status === "blocked");
});

test("a server that has only file storage", async () => {
  const { url } = await startNats(jetStream("max_memory_store: 0, max_file_store: 1G"));
  expect((await expectWorkingPool(url)).map(({ storage }) => storage)).toEqual(["file", "file", "file"]);
});

test("an account that requires max_bytes, and has little room", async () => {
  const configs = await expectWorkingPool(await startAccount("max_bytes_required: true, max_mem: 0, max_file: 50M"));
  expect(Object.fromEntries(configs.map(({ name, max_bytes }) => [name, max_bytes / 2 ** 20]))).toEqual({
    [COMPILE_STREAM]: 1,
    [JOB_STREAM]: 32,
    [PAYLOAD_STREAM]: 8,
  });
});

test("an account with no room at all", async () => {
  const url = await startAccount("max_mem: 0, max_file: 0");
  await expect(clusterDispatcher(url)).rejects.toThrow(/cannot be made, in memory or in files.*memory.*storage/);
});

test("an account without JetStream, on a server that has it", async () => {
  const { address } = await startNats({ config: "accounts { A { users: [{ user: u, password: p }] } }" });
  await expect(clusterDispatcher(`nats://u:p@${address}`)).rejects.toThrow("not enabled for this user's account");
});

test("a full stream of the operator's only slows a compile, and is left as it was made", async () => {
  const { url } = await startNats();
  const { manager } = await makeStreams(url, { max_bytes: 250_000 });
  const before = (await manager.streams.info(JOB_STREAM)).config;
  const gate = closedGate();
  await startScriptedWorker(url, { gate: gate.path }, { threads: 3 });
  const dispatcher = await clusterDispatcher(url);
  const round = dispatcher.run(ids(6).map((id) => task(id, { size: 100_000 })));
  await until(() => dispatcher.warnings.some((warning) => /idle for want of room.*maximum bytes/.test(warning)));
  gate.open();
  expect(await round).toEqual(ids(6));
  expect(dispatcher.counts.retried).toBe(0);
  expect((await manager.streams.info(JOB_STREAM)).config).toEqual(before);
});

test.each([
  [{ max_bytes: 1000 }, /PARLUT_JOBS: maximum bytes exceeded.*Gave up after 1 s/],
  [{ subjects: ["parlut.jobs.*"] }, /its subjects do not include parlut\.jobs.*Gave up after 1 s/],
])("a stream that can never take the job (%o) ends the compile with the cause", async (config, cause) => {
  const { url } = await startNats();
  await makeStreams(url, config);
  if (!config.subjects) await startScriptedWorker(url);
  const dispatcher = await clusterDispatcher(url, { wait: 1 });
  await expect(dispatcher.run([task(0, { size: 5000 })])).rejects.toThrow(cause);
});

test("a JetStream domain, reached through a leaf node", async () => {
  const port = await freePort();
  const { config } = jetStream("domain: hub");
  await startNats({ jetStream: false, config: `${config}\nleafnodes { listen: 127.0.0.1:${port} }` });
  const remote = `leafnodes { remotes: [{ url: "nats://127.0.0.1:${port}" }] }`;
  const { url } = await startNats({ jetStream: false, config: remote });
  await until(async () => (await parlut(["status", "--nats", url, "--nats-domain", "hub"])).status === 0);

  const worker = await startWorker(url, "--nats-domain", "hub");
  const { timeline } = await startCompile(QUICK, { env: { PARLUT_NATS: url, PARLUT_NATS_DOMAIN: "hub" } }).result();
  expect(timeline[0].worker).toBe(worker.name);
  await worker.kill("SIGTERM");
  await startScriptedWorker(url, {}, { natsDomain: "hub" });
  const dispatcher = await clusterDispatcher(url, { natsDomain: "hub" });
  expect([await dispatcher.run(EVERY_SIZE), dispatcher.counts.retried]).toEqual([ids(3), 0]);

  await expect(clusterDispatcher(url)).rejects.toThrow("on a leaf node give --nats-domain");
  await expect(clusterDispatcher(url, { natsDomain: "other" })).rejects.toThrow("in the domain other");
  await expect(clusterDispatcher(url, { natsDomain: "a.b" })).rejects.toThrow("--nats-domain needs a name");
});
