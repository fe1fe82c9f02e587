import { netLength, type Placement, wirelengthOf } from "../../../shared/device/placement.js";
import { type AtomId, NONE, PINS, sinkOf } from "../../../shared/netlist/atoms/atom.js";
import type { AtomNetlist } from "../../../shared/netlist/atoms/atom-netlist.js";
import { combinationalOrder } from "../../../shared/netlist/atoms/traverse.js";
import { criticalFlows, type PlacedNetlist, type TimingModel, timed } from "../../../shared/timing/timed.js";

/** The paper's α: the share of its slack that a connection may use up between two analyses, free of charge. */
const FREE_SLACK = 0.55;
/** The price of each picosecond beyond that, in picoseconds of period. */
const DAMPING = 0.3;
/** How much of the period 1% of wirelength is worth, in percent. */
const WIRE_WORTH = 0.5;
/** The part of each weight that the last analysis replaces. The rest remembers paths that were critical before. */
const FORGETTING = 0.2;
/** A net with more sinks is priced against the box that it had at the last analysis, not measured anew. */
const LARGE_NET = 16;

/** The timing and wirelength terms of incremental placement, for a netlist that stays as it is. */
export class Costs {
  period: number = 0;
  /** The cost of one tile of wire. */
  wirePrice: number = 0;
  /** By connection: the cost of one picosecond. */
  readonly weights: Float32Array;
  /** By atom: the weights of the connections into and out of it. */
  readonly pulls: Float32Array;
  private readonly delays: Float32Array;
  private readonly maxDelays: Float32Array;
  private readonly netlist: AtomNetlist;
  private readonly placement: Placement;
  private readonly order: Int32Array;
  private readonly wirelength: number;
  private readonly lengths: Int32Array;
  /** Left, right, bottom and top of each large net. */
  private readonly boxes: Int32Array;
  private readonly largeNets: AtomId[] = [];
  private readonly seen: Int32Array;
  private stamp: number = 0;
  private totalFlow: number = 0;
  private dampingPrice: number = 0;

  constructor(
    private readonly circuit: PlacedNetlist,
    private readonly model: TimingModel,
  ) {
    const { netlist, placement } = circuit;
    this.netlist = netlist;
    this.placement = placement;
    this.order = combinationalOrder(netlist);
    this.delays = timed(circuit, model).delays.slice();
    this.maxDelays = new Float32Array(this.delays.length);
    this.weights = new Float32Array(this.delays.length);
    this.pulls = new Float32Array(netlist.size);
    this.lengths = new Int32Array(netlist.size);
    this.boxes = new Int32Array(4 * netlist.size);
    this.seen = new Int32Array(netlist.size);
    this.wirelength = Math.max(1, wirelengthOf(netlist, placement));
    for (let net = 0; net < netlist.size; net++) {
      if (netlist.fanoutCounts[net] > LARGE_NET) this.largeNets.push(net);
      else if (netlist.fanoutCounts[net] > 0) this.lengths[net] = netLength(netlist, placement, net);
    }
    this.analyse(1);
  }

  /** Times the placement, and updates the weights and the damping from it. */
  analyse(forgetting: number = FORGETTING): void {
    const { netlist, delays, weights, maxDelays, pulls } = this;
    const { faninCounts, fanins } = netlist;
    const timing = timed(this.circuit, this.model);
    const { slacks } = timing;
    this.period = timing.period;
    const flows = criticalFlows(netlist, timing, this.order);
    pulls.fill(0);
    for (let atom = 0; atom < netlist.size; atom++) {
      for (let at = PINS * atom, end = at + faninCounts[atom]; at < end; at++) {
        weights[at] += forgetting * (flows.byConnection[at] - weights[at]);
        maxDelays[at] = delays[at] + FREE_SLACK * slacks[at];
        pulls[atom] += weights[at];
        pulls[fanins[at]] += weights[at];
      }
    }
    this.totalFlow += forgetting * (flows.total - this.totalFlow);
    this.dampingPrice = DAMPING * this.totalFlow;
    this.wirePrice = (WIRE_WORTH * Math.max(1, this.totalFlow * timing.period)) / this.wirelength;
    for (const net of this.largeNets) this.measureBox(net);
  }

  /** The change in the timing term, now that the first `count` of `movers` stand at new sites. */
  timingChange(movers: Int32Array, count: number, commit: boolean): number {
    const { faninCounts, firstFanouts, nextFanouts } = this.netlist;
    const { seen } = this;
    const stamp = ++this.stamp;
    for (let index = 0; index < count; index++) seen[movers[index]] = stamp;
    let change = 0;
    for (let index = 0; index < count; index++) {
      const atom = movers[index];
      for (let at = PINS * atom, end = at + faninCounts[atom]; at < end; at++) change += this.delayChange(at, commit);
      for (let at = firstFanouts[atom]; at !== NONE; at = nextFanouts[at]) {
        if (seen[sinkOf(at)] !== stamp) change += this.delayChange(at, commit);
      }
    }
    return change;
  }

  /** The change in the wirelength term, likewise. */
  wireChange(movers: Int32Array, count: number, commit: boolean): number {
    const { netlist, placement, seen, lengths } = this;
    const stamp = ++this.stamp;
    let change = 0;
    for (let index = 0; index < count; index++) {
      const atom = movers[index];
      for (let pin = -1; pin < netlist.faninCounts[atom]; pin++) {
        const net = pin < 0 ? atom : netlist.fanins[PINS * atom + pin];
        if (netlist.fanoutCounts[net] > LARGE_NET) change += this.beyondBox(net, atom, commit);
        else if (seen[net] !== stamp) {
          seen[net] = stamp;
          const length = netLength(netlist, placement, net);
          change += length - lengths[net];
          if (commit) lengths[net] = length;
        }
      }
    }
    return change * this.wirePrice;
  }

  private delayChange(at: number, commit: boolean): number {
    const delay = this.model.delayOf(this.circuit, at);
    const old = this.delays[at];
    if (delay === old) return 0;
    if (commit) this.delays[at] = delay;
    const limit = this.maxDelays[at];
    return (
      this.weights[at] * (delay - old) + this.dampingPrice * (Math.max(0, delay - limit) - Math.max(0, old - limit))
    );
  }

  private measureBox(net: AtomId): void {
    const { firstFanouts, nextFanouts } = this.netlist;
    const { xs, ys } = this.placement;
    this.boxes.fill(xs[net], 4 * net, 4 * net + 2).fill(ys[net], 4 * net + 2, 4 * net + 4);
    for (let at = firstFanouts[net]; at !== NONE; at = nextFanouts[at]) this.beyondBox(net, sinkOf(at), true);
  }

  /** How far an atom lies outside a large net's box. */
  private beyondBox(net: AtomId, atom: AtomId, widen: boolean): number {
    const { boxes } = this;
    let distance = 0;
    for (let axis = 0, low = 4 * net; axis < 2; axis++, low += 2) {
      const position = axis === 0 ? this.placement.xs[atom] : this.placement.ys[atom];
      const side = position < boxes[low] ? low : position > boxes[low + 1] ? low + 1 : NONE;
      if (side === NONE) continue;
      distance += Math.abs(position - boxes[side]);
      if (widen) boxes[side] = position;
    }
    return distance;
  }
}
