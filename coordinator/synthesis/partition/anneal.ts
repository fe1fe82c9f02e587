import type { Random } from "../../../shared/util/random.js";
import { Attraction, type BlockGraph } from "./block-graph.js";
import { RentCost, type SizeLimits } from "./rent-cost.js";

/** The paper's mix of moves. */
const DIRECTED_SHARE = 0.75;
const EMPTY_SHARE = 0.25;
/** The paper makes a move for each connection; blocks here have hundreds, and this many is enough. */
const MOVES_PER_BLOCK = 8;
/** In a large design the workers all wait for the anneal, so past this many moves a block gets only one. */
const MAX_MOVES = 4096;
/** In standard deviations of a move's price. Far below the paper's 20, since the start is clustered and not random. */
const FIRST_TEMPERATURE = 0.3;
const LAST_TEMPERATURE = 0.002;
/** The rate of cooling while 45% of moves are accepted, which is where annealing gains most. */
const COOLING = 0.88;

/** Whether a partition may take a block. One that is over the limit by itself may still go to an empty partition. */
function hasRoom(cost: RentCost, partition: number, size: number, limits: SizeLimits): boolean {
  return cost.sizes[partition] + size <= limits.most || cost.sizes[partition] < 1 || size === 0;
}

/** Improves `labels`, which run over 0 … count − 1, by simulated annealing. It may open or close partitions. */
export function anneal(graph: BlockGraph, labels: Int32Array, count: number, limits: SizeLimits, random: Random): void {
  const blocks = labels.length;
  const partitions = Math.min(blocks, 2 * count);
  const cost = new RentCost(graph, labels, partitions, limits);
  const destination = (block: number): number => {
    const degree = graph.starts[block + 1] - graph.starts[block];
    if (degree > 0 && random.fraction() < DIRECTED_SHARE)
      return labels[graph.neighbours[graph.starts[block] + random.below(degree)]];
    if (random.fraction() >= EMPTY_SHARE) return labels[random.below(blocks)];
    return Math.max(
      cost.sizes.findIndex((size) => size < 1),
      0,
    );
  };

  let squares = 0;
  for (let block = 0; block < blocks; block++) {
    const to = destination(block);
    if (to !== labels[block]) squares += cost.price(block, to) ** 2;
  }
  const moves = Math.max(Math.min(MOVES_PER_BLOCK * blocks, MAX_MOVES), blocks);
  const deviation = Math.sqrt(squares / blocks);
  const best = { labels: labels.slice(), cost: cost.mean() };
  for (let temperature = FIRST_TEMPERATURE; temperature > LAST_TEMPERATURE && deviation > 0; ) {
    let [tried, accepted] = [0, 0];
    for (let move = 0; move < moves; move++) {
      const block = random.below(blocks);
      const to = destination(block);
      if (to === labels[block] || !hasRoom(cost, to, graph.sizes[block], limits)) continue;
      tried++;
      if (random.fraction() >= Math.exp(-cost.price(block, to) / (temperature * deviation))) continue;
      cost.move(block, to);
      accepted++;
    }
    if (cost.mean() < best.cost) Object.assign(best, { labels: labels.slice(), cost: cost.mean() });
    temperature *= COOLING * Math.exp(-((accepted / Math.max(tried, 1) - 0.45) ** 2) / 4);
  }
  labels.set(best.labels);
}

/** Annealing at zero temperature, with directed moves only: each block goes where it is pulled hardest, if that pays. */
export function quench(graph: BlockGraph, labels: Int32Array, count: number, limits: SizeLimits): RentCost {
  const cost = new RentCost(graph, labels, count, limits);
  const attraction = new Attraction(count);
  for (let block = 0; block < labels.length; block++) {
    attraction.clear();
    attraction.add(graph, block, labels);
    let to = -1;
    for (let index = 0; index < attraction.groups.length; index++) {
      const partition = attraction.groups.data[index];
      if (partition === labels[block] || !hasRoom(cost, partition, graph.sizes[block], limits)) continue;
      if (to < 0 || attraction.weights[partition] > attraction.weights[to]) to = partition;
    }
    if (to >= 0 && cost.price(block, to) < 0) cost.move(block, to);
  }
  return cost;
}
