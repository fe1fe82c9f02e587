/**
 * Takes from a synchronous network the vertices that cannot affect its state cycles, and splits the rest into parts
 * that do not read each other (Dubrova, Teslenko and Martinelli, ICCAD 2005). A network is an AIG whose output i is
 * the next value of its input i.
 */
import { Aig } from "../../shared/logic/aig/aig.js";
import { FALSE, type Literal } from "../../shared/logic/aig/literal.js";
import { appendLogic, liveNodes } from "../../shared/logic/aig/traverse.js";
import { DisjointSets } from "../../shared/util/disjoint-sets.js";

export interface Component {
  /** Its vertices' numbers in the whole. */
  vertices: number[];
  network: Aig;
}

/** On a state cycle, a vertex with a constant function is that constant, and two with one function are equal. */
function withoutRedundancy(network: Aig): Aig {
  let current = network;
  const stands = network.outputs.map((_, vertex) => network.input(vertex));
  for (let hasChanged = true; hasChanged; ) {
    hasChanged = false;
    const firsts = new Map<number, Literal>([[0, FALSE]]);
    current.outputs.forEach((next, vertex) => {
      if (stands[vertex] !== network.input(vertex)) return;
      const first = firsts.get(next >> 1);
      if (first === undefined) firsts.set(next >> 1, stands[vertex] ^ (next & 1));
      else [stands[vertex], hasChanged] = [first ^ (next & 1), true];
    });
    const reduced = new Aig(network.inputCount, current.andCount);
    reduced.outputs = appendLogic(reduced, current, stands);
    current = reduced;
  }
  return current;
}

function coneOf(network: Aig, roots: Literal[]): number[] {
  const cone = new Set(roots.map((root) => root >> 1));
  for (const node of cone) if (network.isAnd(node)) cone.add(network.fanin0[node] >> 1).add(network.fanin1[node] >> 1);
  return [...cone];
}

/** 1 for each node that lies on a loop or feeds one. The others only follow, so they lengthen no cycle. */
function relevantNodes(network: Aig): Uint8Array {
  const live = liveNodes(network).fill(1, 1, network.firstAnd);
  const faninsOf = (node: number): number[] =>
    network.isAnd(node)
      ? [network.fanin0[node] >> 1, network.fanin1[node] >> 1]
      : node > 0
        ? [network.outputs[node - 1] >> 1]
        : [];
  const sinks = new Int32Array(network.size);
  const nodes = [...live.keys()].filter((node) => live[node]);
  for (const node of nodes) for (const fanin of faninsOf(node)) sinks[fanin]++;
  const unread = nodes.filter((node) => sinks[node] === 0);
  for (const node of unread) {
    live[node] = 0;
    for (const fanin of faninsOf(node)) if (--sinks[fanin] === 0) unread.push(fanin);
  }
  return live;
}

function extract(network: Aig, vertices: number[]): Component {
  const part = new Aig(vertices.length);
  const copies = new Map(vertices.map((vertex, index) => [vertex + 1, part.input(index)]));
  const copy = (literal: Literal): Literal => (copies.get(literal >> 1) ?? FALSE) ^ (literal & 1);
  const nexts = vertices.map((vertex) => network.outputs[vertex]);
  for (const node of Int32Array.from(coneOf(network, nexts)).sort()) {
    if (network.isAnd(node)) copies.set(node, part.and(copy(network.fanin0[node]), copy(network.fanin1[node])));
  }
  part.outputs = nexts.map(copy);
  return { vertices, network: part };
}

export function componentsOf(whole: Aig): Component[] {
  const network = withoutRedundancy(whole);
  const isRelevant = relevantNodes(network);
  const sets = new DisjointSets(new Float64Array(network.size));
  for (let node = 1; node < network.size; node++) {
    if (!isRelevant[node]) continue;
    const fanins = network.isAnd(node) ? [network.fanin0[node], network.fanin1[node]] : [network.outputs[node - 1]];
    for (const fanin of fanins) if (fanin >> 1 > 0) sets.join(node, fanin >> 1);
  }
  const members = new Map<number, number[]>();
  for (let vertex = 0; vertex < network.inputCount; vertex++) {
    const root = sets.find(vertex + 1);
    if (isRelevant[vertex + 1] && !members.get(root)?.push(vertex)) members.set(root, [vertex]);
  }
  return [...members.values()].map((vertices) => extract(network, vertices));
}
