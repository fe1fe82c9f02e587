import fc from "fast-check";
import { expect, test } from "vitest";
import { taskFor } from "../../coordinator/synthesis/rounds/job-runner.js";
import { decodeJob, encodeJob, encodeResult, meets } from "../../shared/jobs/job.js";
import { withoutDeadNodes } from "../../shared/logic/aig/traverse.js";
import { mapToLuts } from "../../shared/logic/mapping/map.js";
import { runJob } from "../../worker/job.js";
import { randomAig, rippleAdder, truthTable } from "../support/circuits.js";

function jobFor(aig, settings = {}) {
  const structure = withoutDeadNodes(aig);
  const incumbent = mapToLuts(structure, { lutSize: 4, thoroughness: "glance" });
  const at = (depth) => ({
    arrivals: new Int32Array(aig.inputCount),
    deadlines: new Int32Array(aig.outputs.length).fill(depth),
  });
  const depth = incumbent.depth();
  const target = depth > 1 ? { ...at(1), fromDepth: depth, toDepth: 1, price: settings.price ?? 0 } : undefined;
  const defaults = { lutSize: 4, goal: "balanced", effort: "default", seed: 1, round: 0, resubstitute: true };
  return { ...defaults, incumbent, structure, limit: at(depth), target, ...settings };
}

async function resultOf(job) {
  const task = taskFor(job);
  return task.accept(await runJob(task.bytes));
}

test("a job's result is its function, within its limit, and the same bytes whatever ran before it", async () => {
  const efforts = fc.constantFrom("fast", "default", "high");
  await fc.assert(
    fc.asyncProperty(fc.nat(), efforts, fc.nat(100), async (seed, effort, price) => {
      const job = jobFor(randomAig(seed, 9, 200), { effort, price });
      const first = await runJob(encodeJob(job));
      const { network = job.incumbent, unproved } = taskFor(job).accept(first);
      expect([truthTable(network), meets(network, job.limit), unproved]).toEqual([truthTable(job.structure), true, 0]);
      await runJob(encodeJob(jobFor(randomAig(seed + 1))));
      expect(Buffer.compare(await runJob(encodeJob(job)), first)).toBe(0);
    }),
    { seed: 1, numRuns: 25 },
  );
});

test("depth is bought only at a price that pays for it", async () => {
  const [cheap, dear] = await Promise.all([0, 1000].map((price) => resultOf(jobFor(rippleAdder(32), { price }))));
  const lean = cheap.network ?? jobFor(rippleAdder(32)).incumbent;
  expect(dear.network.depth()).toBeLessThan(lean.depth() / 2);
  expect(lean.lutCount()).toBeLessThan(dear.network.lutCount());
});

test("the coordinator refuses a result with a wrong LUT, a missed limit or the wrong shape", () => {
  const job = jobFor(rippleAdder(8));
  const offer =
    (network, to = job) =>
    () =>
      taskFor(to).accept(encodeResult({ network, unproved: 0, engines: [] }));
  expect(offer(job.incumbent)).not.toThrow();
  const wrong = job.incumbent.clone();
  wrong.truths[2 * wrong.outputs[0]] ^= 1;
  expect(offer(wrong)).toThrow(/differs from its job at output 0/);
  expect(offer(job.incumbent, { ...job, limit: job.target })).toThrow(/misses its limit/);
  expect(offer(jobFor(rippleAdder(7)).incumbent)).toThrow(/inputs and outputs/);
  expect(offer(mapToLuts(job.structure, { lutSize: 6 }))).toThrow(/a LUT claims [56] inputs/);
});

test("a damaged job is refused, or else decodes to logic that reads only earlier nets", () => {
  const bytes = encodeJob(jobFor(rippleAdder(4)));
  let refused = 0;
  for (let at = 0; at < bytes.length; at++) {
    let job = null;
    try {
      job = decodeJob(bytes.with(at, bytes[at] ^ 0x81));
    } catch {
      refused++;
      continue;
    }
    const { incumbent } = job;
    for (let net = incumbent.inputCount; net < incumbent.size; net++) {
      for (let pin = 0; pin < incumbent.faninCounts[net]; pin++) expect(incumbent.fanin(net, pin)).toBeLessThan(net);
    }
  }
  expect(refused).toBeGreaterThan(bytes.length / 3);
});

test("a result that counts on an early input is offered as speculative, beside one that meets the limit", async () => {
  // Under the limit each input comes as late as the ripple allows, and a prefix tree needs the top bits sooner.
  const job = jobFor(rippleAdder(16), { price: 1000 });
  const { fromDepth } = job.target;
  const latest = job.incumbent.requiredLevels(job.limit.deadlines).slice(0, job.incumbent.inputCount);
  const limit = { ...job.limit, arrivals: latest.map((time) => Math.min(time, fromDepth)) };
  const { network = job.incumbent, speculative } = await resultOf({ ...job, limit });
  expect(meets(network, limit)).toBe(true);
  expect(meets(speculative, limit)).toBe(false);
  expect(speculative.depth()).toBeLessThan(network.depth());
  const wrong = speculative.clone();
  wrong.truths[2 * wrong.outputs[0]] ^= 1;
  const bytes = encodeResult({ speculative: wrong, unproved: 0, engines: [] });
  expect(() => taskFor(job).accept(bytes)).toThrow(/differs from its job/);
});
