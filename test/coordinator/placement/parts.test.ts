import { expect, test } from "vitest";
import { CongestionMap } from "../../../coordinator/placement/congestion.js";
import { NetBoxes } from "../../../coordinator/placement/detailed/net-boxes.js";
import { Floor, wholeFloor } from "../../../coordinator/placement/floor.js";
import { PoissonSolver } from "../../../coordinator/placement/global/poisson.js";
import { legaliseClusters, legalisePads } from "../../../coordinator/placement/legalise.js";
import { Blocks } from "../../../coordinator/placement/pack/blocks.js";
import { K4N4 } from "../../../shared/device/built-in.js";
import { Placement, wirelengthOf } from "../../../shared/device/placement.js";
import { TileMap } from "../../../shared/device/tile-map.js";
import { NONE } from "../../../shared/netlist/atoms/atom.js";
import { atomsOf } from "../../../shared/netlist/atoms/from-design.js";
import { Random } from "../../../shared/util/random.js";
import { designFromBlif, randomLutBlif } from "../../support/placing.js";

test("the potential's Laplacian gives back the density", () => {
  const [columns, rows, width, height] = [16, 8, 1.5, 0.75];
  const random = new Random(1);
  const densities = Float64Array.from({ length: columns * rows }, () => random.fraction());
  const mean = densities.reduce((sum, density) => sum + density) / densities.length;
  const potentials = densities.slice();
  new PoissonSolver(columns, rows, width, height).solve(potentials);
  const within = (value, count) => Math.max(0, Math.min(count - 1, value));
  const at = (x, y) => potentials[within(y, rows) * columns + within(x, columns)];
  for (const [bin, density] of densities.entries()) {
    const [x, y] = [bin % columns, Math.floor(bin / columns)];
    const across = (2 * at(x, y) - at(x - 1, y) - at(x + 1, y)) / width ** 2;
    const up = (2 * at(x, y) - at(x, y - 1) - at(x, y + 1)) / height ** 2;
    expect(across + up).toBeCloseTo(density - mean, 9);
  }
});

test("the cost of every move and swap is the change in a wirelength counted afresh", async () => {
  const netlist = atomsOf(await designFromBlif(randomLutBlif(1, { luts: 60 })));
  const blocks = new Blocks(netlist, K4N4, () => true);
  const random = new Random(2);
  const [xs, ys] = [0, 1].map(() => blocks.atoms.map(() => random.below(6)));
  const counted = () => {
    const placement = new Placement({ width: 6, height: 6 }, netlist.size);
    for (const [atom, block] of blocks.blockOf.entries())
      if (block !== NONE) placement.place(atom, xs[block], ys[block]);
    return wirelengthOf(netlist, placement);
  };
  const boxes = new NetBoxes(blocks, xs, ys);
  for (let move = 0; move < 3000; move++) {
    const [block, partner] = [random.below(blocks.count), random.below(blocks.count)];
    const [from, to] = [block, partner].map((which) => [xs[which], ys[which]]);
    const isSwap = move % 2 === 0 && partner !== block;
    const predicted = counted() + boxes.costOfMove(block, ...to) + (isSwap ? boxes.costOfReturn(partner, ...from) : 0);
    [xs[block], ys[block]] = to;
    if (isSwap) [xs[partner], ys[partner]] = from;
    boxes.moved(block, ...from);
    if (isSwap) boxes.moved(partner, ...to);
    expect([predicted, boxes.wirelength()]).toEqual([counted(), counted()]);
  }
});

test("every ring tile is its own nearest, on a whole grid and on a corner of one", () => {
  const map = new TileMap(K4N4, { width: 9, height: 6 });
  for (const floor of [new Floor(map), new Floor(map, 3, 2), new Floor(map, 3, 4), new Floor(map, 7, 2)]) {
    const nearest = [...floor.ringXs].map((x, tile) => floor.nearestOnRing(x, floor.ringYs[tile]));
    expect(nearest).toEqual([...floor.ringXs.keys()]);
  }
});

test("clusters get distinct tiles, and stay put if they do not collide", () => {
  const floor = wholeFloor(K4N4, { width: 9, height: 7 });
  const heap = legaliseClusters(floor, new Float32Array(35).fill(2), new Float32Array(35).fill(5));
  expect(new Set([...heap.xs].map((x, index) => `${x} ${heap.ys[index]}`)).size).toBe(35);
  expect([Math.min(...heap.xs), Math.max(...heap.xs), Math.min(...heap.ys), Math.max(...heap.ys)]).toEqual([
    1, 7, 1, 5,
  ]);
  const apart = legaliseClusters(floor, Float32Array.of(1.2, 6.8, 4.4), Float32Array.of(4.9, 1.1, 2.6));
  expect([[...apart.xs], [...apart.ys]]).toEqual([
    [1, 7, 4],
    [5, 1, 3],
  ]);
});

test("pads get distinct sites at any load, and a crowd spills both ways round the ring", () => {
  const floor = wholeFloor(K4N4, { width: 7, height: 5 });
  const random = new Random(3);
  for (let count = 0; count <= 48; count++) {
    const wanted = Float64Array.from({ length: count }, () => 15 * random.fraction() ** (1 + (count % 4)));
    const sites = [...legalisePads(floor, wanted, 3)];
    expect(new Set(sites.filter((site) => site >= 0 && site < 48)).size).toBe(count);
  }
  expect([...legalisePads(floor, new Float64Array(5), 1)]).toEqual([14, 15, 0, 1, 2]);
});

test("the congestion map holds each wire once, inside its box", async () => {
  const blocks = new Blocks(atomsOf(await designFromBlif(".model m\n.inputs a\n.outputs a\n.end\n")), K4N4, () => true);
  const floor = wholeFloor(K4N4, { width: 30, height: 30 });
  const map = new CongestionMap({ arch: { ...K4N4, channelWidth: 1 }, blocks, floor }, [4, 20], [7, 9]);
  let total = 0;
  for (let tile = 0; tile < 900; tile++) total += map.useAt(tile % 30, Math.floor(tile / 30));
  expect(total).toBeCloseTo(16);
  expect(map.useAt(25, 8) + map.useAt(10, 20)).toBeCloseTo(0);
});
