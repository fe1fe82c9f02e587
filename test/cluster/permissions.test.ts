// Users with exactly the permissions that deploy/ lists, and with one fewer.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { clusterStatus } from "../../coordinator/dispatch/cluster/status.js";
import { builtFile } from "../../shared/util/built-file.js";
import { parlut } from "../support/cli.js";
import { expectEmptyStreams, healthOf, makeStreams, startNats, startScriptedWorker } from "../support/cluster.js";
import { until } from "../support/processes.js";
import { closedGate, clusterDispatcher, ids, task } from "../support/scripted-tasks.js";

const LISTED = readFileSync(builtFile("../deploy/nats-permissions.conf"), "utf8").split(/(?=^PARLUT_WORKER)/m);

/** Leaves out the subjects that match. */
async function startWithout({ coordinator = /^$/, worker = /^$/ } = {}) {
  const lines = [coordinator, worker].flatMap((left, side) =>
    LISTED[side].split("\n").filter((line) => !(line.trim().startsWith('"') && left.test(line))),
  );
  const users = `{ user: admin, password: p }
    { user: coordinator, password: p, permissions: $PARLUT_COORDINATOR }
    { user: worker, password: p, permissions: $PARLUT_WORKER }`;
  const server = await startNats({ config: `${lines.join("\n")}\nauthorization { users: [${users}] }` });
  return Object.assign(server, { as: (user) => `nats://${user}:p@${server.address}` });
}

test.each([
  ["the listed permissions are enough", false],
  ["those to make streams are not needed where the operator has made them", true],
])("%s", async (_, made) => {
  const making = /STREAM\.(CREATE|UPDATE)/;
  const server = await startWithout(made ? { coordinator: making, worker: making } : {});
  if (made) await (await makeStreams(server.as("admin"))).client.jetstream().views.os("PARLUT_PAYLOADS");
  const worker = await startScriptedWorker(server.as("worker"), {}, { port: 0 });
  const dispatcher = await clusterDispatcher(server.as("coordinator"));
  expect(await dispatcher.run([0, 50_000, 1_200_000].map((size, id) => task(id, { size })))).toEqual(ids(3));

  const gate = closedGate().path;
  const interrupted = expect(dispatcher.run([task(0, { gate }), task(1, { size: 1_200_000 })])).rejects.toThrow(
    "ended",
  );
  await until(async () => (await healthOf(worker, "/queue")).depth === 2);
  expect((await clusterStatus({ nats: server.as("coordinator") })).compiles).toHaveLength(1);
  await dispatcher.close();
  await interrupted;
  await worker.says(/job abandoned/);
  await expectEmptyStreams(server.as("admin"));
  expect([dispatcher.counts.retried, dispatcher.warnings]).toEqual([0, []]);
  expect(server.stderr).not.toContain("Violation");
});

test("a worker that may not pull says so, is unhealthy, and is named by the compile and by status", async () => {
  const server = await startWithout({ worker: /MSG\.NEXT/ });
  const cause = /lacks permission to publish to \$JS\.API\.CONSUMER\.MSG\.NEXT/;
  const worker = await startScriptedWorker(server.as("worker"), {}, { port: 0, threads: 2 });
  await worker.says(cause);
  expect(await healthOf(worker)).toEqual({ code: 503, status: "blocked", reason: expect.stringMatching(cause) });
  const status = parlut(["status", "--nats", server.as("coordinator")]);
  const dispatcher = await clusterDispatcher(server.as("coordinator"), { wait: 1 });
  await expect(dispatcher.run([task(0)])).rejects.toThrow(cause);
  expect((await status).stdout).toMatch(cause);
  expect(worker.logged("cannot take a job")).toHaveLength(1);
});

test.each([
  [/parlut\.reports/, "publish to parlut.reports"],
  [/\$JS\.ACK/, "publish to $JS.ACK"],
  [/parlut\.results/, "subscribe to parlut.results"],
  [/_INBOX/, "subscribe to _INBOX"],
  [/STREAM\.CREATE/, "is missing, and the user lacks permission to publish to $JS.API.STREAM.CREATE"],
])("a worker without %s does not start", async (worker, cause) => {
  const server = await startWithout({ worker });
  const { status, stderr } = await parlut(["worker", "--nats", server.as("worker"), "--threads", 1]);
  expect([status, stderr.trim().split("\n")]).toEqual([3, [expect.stringContaining(cause)]]);
});

test.each([
  [/parlut\.jobs/, /publish to parlut\.jobs.*Gave up after 1 s/],
  [/parlut\.reports/, /subscribe to parlut\.reports/],
  [/parlut\.results/, /publish to parlut\.results/],
])("a coordinator without %s ends with the cause", async (coordinator, cause) => {
  const server = await startWithout({ coordinator });
  await startScriptedWorker(server.as("worker"));
  const dispatcher = await clusterDispatcher(server.as("coordinator"), { wait: 1 });
  await expect(dispatcher.run([task(0, { size: 50_000 })])).rejects.toMatchObject({
    exitStatus: 3,
    message: expect.stringMatching(cause),
  });
});
