import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { nanos } from "nats";
import { expect, test } from "vitest";
import { decodeMessage, encodeMessage, Report } from "../../shared/jobs/cluster-messages.js";
import { JOB_STREAM } from "../../shared/nats/layout.js";
import { scratchFolder } from "../support/cli.js";
import {
  expectEmptyStreams,
  observe,
  startNats,
  startRedis,
  startScriptedWorker,
  startWorker,
} from "../support/cluster.js";
import { expectLocalResult, ONLY_MAP, QUICK, startCompile } from "../support/compile.js";
import { until } from "../support/processes.js";
import { closedGate } from "../support/scripted-tasks.js";

/** A compile whose only worker has finished two jobs and is held in the third, so that a fault strikes mid-job. */
async function heldMidJob(flags = [], config = "") {
  const nats = await startNats({ config });
  const gate = closedGate();
  const worker = await startScriptedWorker(nats.url, { gate: gate.path, after: 2 });
  const words = [...QUICK, "--nats", nats.url, ...flags];
  const compile = startCompile(words);
  await until(() => worker.logged("job started").length === 3);
  return { nats, gate, worker, words, compile };
}

/** Makes jobs too large for a message, so that the stream of payloads must be cleared as well. */
const SMALL_MESSAGES = "max_payload: 16384";

test("a worker killed mid-job", async () => {
  const { nats, worker, compile } = await heldMidJob();
  await startWorker(nats.url);
  await worker.kill();
  expect((await expectLocalResult(compile)).jobs.retried).toBeGreaterThan(0);
  await expectEmptyStreams(nats.url);
});

test("a worker frozen, which thaws when its result is no longer wanted", async () => {
  const { nats, gate, worker, compile } = await heldMidJob();
  worker.signal("SIGSTOP");
  gate.open();
  await startWorker(nats.url);
  expect((await expectLocalResult(compile)).jobs.retried).toBeGreaterThan(0);
  worker.signal("SIGCONT");
  await worker.says(/job abandoned|did not take the result/);
  await expectEmptyStreams(nats.url);
});

test("all workers killed, and one started later", async () => {
  const { nats, worker, compile } = await heldMidJob();
  await worker.kill();
  await compile.says(/No workers are connected to 127\.0\.0\.1:\d+\. Waiting up to 120 s/);
  const late = await startWorker(nats.url);
  const { jobs, timeline } = await expectLocalResult(compile);
  expect(jobs.retried).toBeGreaterThan(0);
  expect(timeline.filter((job) => job.worker === late.name)).toHaveLength(jobs.total - 2);
});

test("NATS restarted, with its streams lost", async () => {
  const { nats, gate, worker, compile } = await heldMidJob();
  // The held job, and the next one, which only the stream has.
  const { client, manager } = await observe(nats.url);
  await until(async () => (await manager.streams.info(JOB_STREAM)).state.last_seq >= 4);
  await client.close();
  await nats.kill();
  await compile.says(/Lost the connection to NATS/);
  await startNats({ port: nats.port });
  await worker.says(/reconnected/);
  gate.open();
  expect((await expectLocalResult(compile)).jobs.retried).toBeGreaterThan(0);
  await expectEmptyStreams(nats.url);
});

test("Redis killed", async () => {
  const redis = await startRedis();
  const { gate, compile } = await heldMidJob(["--redis", redis.url]);
  await redis.kill();
  gate.open();
  expect((await expectLocalResult(compile)).output.match(/without the cache in Redis/g)).toHaveLength(1);
});

test("the coordinator killed and run again, and then once more", async () => {
  const cache = scratchFolder();
  const { nats, gate, worker, words, compile } = await heldMidJob(["--cache-dir", cache]);
  const entries = () => readdirSync(cache, { recursive: true }).filter((name) => /[0-9a-f]{64}$/.test(name));
  await until(() => entries().length === 2);
  await compile.kill();
  gate.open();
  const resumed = await expectLocalResult(startCompile(words));
  expect(resumed.jobs.cached).toBeGreaterThanOrEqual(2);
  expect(resumed.jobs.cached).toBeLessThan(resumed.jobs.total);

  await until(async () => (await (await observe(nats.url)).stored(JOB_STREAM)) === 0);
  await worker.kill();
  const { jobs } = await expectLocalResult(startCompile(words));
  expect(jobs.cached).toBe(jobs.total);
});

test("what a killed coordinator leaves expires", async () => {
  const { nats, worker, compile } = await heldMidJob([], SMALL_MESSAGES);
  await Promise.all([compile.kill(), worker.kill()]);
  const { manager, streams } = await observe(nats.url);
  const left = await streams();
  expect(left.map(({ state }) => state.messages > 0)).toEqual([true, true, true]);
  // Hurries each stream's own limit along: one that had none would still have none.
  for (const { config } of left) {
    expect(config.max_age).toBeLessThanOrEqual(nanos(600_000));
    const hurried = config.max_age / 600;
    await manager.streams.update(config.name, { max_age: hurried, duplicate_window: hurried });
  }
  await expectEmptyStreams(nats.url);
});

test("Ctrl-C withdraws the jobs, stops the running one, and leaves nothing", async () => {
  const { nats, worker, compile } = await heldMidJob([], SMALL_MESSAGES);
  expect(await compile.kill("SIGINT")).toBe(130);
  await worker.says(/job abandoned/);
  await expectEmptyStreams(nats.url);
  expect(worker.logged("job done")).toHaveLength(2);
});

test("a result corrupted by its worker", async () => {
  const { url } = await startNats();
  const worker = await startScriptedWorker(url, { fault: "garble", once: join(scratchFolder(), "struck") });
  const { jobs, output } = await expectLocalResult(startCompile([...QUICK, "--nats", url]));
  expect(jobs.retried).toBeGreaterThan(0);
  expect(output).toContain(`failed on ${worker.name} (its result was refused`);
});

/** Runs a compile with a worker that is held in its third job until `meddle` has seen the first two results. */
async function withMeddler(meddle) {
  const { url } = await startNats();
  const { client } = await observe(url);
  const gate = closedGate();
  await startScriptedWorker(url, { gate: gate.path, after: 2 });
  const reports = client.subscribe("parlut.reports.*");
  await client.flush();
  const compile = startCompile([...QUICK, "--nats", url]);
  const seen = [];
  let subject = "";
  for await (const message of reports) {
    subject = message.subject;
    if (seen.push(decodeMessage(Report, message.data)) === 5) break;
  }
  const done = seen.filter(({ kind }) => kind === "done");
  const held = seen.findLast(({ kind }) => kind === "started").job;
  // The coordinator's reply shows that it has dealt with the report.
  await meddle(done, held, (report) => client.request(subject, encodeMessage(report), { timeout: 60_000 }));
  gate.open();
  return expectLocalResult(compile);
}

test("a result corrupted on its way, and one sent for the wrong job", async () => {
  const { jobs, output } = await withMeddler(async ([report], held, send) => {
    const content = Buffer.from(report.parcel.content);
    content[content.length >> 1] ^= 1;
    await send({ ...report, job: held, parcel: { ...report.parcel, content } });
    await send({ ...report, job: held });
  });
  expect(jobs.retried).toBeGreaterThan(0);
  expect(output.match(/its result was refused/g)).toHaveLength(2);
  expect(output.match(/does not match its checksum/g)).toHaveLength(1);
});

test("a result delivered twice", async () => {
  const { jobs, timeline, output } = await withMeddler(async (reports, _, send) => {
    expect(await Promise.all(reports.map(send))).toHaveLength(2);
  });
  expect(timeline).toHaveLength(jobs.total);
  expect(output).not.toContain("refused");
});

test("a 5 MB job", async () => {
  const width = 130_000;
  const names = (letter, count) => Array.from({ length: count }, (_, bit) => letter + bit);
  const gates = names("y", width).map((output, bit) => `.names a${bit} a${bit + 1} ${output}\n11 1\n`);
  const design = join(scratchFolder(), "wide.blif");
  const ports = `.inputs ${names("a", width + 1).join(" ")}\n.outputs ${names("y", width).join(" ")}`;
  writeFileSync(design, `.model wide\n${ports}\n${gates.join("")}.end\n`);
  const words = [design, ...ONLY_MAP, "--partition-size", 0];

  const { url } = await startNats();
  const { streams } = await observe(url);
  const compile = startCompile([...words, "--nats", url]);
  await until(async () => (await streams()).some(({ state }) => state.bytes > 5e6));
  const worker = await startWorker(url);
  expect((await expectLocalResult(compile, words)).timeline[0].worker).toBe(worker.name);
  await expectEmptyStreams(url);
});

test("two compiles at once", async () => {
  const { url } = await startNats();
  const designs = [QUICK, [...QUICK, "--goal", "area"]];
  const compiles = designs.map((words) => startCompile([...words, "--nats", url]));
  await Promise.all(compiles.map((compile) => compile.says(/No workers/)));
  const worker = await startWorker(url);
  for (const [index, compile] of compiles.entries()) await expectLocalResult(compile, designs[index]);
  const firstFour = worker.logged("job started").slice(0, 4);
  expect(new Set(firstFour.map(({ compile }) => compile)).size).toBe(2);
  await expectEmptyStreams(url);
});
