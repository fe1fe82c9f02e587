import type { Stitched } from "../merge/stitch.js";

/** A cone keeps edges from only its most critical boundaries, which keeps the graph linear in the design. */
const MAX_SOURCES = 4;
const START = 0;

export interface ConeEdge {
  from: number;
  to: number;
  /** The LUTs on the incumbent's longest path from one to the other. */
  depth: number;
  /** This edge's share of the cone's LUTs. */
  area: number;
  /** The cone's LUTs, each shared among its sinks. */
  coneArea: number;
  /** Whether it runs through cells, which no budget makes faster or smaller. */
  isFixed?: boolean;
}

/**
 * The budget graph. A node is the cone, within its part, of a signal that another part reads. Node 0 stands for the
 * design's inputs, and the last for its outputs.
 */
export interface ConeGraph {
  nodeCount: number;
  /** By stitched net: its node, or 0 if it has none. */
  nodes: Int32Array;
  edges: ConeEdge[];
}

/** For each net, the nodes that reach it inside its part, and by how many LUTs; the latest to arrive come first. */
class Sources {
  readonly counts: Uint8Array;
  readonly nodes: Int32Array;
  readonly depths: Int32Array;
  /** By node. */
  readonly arrivals: number[] = [0];

  constructor(nets: number) {
    this.counts = new Uint8Array(nets);
    this.nodes = new Int32Array(nets * MAX_SOURCES);
    this.depths = new Int32Array(nets * MAX_SOURCES);
  }

  add(net: number, node: number, depth: number): void {
    const { nodes, depths, arrivals } = this;
    const first = net * MAX_SOURCES;
    let at = first;
    while (at < first + this.counts[net] && nodes[at] !== node) at++;
    if (at === first + this.counts[net] && this.counts[net] < MAX_SOURCES) this.counts[net]++;
    else {
      at = Math.min(at, first + MAX_SOURCES - 1);
      if (arrivals[nodes[at]] + depths[at] >= arrivals[node] + depth) return;
    }
    for (; at > first && arrivals[nodes[at - 1]] + depths[at - 1] < arrivals[node] + depth; at--) {
      nodes[at] = nodes[at - 1];
      depths[at] = depths[at - 1];
    }
    nodes[at] = node;
    depths[at] = depth;
  }
}

/** `cellPart` is the number of the part that stands for cells, if there is one. */
export function coneGraphOf({ network, isBoundary, delays, owners }: Stitched, cellPart?: number): ConeGraph {
  const fanouts = network.fanoutCounts();
  const isRead = new Uint8Array(network.size);
  for (let net = network.inputCount; net < network.size; net++) {
    for (let pin = 0; pin < network.faninCounts[net]; pin++) isRead[network.fanin(net, pin)] = 1;
  }
  const sources = new Sources(network.size);
  const areas = new Float32Array(network.size);
  const nodes = new Int32Array(network.size);
  const edges: ConeEdge[] = [];
  const edgeInto = (net: number, to: number, index: number): ConeEdge => {
    const at = net * MAX_SOURCES + index;
    const coneArea = areas[net];
    const edge = {
      from: sources.nodes[at],
      to,
      depth: sources.depths[at],
      area: coneArea / sources.counts[net],
      coneArea,
    };
    return owners[net] === cellPart ? { ...edge, isFixed: true } : edge;
  };

  for (let net = 0; net < network.size; net++) {
    const own = delays[net];
    if (network.faninCounts[net] === 0) sources.add(net, START, own);
    else areas[net] = own;
    for (let pin = 0; pin < network.faninCounts[net]; pin++) {
      const fanin = network.fanin(net, pin);
      areas[net] += areas[fanin] / fanouts[fanin];
      for (let at = fanin * MAX_SOURCES, end = at + sources.counts[fanin]; at < end; at++) {
        sources.add(net, sources.nodes[at], sources.depths[at] + own);
      }
    }
    if (!isBoundary[net] || !isRead[net]) continue;
    nodes[net] = sources.arrivals.length;
    for (let index = 0; index < sources.counts[net]; index++) edges.push(edgeInto(net, nodes[net], index));
    sources.arrivals.push(sources.arrivals[sources.nodes[net * MAX_SOURCES]] + sources.depths[net * MAX_SOURCES]);
    sources.counts[net] = areas[net] = 0;
    sources.add(net, nodes[net], 0);
  }

  // The outputs all have one time, so their edges from a node at one depth can be summed.
  const end = sources.arrivals.length;
  const toEnd = new Map<number, ConeEdge>();
  for (const net of network.outputs) {
    for (let index = 0; index < sources.counts[net]; index++) {
      const edge = edgeInto(net, end, index);
      const key = 2 * (edge.depth * end + edge.from) + Number(edge.isFixed ?? false);
      const known = toEnd.get(key);
      if (!known) toEnd.set(key, edge);
      else [known.area, known.coneArea] = [known.area + edge.area, Math.max(known.coneArea, edge.coneArea)];
    }
  }
  if (toEnd.size === 0) toEnd.set(0, { from: START, to: end, depth: 0, area: 0, coneArea: 0 });
  return { nodeCount: end + 1, nodes, edges: edges.concat([...toEnd.values()]) };
}
