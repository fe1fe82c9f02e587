import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { connect } from "nats";
import { expect, onTestFinished } from "vitest";
import { builtFile } from "../../shared/util/built-file.js";
import { scratchFolder } from "./cli.js";
import { startProcess, until } from "./processes.js";

export const SCRIPTED_JOB = fileURLToPath(new URL("scripted-job.mjs", import.meta.url));
const SCRIPTED_WORKER = fileURLToPath(new URL("scripted-worker.mjs", import.meta.url));

export async function freePort() {
  const probe = createServer();
  await once(probe.listen(0, "127.0.0.1"), "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}

/** A real server on loopback, with an empty store. */
export async function startNats({ config = "", port = -1, jetStream = true } = {}) {
  const folder = scratchFolder();
  writeFileSync(join(folder, "nats.conf"), `host: 127.0.0.1\n${config}\n`);
  const words = ["-c", join(folder, "nats.conf"), "-p", port, ...(jetStream ? ["-js", "-sd", folder] : [])];
  const server = startProcess("nats-server", words);
  const [, address, bound] = await server.says(/client connections on (127\.0\.0\.1:(\d+))[\s\S]*Server is ready/);
  return Object.assign(server, { address, port: Number(bound), url: `nats://${address}` });
}

export async function startRedis(settings = () => [], port = undefined) {
  const bound = port ?? (await freePort());
  const words = ["--bind", "127.0.0.1", "--port", bound, "--save", "", "--dir", scratchFolder(), ...settings(bound)];
  const server = startProcess("redis-server", words);
  await server.says(/Ready to accept connections/);
  return Object.assign(server, { port: bound, url: `redis://127.0.0.1:${bound}` });
}

/** Starts the built command line without waiting for it, away from the user's own cache. */
export function startParlut(words, options = {}) {
  const env = { XDG_CACHE_HOME: scratchFolder(), ...options.env };
  return startProcess(process.execPath, [builtFile("cli/main.js"), ...words], { ...options, env });
}

/** Waits until a worker is ready, and adds its name and a reader of its log. */
export async function whenReady(worker) {
  const [, name] = await worker.says(/"worker":"([^"]+)".*"msg":"ready"/);
  const logged = (message) =>
    worker.stderr
      .split("\n")
      .slice(0, -1)
      .map((line) => JSON.parse(line))
      .filter(({ msg }) => msg === message);
  return Object.assign(worker, { name, logged });
}

export function startWorker(url, ...flags) {
  return whenReady(startParlut(["worker", "--nats", url, "--threads", 1, ...flags]));
}

/** The real service around scripted-job.mjs, which behaves as `script` says. */
export function startScriptedWorker(url, script = {}, options = {}) {
  const all = { nats: url, threads: 1, host: "127.0.0.1", jobModule: SCRIPTED_JOB, ...options };
  const env = { JOB_SCRIPT: JSON.stringify(script) };
  return whenReady(startProcess(process.execPath, [SCRIPTED_WORKER, JSON.stringify(all)], { env }));
}

/** A plain client, with which a test watches the server from outside. */
export async function observe(url) {
  const { host, username, password } = new URL(url);
  const client = await connect({ servers: host, user: username || undefined, pass: password || undefined });
  onTestFinished(() => client.close());
  const manager = await client.jetstreamManager();
  const streams = () => manager.streams.list().next();
  const stored = async (name) => {
    const chosen = (await streams()).filter(({ config }) => name === undefined || config.name === name);
    return chosen.reduce((sum, { state }) => sum + state.messages, 0);
  };
  return { client, manager, streams, stored };
}

/** Makes the two streams as an operator would, with settings of their own for the jobs. */
export async function makeStreams(url, settings = {}) {
  const operator = await observe(url);
  const jobs = { name: "PARLUT_JOBS", subjects: ["parlut.jobs.*.*.*"], retention: "workqueue", discard: "new" };
  await operator.manager.streams.add({ ...jobs, ...settings });
  await operator.manager.streams.add({
    name: "PARLUT_COMPILES",
    subjects: ["parlut.compiles.*"],
    max_msgs_per_subject: 1,
  });
  return operator;
}

/** What a worker that was started with a port answers there. */
export async function healthOf(worker, path = "/healthz") {
  const [, port] = await worker.says(/"address":"127\.0\.0\.1".*"port":(\d+)/);
  const response = await fetch(`http://127.0.0.1:${port}${path}`);
  return { code: response.status, ...(await response.json()) };
}

export async function expectEmptyStreams(url) {
  const { stored, streams } = await observe(url);
  expect((await streams()).length).toBeGreaterThan(0);
  await until(async () => (await stored()) === 0);
}
