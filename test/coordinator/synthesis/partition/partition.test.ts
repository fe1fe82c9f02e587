import { expect, test } from "vitest";
import { anneal } from "../../../../coordinator/synthesis/partition/anneal.js";
import { graphOfLuts } from "../../../../coordinator/synthesis/partition/lut-graph.js";
import { partition } from "../../../../coordinator/synthesis/partition/partition.js";
import { RentCost } from "../../../../coordinator/synthesis/partition/rent-cost.js";
import { bottlenecks } from "../../../../coordinator/synthesis/partition/whole-cones.js";
import { LutNetwork } from "../../../../shared/netlist/lut-network.js";
import { Random } from "../../../../shared/util/random.js";

const INPUTS = 100;

/** Modules of two-input LUTs, made in turn so that numbering does not give them away. A few wires join them. */
function modules(count, luts, strayShare) {
  const random = new Random(7);
  const network = new LutNetwork(count * INPUTS);
  const nets = Array.from({ length: count }, (_, module) =>
    Array.from({ length: INPUTS }, (_, at) => module * INPUTS + at),
  );
  const pick = (module) => nets[module][random.below(nets[module].length)];
  for (let lut = 0; lut < luts; lut++) {
    for (let module = 0; module < count; module++) {
      const other = random.fraction() < strayShare ? random.below(count) : module;
      nets[module].push(network.addLut([pick(module), pick(other)], 2, 0b0110, 0));
    }
  }
  const fanouts = network.fanoutCounts();
  network.outputs = [...fanouts.keys()].filter((net) => network.isLut(net) && fanouts[net] === 0);
  return { network, members: nets.map((list) => list.slice(INPUTS)) };
}

function sizesOf(network, { labels, count }) {
  const sizes = new Array(count).fill(0);
  for (let net = network.inputCount; net < network.size; net++) sizes[labels[net]]++;
  return sizes.filter((size) => size > 0);
}

function cutShare(network, labels) {
  let [cut, all] = [0, 0];
  for (let net = network.inputCount; net < network.size; net++) {
    for (const fanin of [network.fanin(net, 0), network.fanin(net, 1)].filter((from) => network.isLut(from))) {
      all++;
      if (labels[fanin] !== labels[net]) cut++;
    }
  }
  return cut / all;
}

test("loosely joined modules are found, within the size limits, and the same each time", () => {
  const { network } = modules(6, 800, 0.01);
  const options = { totalSize: 4800, size: 800, seed: 1 };
  const found = partition(network, options);
  // Dealing LUTs out at random would cut five connections in six.
  expect(cutShare(network, found.labels)).toBeLessThan(0.05);
  for (const size of sizesOf(network, found)) expect(size).toBeLessThanOrEqual(1.25 * 800);
  expect(sizesOf(network, found).length).toBeLessThanOrEqual(7);
  expect(partition(network, options)).toEqual(found);
});

test("modules are still found in a network so large that it is coarsened in haste", () => {
  const { network } = modules(100, 8000, 0.01);
  const found = partition(network, { totalSize: 800_000, size: 8000, seed: 1 });
  expect(cutShare(network, found.labels)).toBeLessThan(0.05);
  for (const size of sizesOf(network, found)) expect(size).toBeLessThanOrEqual(1.25 * 8000);
});

test("size 0 makes one partition", () => {
  expect(partition(modules(3, 300, 0).network, { totalSize: 900, size: 0, seed: 1 }).count).toBe(1);
});

test("the cost is Rent's exponent, and a move's price is the change in it", () => {
  const { network } = modules(2, 200, 0.1);
  const graph = graphOfLuts(network, 400);
  const random = new Random(1);
  const labels = new Int32Array(network.size).map(() => random.below(3));
  const limits = { least: 100, most: 150 };
  const cost = new RentCost(graph, labels, 3, limits);
  for (let move = 0; move < 200; move++) {
    const block = random.below(network.size);
    const to = (labels[block] + 1) % 3;
    const expected = cost.mean() + cost.price(block, to) / 400;
    cost.move(block, to);
    expect(new RentCost(graph, labels, 3, limits).mean()).toBeCloseTo(expected, 6);
  }
  // Two blocks of 64 gates with 256 pins each, 28 of them outside: 1 + P/T = 8 = 64^½.
  const pair = { sizes: [64, 64], pins: [256, 256], starts: [0, 1, 2], neighbours: [1, 0], weights: [28, 28] };
  expect(new RentCost(pair, Int32Array.of(0, 1), 2, { least: 1, most: 100 }).mean()).toBeCloseTo(0.5, 9);
  expect(new RentCost(pair, Int32Array.of(0, 1), 2, { least: 128, most: 200 }).mean()).toBeCloseTo(0.75, 9);
});

test("annealing improves on a random partitioning", () => {
  const { network } = modules(2, 300, 0.01);
  const random = new Random(1);
  const labels = new Int32Array(network.size).map(() => random.below(2));
  const before = cutShare(network, labels);
  anneal(graphOfLuts(network, 600), labels, 2, { least: 240, most: 360 }, random);
  expect(cutShare(network, labels)).toBeLessThan(before / 2);
});

test("a critical path is kept whole when asked", () => {
  const network = new LutNetwork(1001);
  for (let input = 1, last = 0; input <= 1000; input++) {
    last = network.addLut([last, input], 2, 0b0110, 0);
    network.outputs.push(last);
  }
  const options = { totalSize: 1000, size: 300, seed: 1 };
  expect(sizesOf(network, partition(network, options)).length).toBeGreaterThan(2);
  expect(sizesOf(network, partition(network, { ...options, critical: 0.3 }))).toEqual([1000]);
});

test("the bottlenecks of critical logic are the connections into its narrow levels", () => {
  // Nets 0 to 7 are at level 1, net 8 at level 2, and nets 9 to 16 at level 3.
  const levels = Int32Array.from({ length: 17 }, (_, net) => 2 + Math.sign(net - 8));
  const fanOut = [9, 10, 11, 12, 13, 14, 15, 16].flatMap((sink) => [8, sink]);
  expect(bottlenecks([0, 8, ...fanOut], levels, 3)).toEqual([0, 8]);
  expect(bottlenecks([0, 8, 1, 8, 2, 8, ...fanOut], levels, 3)).toEqual([]);
});
