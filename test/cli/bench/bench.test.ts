import { readFileSync } from "node:fs";
import { join } from "node:path";
import { XMLValidator } from "fast-xml-parser";
import { expect, test } from "vitest";
import { replay, speedupPoints } from "../../../cli/bench/speedup.js";
import { parlut, scratchFolder } from "../../support/cli.js";
import { startNats, startWorker } from "../../support/cluster.js";
import { QUICK } from "../../support/compile.js";

function timelineOf(...rounds) {
  return rounds.flatMap((jobs, round) => jobs.map((end, index) => ({ round, index, cost: end, start: 0, end })));
}

test("the replay is list scheduling, longest first, with a barrier after each round", () => {
  // Graham's worst case for three machines: longest-first takes 11 where the best schedule takes 9.
  const graham = [3, 5, 3, 4, 5, 3, 4];
  expect([1, 3, 100].map((workers) => replay(timelineOf(graham), workers))).toEqual([27, 11, 5]);
  expect(replay(timelineOf(graham, [2, 1]), 3)).toBe(13);
});

test("a compile that obeys Amdahl's law shows its serial fraction, and a slower run shows as the error", () => {
  const base = { workers: 1, seconds: 10, stages: { read: 2, work: 8 }, timeline: timelineOf(Array(8).fill(1)) };
  const slower = { workers: 2, seconds: 7.5, stages: { read: 2.5, work: 5 }, timeline: [] };
  const [one, two, eight] = speedupPoints([1, 2, 8], [base, slower]);
  expect(one).toMatchObject({ kind: "measured", speedup: 1, serialFraction: null, projectionError: null });
  expect(two).toMatchObject({ kind: "measured", workSpeedup: 1.6, projectionError: expect.closeTo(-0.2) });
  expect(eight).toMatchObject({ kind: "projected", seconds: 3, stages: { read: 2, work: 1 }, workSpeedup: 8 });
  expect(eight).toMatchObject({ serialFraction: expect.closeTo(0.2), efficiency: expect.closeTo(10 / 24) });
});

test("bench on threads labels its projection in the tables, the JSON and the plot", async () => {
  const folder = scratchFolder();
  const { status, stdout } = await parlut(["bench", ...QUICK, "--workers", 4096, "-o", folder]);
  expect(status).toBe(0);
  expect(stdout.match(/^ *(1 +measured|4096 +projected) /gm)).toHaveLength(4);
  const { points } = JSON.parse(readFileSync(join(folder, "bench.json"), "utf8"));
  expect(points.map(({ kind }) => kind)).toEqual(["measured", "projected"]);
  expect(points[1].stages.work).toBeLessThan(points[0].stages.work);
  const plot = readFileSync(join(folder, "bench.svg"), "utf8");
  expect(XMLValidator.validate(plot)).toBe(true);
  expect(plot).toMatch(/>4096<\/text>\n<text[^>]*>projected</);
  expect(plot).not.toContain("NaN");
});

test("bench on a cluster measures as far as the pool goes, and never from the cache", async () => {
  const { url } = await startNats();
  const words = ["bench", ...QUICK, "--nats", url, "--workers", "1,2", "--repeat", 2, "--json", "-o", scratchFolder()];
  expect((await parlut(words)).status).toBe(3);
  const worker = await startWorker(url);
  const { transport, points } = JSON.parse((await parlut(words)).stdout);
  expect([transport, ...points.map(({ kind }) => kind)]).toEqual(["nats", "measured", "projected"]);
  expect(new Set(worker.logged("job done").map(({ compile }) => compile)).size).toBe(2);
});

test("bench passes on a compile's complaint", async () => {
  const { status, stderr } = await parlut(["bench", "absent.blif"]);
  expect([status, stderr]).toEqual([2, expect.stringContaining("absent.blif: ")]);
});
