// No container engine is needed: each file's commands and variables are run as plain processes on loopback.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse, parseAllDocuments } from "yaml";
import { builtFile } from "../../shared/util/built-file.js";
import { parlut, runProgram, scratchFolder } from "../support/cli.js";
import { freePort, startNats, whenReady } from "../support/cluster.js";
import { QUICK, startCompile } from "../support/compile.js";
import { startProcess } from "../support/processes.js";

/** Begins like a number, as a password from `openssl rand -hex` may. */
const PASSWORD = "12e4kb9f";

const read = (path) => readFileSync(builtFile(`../deploy/${path}`), "utf8");

/** The last stage's instructions of one kind. */
function dockerfile(instruction) {
  const stage = read("Dockerfile")
    .split(/^FROM /m)
    .at(-1);
  return stage.match(new RegExp(`^${instruction} (.*)`, "m"))[1];
}

/** Stands in for a container network: maps the files' hosts, ports and paths to this machine's. */
async function sandbox(natsConfig = "", natsPort = undefined) {
  const folder = scratchFolder();
  const ports = { 4222: natsPort ?? (await freePort()), 6379: await freePort(), 9464: await freePort() };
  const localise = (text) =>
    text
      .replace(/0\.0\.0\.0|(?<=@)nats(?=:)|worker\.parlut/g, "127.0.0.1")
      .replace(/\b(4222|6379|9464)\b/g, (port) => ports[port])
      .replace(/\/etc\/nats|\/tmp\/parlut-nats/g, folder);
  writeFileSync(join(folder, "parlut.conf"), localise(natsConfig));
  const start = ([program, ...words], env = {}) =>
    startProcess(program, words.map(localise), {
      cwd: program === "redis-server" ? folder : builtFile(".."),
      env: Object.fromEntries(Object.entries(env).map(([name, value]) => [name, localise(value)])),
    });
  return { ports, localise, start };
}

/** Starts the three services, and checks that they compile, and that both servers want their passwords. */
async function expectWorkingCluster({ ports, start }, nats, redis, worker) {
  await Promise.all([start(...nats).says(/Server is ready/), start(...redis).says(/Ready to accept/)]);
  const { name } = await whenReady(start(...worker));
  const urls = (natsLogin, redisLogin) => ({
    env: {
      PARLUT_NATS: `nats://${natsLogin}127.0.0.1:${ports[4222]}`,
      PARLUT_REDIS: `redis://${redisLogin}127.0.0.1:${ports[6379]}`,
    },
  });
  const [natsLogin, redisLogin] = [`parlut:${PASSWORD}@`, `:${PASSWORD}@`];
  const { timeline, output } = await startCompile(QUICK, urls(natsLogin, redisLogin)).result();
  expect(timeline[0].worker).toBe(name);
  expect(output).not.toContain("without the cache");
  expect(await startCompile(QUICK, urls("", redisLogin)).ended).toBe(3);
  expect(await startCompile(QUICK, urls(natsLogin, "")).ended).toBe(3);
}

test("the Compose file and the Dockerfile", async () => {
  const interpolated = read("compose.yaml")
    .replace(/\$\{\w+_PASSWORD:\?[^}]*\}/g, PASSWORD)
    .replace(/\$\{\w+:-([^}]*)\}/g, "$1");
  const { nats, redis, worker } = parse(interpolated, { schema: "failsafe" }).services;
  expect([...nats.ports, ...redis.ports]).toEqual(["127.0.0.1:4222:4222", "127.0.0.1:6379:6379"]);
  // Either would stop the service from scaling.
  expect([worker.ports, worker.container_name]).toEqual([undefined, undefined]);
  expect(dockerfile("USER")).toMatch(/^[1-9]/);

  const box = await sandbox(read(nats.volumes[0].split(":")[0]));
  const command = [...JSON.parse(dockerfile("ENTRYPOINT")), ...JSON.parse(dockerfile("CMD"))];
  const [check, ...words] = JSON.parse(dockerfile("HEALTHCHECK").split("CMD ")[1]).map(box.localise);
  expect((await runProgram(check, words)).status).toBe(1);
  await expectWorkingCluster(box, [nats.command, nats.environment], [redis.command], [command, worker.environment]);
  expect((await runProgram(check, words)).status).toBe(0);
});

test("the Kubernetes manifests", async () => {
  const { resources } = parse(read("kubernetes/kustomization.yaml"));
  const documents = resources.flatMap((file) => parseAllDocuments(read(`kubernetes/${file}`)));
  expect(documents.flatMap(({ errors }) => errors)).toEqual([]);
  const objects = documents.map((document) => document.toJS());
  const find = (kind, name) => objects.find((object) => object.kind === kind && object.metadata.name === name);
  const container = (name) => find("Deployment", name).spec.template.spec.containers[0];

  const launch = (name) => {
    expect(find("Service", name).spec.selector).toEqual(find("Deployment", name).spec.template.metadata.labels);
    const { command = JSON.parse(dockerfile("ENTRYPOINT")), args = [], env } = container(name);
    const values = {};
    const expand = (text) => text.replace(/\$\((\w+)\)/g, (_, variable) => values[variable]);
    for (const variable of env) values[variable.name] = variable.valueFrom ? PASSWORD : expand(variable.value);
    return [[...command, ...args].map(expand), values];
  };
  const box = await sandbox(find("ConfigMap", "nats").data["parlut.conf"]);
  await expectWorkingCluster(box, launch("nats"), launch("redis"), launch("worker"));

  for (const { httpGet } of [container("worker").readinessProbe, container("worker").livenessProbe]) {
    expect((await fetch(`http://127.0.0.1:${box.ports[httpGet.port]}${httpGet.path}`)).status).toBe(200);
  }
  const { url, valueLocation, targetValue } = find("ScaledObject", "worker").spec.triggers[0].metadata;
  const { args } = container("worker");
  expect(targetValue).toBe(args[args.indexOf("--threads") + 1]);
  expect(box.localise(url)).toMatch(/^http:\/\/127\.0\.0\.1:/);
  expect((await (await fetch(box.localise(url))).json())[valueLocation]).toBe(0);
});

test("the systemd unit", async () => {
  const settings = (text) => Object.fromEntries([...text.matchAll(/^(\w+)=(.*)/gm)].map((match) => match.slice(1)));
  const unit = settings(read("systemd/parlut-worker.service"));
  expect(unit).toMatchObject({ DynamicUser: "yes", EnvironmentFile: "/etc/parlut/worker.env" });

  const nats = await startNats({ config: `authorization { user: parlut, password: "${PASSWORD}" }` });
  const box = await sandbox("", nats.port);
  const env = settings(read("systemd/worker.env").replace("CHANGE_ME", PASSWORD));
  const command = unit.ExecStart.split(" ").map((word) => (word === "parlut" ? builtFile("cli/main.js") : word));
  const worker = await whenReady(box.start(command, env));
  expect((await parlut(["status", "--nats", box.localise(env.PARLUT_NATS)])).stdout).toContain(worker.name);
  expect(await worker.kill("SIGTERM")).toBe(0);
});
