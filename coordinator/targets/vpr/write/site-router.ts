/**
 * Routes the nets inside one site, by negotiated congestion (McMurchie and Ebeling, PathFinder, FPGA 1995). Each sink is
 * searched from, backwards, since a pin has few drivers but a crossbar's input has many sinks.
 */
import { NONE } from "../../../../shared/netlist/atoms/atom.js";
import { MaxHeap } from "../../../../shared/util/max-heap.js";
import {
  type BlockGraph,
  type Edge,
  enable,
  type Instance,
  type Modes,
  pinsOf,
  WIRE_MODE,
} from "../read/block-graph.js";

/** A net in a site. */
export interface SiteNet {
  /** The pin that drives it, if it starts here. */
  source?: number;
  /** For each sink, the pins of which it needs one. */
  sinks: number[][];
  leaves: boolean;
}

export interface SiteRoutes {
  modes: Modes;
  /** By pin in use: its net, and the wire that drives it unless it is a source or one of the site's inputs. */
  pins: Map<number, { net: number; via?: Edge }>;
}

const MOST_ITERATIONS = 40;
/** What a pin that another net has costs more: at first, and how that grows with each iteration. */
const FIRST_PRESSURE = 4;
const PRESSURE_GROWTH = 1.5;
/** A net that starts in the site goes out and comes in again only if it must. */
const REENTRY_COST = 100;
/** Delay only chooses among paths of as many pins. */
const COST_PER_PS = 0.001;

type Tree = Map<number, Edge | undefined>;

export class SiteRouter {
  private readonly exits: number[];
  private readonly isEntry: Uint8Array;
  private readonly heap: MaxHeap;
  /** By pin. */
  private readonly users: Int32Array;
  private readonly history: Float32Array;
  private readonly costs: Float64Array;
  private readonly stamps: Int32Array;
  private readonly inTree: Int32Array;
  private readonly onward: (Edge | undefined)[];
  /** By a block's first pin: its mode, or NaN if it cannot be used. */
  private readonly activeModes: Float32Array;
  private readonly blocks: Instance[];
  private stamp: number = 0;
  private treeStamp: number = 0;
  private pressure: number = 0;

  constructor(private readonly graph: BlockGraph) {
    const count = graph.owners.length;
    this.exits = pinsOf(graph.root, "output");
    this.isEntry = new Uint8Array(count);
    for (const pin of [...pinsOf(graph.root, "input"), ...pinsOf(graph.root, "clock")]) this.isEntry[pin] = 1;
    this.heap = new MaxHeap(count);
    [this.users, this.stamps, this.inTree] = [0, 1, 2].map(() => new Int32Array(count));
    [this.history, this.activeModes] = [0, 1].map(() => new Float32Array(count));
    this.costs = new Float64Array(count);
    this.onward = new Array(count).fill(undefined);
    this.blocks = [...new Set(graph.owners)];
  }

  /** Undefined if the nets cannot all be routed round these primitives. */
  route(
    occupied: ReadonlySet<Instance> | ReadonlyMap<Instance, unknown>,
    nets: Map<number, SiteNet>,
  ): SiteRoutes | undefined {
    const { users, history, activeModes } = this;
    const modes: Modes = new Map();
    for (const block of occupied.keys()) if (!enable(modes, block)) return undefined;
    for (const block of this.blocks) {
      const { parent, type } = block;
      const isThere = !parent || activeModes[parent.firstPin] === block.parentMode;
      const idle = type.kind === "lut" && !occupied.has(block) ? WIRE_MODE : type.modes.length === 1 ? 0 : Number.NaN;
      activeModes[block.firstPin] = isThere ? (modes.get(block) ?? idle) : Number.NaN;
    }
    users.fill(0);
    history.fill(0);
    const trees = new Map<number, Tree>();
    const isShared = (tree: Tree): boolean => [...tree.keys()].some((pin) => users[pin] > 1);
    this.pressure = FIRST_PRESSURE;
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++, this.pressure *= PRESSURE_GROWTH) {
      for (const [net, wanted] of nets) {
        const old = trees.get(net);
        // A net that is in nobody's way is moved only once the others have failed to go round it.
        if (old && !isShared(old) && iteration % 4 !== 3) continue;
        for (const pin of old?.keys() ?? []) users[pin]--;
        const tree = this.routeNet(wanted);
        if (!tree) return undefined;
        for (const pin of tree.keys()) users[pin]++;
        trees.set(net, tree);
      }
      const pins: SiteRoutes["pins"] = new Map();
      let isLegal = true;
      for (const [net, tree] of trees) {
        for (const [pin, via] of tree) {
          pins.set(pin, { net, via });
          if (users[pin] === 1) continue;
          history[pin] += this.pressure / 2;
          isLegal = false;
        }
      }
      if (isLegal) return { modes, pins };
    }
    return undefined;
  }

  private routeNet({ source, sinks, leaves }: SiteNet): Tree | undefined {
    const tree: Tree = new Map();
    this.treeStamp++;
    if (source !== undefined) {
      tree.set(source, undefined);
      this.inTree[source] = this.treeStamp;
    }
    const entryCost = source === undefined ? 0 : REENTRY_COST;
    for (const pins of sinks) if (!this.connect(tree, pins, entryCost)) return undefined;
    const mustLeave = source !== undefined && (leaves || [...tree.keys()].some((pin) => this.isEntry[pin]));
    return mustLeave && !this.connect(tree, this.exits, Infinity) ? undefined : tree;
  }

  /** Joins one of `targets` to the tree, or to a new input of the site. */
  private connect(tree: Tree, targets: number[], entryCost: number): boolean {
    const { heap, costs, stamps, inTree, onward, activeModes, isEntry, users, history, treeStamp } = this;
    const stamp = ++this.stamp;
    let [end, least] = [NONE, Infinity];
    const offer = (pin: number, before: number, edge?: Edge): void => {
      const isJoined = inTree[pin] === treeStamp;
      const cost = isJoined
        ? before
        : before + 1 + history[pin] + users[pin] * this.pressure + (isEntry[pin] ? entryCost : 0);
      if (cost >= least || (stamps[pin] === stamp && costs[pin] <= cost)) return;
      stamps[pin] = stamp;
      costs[pin] = cost;
      onward[pin] = edge;
      if (isJoined || isEntry[pin]) [end, least] = [pin, cost];
      else heap.raise(pin, -cost);
    };
    // A LUT that reads one net twice needs two pins for it.
    for (const pin of targets) if (inTree[pin] !== treeStamp) offer(pin, 0);
    while (heap.size > 0) {
      const pin = heap.pop();
      if (costs[pin] >= least) break;
      for (const edge of this.graph.incoming[pin]) {
        if (activeModes[edge.owner.firstPin] === edge.mode)
          offer(edge.from, costs[pin] + COST_PER_PS * edge.delay, edge);
      }
    }
    heap.clear();
    if (end === NONE) return false;
    if (!tree.has(end)) tree.set(end, undefined);
    inTree[end] = treeStamp;
    for (let edge = onward[end]; edge; edge = onward[edge.to]) {
      tree.set(edge.to, edge);
      inTree[edge.to] = treeStamp;
    }
    return true;
  }
}
