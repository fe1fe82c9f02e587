import { appendFileSync, cpSync, existsSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { createConnection } from "node:net";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ENGINE_VERSION } from "../../shared/jobs/engine-version.js";
import { builtFile } from "../../shared/util/built-file.js";
import { parlut, runProgram, scratchFolder } from "../support/cli.js";
import { expectEmptyStreams, startNats, startParlut, startScriptedWorker, whenReady } from "../support/cluster.js";
import { expectLocalResult, QUICK, startCompile } from "../support/compile.js";
import { startProcess, until } from "../support/processes.js";
import { closedGate, clusterDispatcher, ids, task } from "../support/scripted-tasks.js";

async function statusOf(url) {
  return JSON.parse((await parlut(["status", "--nats", url, "--json"])).stdout);
}

/** A copy of some of the package's folders, beside its package.json and dependencies. */
function copyOfPackage(...folders) {
  const copy = scratchFolder();
  for (const name of ["package.json", ...folders])
    cpSync(builtFile(`../${name}`), join(copy, name), { recursive: true });
  symlinkSync(builtFile("../node_modules"), join(copy, "node_modules"));
  return copy;
}

function listening(url) {
  const { hostname, port } = new URL(url);
  return new Promise((resolve) => {
    const socket = createConnection(Number(port), hostname, () => resolve(Boolean(socket.destroy())));
    socket.on("error", () => resolve(false));
  });
}

test("status, health and metrics show a running compile", async () => {
  const nats = await startNats();
  const gate = closedGate();
  const worker = await startScriptedWorker(nats.url, { gate: gate.path, after: 1 }, { port: 0 });
  const [, port] = await worker.says(/"address":"127\.0\.0\.1".*"port":(\d+)/);
  const get = (path) => fetch(`http://127.0.0.1:${port}${path}`);
  const dispatcher = await clusterDispatcher(nats.url);
  const round = dispatcher.run(ids(7).map((id) => task(id)));
  await until(async () => (await (await get("/queue")).json()).depth === 6);

  expect(await until(() => statusOf(nats.url).then((status) => status.queue.running > 0 && status))).toMatchObject({
    workers: [{ name: worker.name, threads: 1, done: 1, compatible: true }],
    queue: { running: 1, queued: 1, held: 4 },
    compiles: [{ round: 1, total: 7, done: 1 }],
  });
  expect((await parlut(["status", "--nats", nats.url])).stdout).toMatch(
    /Queue: 1 running, 1 queued, 4 held[\s\S]* 1\/7 /,
  );
  const metrics = (await (await get("/metrics")).text()).split("\n");
  const lines = ['parlut_jobs_total{outcome="done"} 1', "parlut_busy_threads 1", "parlut_queue_depth 6"];
  expect(metrics).toEqual(expect.arrayContaining(lines));
  expect([(await get("/healthz")).status, (await get("/other")).status]).toEqual([200, 404]);

  gate.open();
  await round;
  await dispatcher.close();
  await nats.kill();
  await until(async () => (await get("/healthz")).status === 503);
  expect(await (await get("/metrics")).text()).toContain("parlut_connected 0");
  expect(await worker.kill("SIGTERM")).toBe(0);
});

test("a worker whose port is taken says so and stops", async () => {
  const { url, port } = await startNats();
  const { status, stderr } = await parlut(["worker", "--nats", url, "--threads", 1, "--port", port]);
  expect([status, stderr]).toEqual([2, expect.stringContaining("EADDRINUSE")]);
});

test("the engine version follows the engine's source, and not where it is built", async () => {
  const copy = copyOfPackage("shared", "worker", "scripts", "dist/engine-version.txt");
  const stamp = async () => {
    await runProgram(process.execPath, ["-e", "import('./scripts/stamp-engine.mjs').then((m) => m.stampEngine())"], {
      cwd: copy,
    });
    return readFileSync(join(copy, "dist/engine-version.txt"), "utf8");
  };
  expect(await stamp()).toBe(ENGINE_VERSION);
  appendFileSync(join(copy, "shared/logic/aig/aig.ts"), "\n");
  expect(await stamp()).not.toBe(ENGINE_VERSION);
});

test("another version's worker is named and given no job, and its cache entries are not used", async () => {
  const { url } = await startNats();
  const other = copyOfPackage("dist");
  writeFileSync(join(other, "dist/engine-version.txt"), "0123456789ab");
  const main = join(other, "dist/cli/main.js");
  const worker = await whenReady(startProcess(process.execPath, [main, "worker", "--nats", url, "--threads", 1]));
  const cache = ["--cache-dir", scratchFolder()];
  const own = startProcess(process.execPath, [main, "compile", ...QUICK, ...cache, "-o", scratchFolder()]);
  expect(await own.ended).toBe(0);

  const compile = startCompile([...QUICK, ...cache, "--nats", url, "--wait", 2]);
  expect(await compile.ended).toBe(3);
  expect(compile.stderr).toMatch(new RegExp(`No workers of version .*${worker.name} has .*0123456789ab.*after 2 s`));
  expect(worker.logged("job started")).toEqual([]);
  expect((await parlut(["status", "--nats", url])).stdout).toMatch(new RegExp(`${worker.name}.*another version`));
  await expectEmptyStreams(url);
});

function startCluster(...flags) {
  return startParlut(["cluster", "--port", 0, "--redis-port", 0, ...flags], { lastSignal: "SIGTERM" });
}

test("parlut cluster serves compiles, replaces a dead worker, and leaves nothing running", async () => {
  const cluster = startCluster("--workers", 2);
  const [, nats, redis] = await cluster.says(/export PARLUT_NATS=(nats:\/\/127\.0\.0\.1:\d+) PARLUT_REDIS=(\S+)\n/);
  const pids = () => [...cluster.stderr.matchAll(/-(\d+)-\w+".*"msg":"ready"/g)].map((match) => Number(match[1]));
  await until(() => pids().length === 2);
  process.kill(pids()[0], "SIGKILL");
  await until(() => pids().length === 3);

  const env = { PARLUT_NATS: nats, PARLUT_REDIS: redis };
  expect((await expectLocalResult(startCompile(QUICK, { env }))).output).not.toMatch(/without the cache/);
  expect(cluster.stderr).toContain("job done");
  expect(await cluster.kill("SIGINT")).toBe(0);
  expect([await listening(nats), await listening(redis)]).toEqual([false, false]);
  for (const pid of pids()) expect(() => process.kill(pid, 0)).toThrow("ESRCH");
});

test("parlut cluster --auth keeps its passwords in a private file", async () => {
  const cluster = startCluster("--workers", 1, "--auth", "--json");
  const { nats, redis, secretsFile } = JSON.parse((await cluster.says(/^\{"nats".*\n/))[0]);
  expect(statSync(secretsFile).mode & 0o777).toBe(0o600);
  const [, url, token] = readFileSync(secretsFile, "utf8").match(/PARLUT_NATS='(nats:\/\/(\w+)@.*?)'/);
  await until(async () => (await statusOf(url)).workers.length === 1);
  expect((await parlut(["status", "--nats", nats])).status).toBe(3);
  expect(await startCompile([...QUICK, "--redis", redis]).ended).toBe(3);
  await cluster.kill("SIGTERM");
  expect(cluster.stdout + cluster.stderr).not.toContain(token);
  expect(existsSync(secretsFile)).toBe(false);
});

test("parlut cluster refuses a port that is taken", async () => {
  const { port } = await startNats();
  const { status, stderr } = await parlut(["cluster", "--port", port]);
  expect([status, stderr]).toEqual([2, `Cannot listen on 127.0.0.1:${port}: the port is in use.\n`]);
});
