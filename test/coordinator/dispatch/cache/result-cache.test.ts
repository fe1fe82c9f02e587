import * as fs from "node:fs";
import { join } from "node:path";
import { Redis } from "ioredis";
import { expect, onTestFinished, test } from "vitest";
import { FolderStore } from "../../../../coordinator/dispatch/cache/folder-store.js";
import { RedisStore } from "../../../../coordinator/dispatch/cache/redis-store.js";
import { ResultCache } from "../../../../coordinator/dispatch/cache/result-cache.js";
import { Monitor } from "../../../../coordinator/monitor.js";
import { scratchFolder } from "../../../support/cli.js";
import { freePort, startRedis } from "../../../support/cluster.js";
import { until } from "../../../support/processes.js";
import { ids, task, threadDispatcher } from "../../../support/scripted-tasks.js";

const TASKS = ids(5).map((id) => task(id, { size: 1000 }));

function dispatcherWith(store) {
  const monitor = new Monitor();
  return threadDispatcher(1, { monitor, cache: new ResultCache(store, monitor) });
}

async function compileWith(store, tasks = TASKS) {
  const dispatcher = dispatcherWith(store);
  expect(await dispatcher.run(tasks)).toEqual(ids(tasks.length));
  await dispatcher.close();
  return { cached: dispatcher.counts.cached, warnings: dispatcher.warnings };
}

function entriesIn(folder) {
  const names = fs.readdirSync(join(folder, "results-1")).filter((name) => /^[0-9a-f]{64}$/.test(name));
  return names.map((name) => join(folder, "results-1", name));
}

test("a repeat is served from the folder, and a damaged entry is a miss that heals", async () => {
  const folder = scratchFolder();
  // Takes any result, so that only the cache's own check can notice the damage.
  const credulous = TASKS.map((job, id) => ({ ...job, accept: () => id }));
  const compile = () => compileWith(new FolderStore(folder, 1e6), credulous);
  expect((await compile()).cached).toBe(0);
  expect((await compile()).cached).toBe(5);

  const [flipped, cut, emptied, swapped, intact] = entriesIn(folder);
  fs.writeFileSync(flipped, fs.readFileSync(flipped).fill(255, 500, 501));
  fs.truncateSync(cut, 600);
  fs.truncateSync(emptied, 0);
  fs.copyFileSync(intact, swapped);
  expect(await compile()).toEqual({ cached: 1, warnings: [] });
  expect((await compile()).cached).toBe(5);
});

test("an intact entry with a wrong result is a miss", async () => {
  const store = new FolderStore(scratchFolder(), 1e6);
  const cache = new ResultCache(store, new Monitor());
  cache.entryFor(TASKS[0].bytes).write(TASKS[1].bytes);
  await cache.flush();
  expect((await compileWith(store)).cached).toBe(0);
});

test("the folder stays within its limit, losing the least recently used and no file of another's", async () => {
  const folder = scratchFolder();
  const key = (number) => String(number).padStart(64, "0");
  for (const number of ids(30)) {
    const store = new FolderStore(folder, 10_000);
    await store.set(key(number), new Uint8Array(1000));
    fs.utimesSync(join(folder, "results-1", key(number)), number + 1, number + 1);
    if (number === 0) fs.writeFileSync(join(folder, "results-1", "notes.txt"), "mine");
    if (number === 15) fs.writeFileSync(join(folder, "results-1", "ledger"), "damaged");
    expect(await store.get(key(0))).toBeDefined();
    await store.close();
    expect(entriesIn(folder).length).toBeLessThanOrEqual(10);
  }
  const kept = (number) => fs.existsSync(join(folder, "results-1", key(number)));
  expect([1, 15, 25, 29].map(kept)).toEqual([false, false, true, true]);
  expect(fs.existsSync(join(folder, "results-1", "notes.txt"))).toBe(true);
});

test("a folder that cannot be written is one warning", async () => {
  const file = join(scratchFolder(), "file");
  fs.writeFileSync(file, "");
  expect((await compileWith(new FolderStore(file, 1e6))).warnings).toEqual([expect.stringContaining("ENOTDIR")]);
});

test("entries in Redis expire, and a damaged one is a miss", async () => {
  const { url } = await startRedis();
  const compile = async () => compileWith(await RedisStore.connect({ redis: url }));
  expect(await compile()).toEqual({ cached: 0, warnings: [] });
  const client = new Redis(url);
  onTestFinished(() => client.disconnect());
  const keys = await client.keys("*");
  expect(keys).toHaveLength(5);
  for (const key of keys) expect(await client.ttl(key)).toBeGreaterThan(0);
  await client.setrange(keys[0], 100, "damage");
  expect((await compile()).cached).toBe(4);
});

test("Redis being down is a warning, and it is used once it is up", async () => {
  const port = await freePort();
  const store = await RedisStore.connect({ redis: `redis://127.0.0.1:${port}` });
  const dispatcher = dispatcherWith(store);
  expect(await dispatcher.run(TASKS)).toEqual(ids(5));
  expect(dispatcher.warnings).toEqual([expect.stringMatching(/without the cache in Redis at .*ECONNREFUSED/)]);

  await startRedis(undefined, port);
  await until(() =>
    store.get("any").then(
      () => true,
      () => false,
    ),
  );
  await dispatcher.run(TASKS);
  await dispatcher.run(TASKS);
  expect(dispatcher.counts.cached).toBe(5);
});

test("a frozen Redis does not hang a compile", async () => {
  const redis = await startRedis();
  const store = await RedisStore.connect({ redis: redis.url });
  redis.signal("SIGSTOP");
  expect((await compileWith(store)).warnings).toHaveLength(1);
});

test("a Redis database is used only if it can be selected, and database 0 never stands in for it", async () => {
  const port = await freePort();
  const url = `redis://127.0.0.1:${port}`;
  const early = await RedisStore.connect({ redis: `${url}/99` });
  onTestFinished(() => early.close());
  await startRedis(undefined, port);
  await expect(RedisStore.connect({ redis: `${url}/99` })).rejects.toThrow("database 99 cannot be selected");
  const failure = () => early.set("key", new Uint8Array(1)).then(() => "none", String);
  expect(await until(async () => (await failure()).match(/none|cannot be selected/)?.[0])).toBe("cannot be selected");
  expect((await compileWith(await RedisStore.connect({ redis: `${url}/3` }))).warnings).toEqual([]);

  const client = new Redis(url);
  onTestFinished(() => client.disconnect());
  expect((await client.info("keyspace")).match(/db\d+:keys=\d+/g)).toEqual(["db3:keys=5"]);
});
