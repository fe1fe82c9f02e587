import type { Literal } from "../../shared/logic/aig/literal.js";
import { recipeFor } from "../../shared/logic/truth/kernel.js";
import { buildRecipe } from "../../shared/logic/truth/recipe.js";
import { isBuffer, type SmallLut } from "../../shared/netlist/atoms/small-lut.js";
import { LutNetwork } from "../../shared/netlist/lut-network.js";
import type { Judge } from "./judge.js";

/** An input or a LUT of a patchwork. */
export type Net = number;

export const NO_TARGET = -1;
/** One change tends to need what the few before it made. */
const RECENT = 8;

/**
 * A LUT network under repair, beside a graph that holds the new design. A net with a target is an anchor: it is to
 * compute that literal, and its sinks take it that it does. So each anchor can be checked and mended alone.
 */
export class Patchwork {
  /** By net; undefined for an input. */
  readonly luts: (SmallLut | undefined)[] = [];
  readonly targets: Literal[] = [];
  /** An anchor's target, or else what the LUT makes of its fanins' values. */
  readonly values: Literal[] = [];
  outputs: Net[] = [];
  /** These describe the network as `refresh` last found it. `order` holds the LUTs that some output needs. */
  order: Net[] = [];
  sinks: Net[][] = [];
  levels: number[] = [];
  private readonly changed: Net[] = [];
  private requireds: number[] = [];
  /** As first found. A patch that deepens one path gives the others no more slack. */
  private depth?: number;

  constructor(
    readonly judge: Judge,
    readonly lutSize: number,
  ) {
    for (let input = 0; input < judge.aig.inputCount; input++) this.add(undefined, judge.aig.input(input));
  }

  add(lut: SmallLut | undefined, target: Literal = NO_TARGET): Net {
    this.values.push(target === NO_TARGET && lut ? this.build(lut) : target);
    this.targets.push(target);
    return this.luts.push(lut) - 1;
  }

  isAnchor(net: Net): boolean {
    return this.targets[net] !== NO_TARGET;
  }

  faninsOf(net: Net): Net[] {
    return this.luts[net]?.fanins ?? [];
  }

  build({ fanins, low, high }: SmallLut, literalOf: (net: Net) => Literal = (net) => this.values[net]): Literal {
    return buildRecipe(this.judge.aig, recipeFor(low, high), fanins.map(literalOf));
  }

  /** Call it after changing the outputs. */
  refresh(): void {
    const { levels } = Object.assign(this, { order: this.sorted(), levels: this.luts.map(() => 0) });
    this.sinks = this.luts.map(() => []);
    let depth = 0;
    for (const net of this.order) {
      for (const fanin of this.faninsOf(net)) {
        this.sinks[fanin].push(net);
        levels[net] = Math.max(levels[net], levels[fanin] + 1);
      }
      depth = Math.max(depth, levels[net]);
    }
    this.depth ??= depth;
    const requireds = new Array<number>(levels.length).fill(this.depth);
    for (const net of [...this.order].reverse()) {
      for (const fanin of this.faninsOf(net)) requireds[fanin] = Math.min(requireds[fanin], requireds[net] - 1);
    }
    this.requireds = requireds;
  }

  /** Call it after changing a target. */
  revalue(nets: Net[] = this.order): void {
    for (const net of nets) if (!this.isAnchor(net)) this.values[net] = this.found(net);
  }

  change(net: Net, lut: SmallLut): void {
    this.luts[net] = lut;
    this.changed.push(net);
    this.refresh();
    if (!this.isAnchor(net)) this.revalue([net, ...this.reachOf(net)]);
  }

  /** What a LUT makes of its fanins' values. */
  found(net: Net): Literal {
    return this.build(this.luts[net] as SmallLut);
  }

  isLive(net: Net): boolean {
    return this.sinks[net].length > 0 || this.outputs.includes(net);
  }

  /** The LUTs that were last changed, and what they read. */
  recent(): Net[] {
    return this.changed.slice(-RECENT).flatMap((net) => (this.isLive(net) ? [net, ...this.faninsOf(net)] : []));
  }

  /** The latest level that a net may have without making the netlist deeper. */
  deadlineOf(net: Net): number {
    return this.levels[net] === 0 ? Infinity : Math.max(this.levels[net], this.requireds[net]);
  }

  /** The LUTs that a net reaches up to the next anchors, and those, in topological order. */
  reachOf(net: Net): Net[] {
    const reach = [...this.fanoutOf(net, (at) => !this.isAnchor(at))].slice(1);
    return reach.sort((a, b) => this.levels[a] - this.levels[b]);
  }

  /** The net and all that it reaches, going on only through those that `passes` allows. */
  fanoutOf(net: Net, passes: (net: Net) => boolean = () => true): Set<Net> {
    const reached = new Set([net]);
    for (const at of reached) if (at === net || passes(at)) for (const sink of this.sinks[at]) reached.add(sink);
    return reached;
  }

  /** The network without dead LUTs and buffers, and each net's place in it, or −1. */
  finish(): { network: LutNetwork; netOf: Int32Array } {
    const network = new LutNetwork(this.judge.aig.inputCount, this.order.length + 1);
    const netOf = new Int32Array(this.luts.length).map((_, net) => (net < network.inputCount ? net : -1));
    for (const net of this.sorted()) {
      const lut = this.luts[net] as SmallLut;
      const fanins = lut.fanins.map((fanin) => netOf[fanin]);
      netOf[net] = isBuffer(lut) ? fanins[0] : network.addLut(fanins, fanins.length, lut.low, lut.high);
    }
    network.outputs = this.outputs.map((net) => netOf[net]);
    return { network, netOf };
  }

  private sorted(): Net[] {
    const order: Net[] = [];
    const nextPins = new Uint8Array(this.luts.length);
    const isSeen = new Uint8Array(this.luts.length);
    const path: Net[] = [];
    const visit = (net: Net): void => {
      if (this.luts[net] && !isSeen[net]) path.push(net);
      isSeen[net] = 1;
    };
    for (const output of this.outputs) {
      for (visit(output); path.length > 0; ) {
        const net = path[path.length - 1];
        const fanins = this.faninsOf(net);
        if (nextPins[net] < fanins.length) visit(fanins[nextPins[net]++]);
        else order.push(path.pop() as Net);
      }
    }
    return order;
  }
}
