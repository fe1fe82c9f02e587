import type { Arch } from "../../shared/device/arch.js";
import { endsPaths, NONE, PINS } from "../../shared/netlist/atoms/atom.js";
import { combinationalOrder } from "../../shared/netlist/atoms/traverse.js";
import type { AnalyserFactory, Timing, TimingAnalyser } from "../../shared/timing/analyser.js";
import { connectionDelay, detourOf } from "../../shared/timing/delays.js";
import type { Blocks } from "./pack/blocks.js";

/** A path this many time constants short of the worst carries no flow. */
const CUT_OFF = 8;
/** Flows below this are not worth following further. */
const TRICKLE = 1e-7;

/**
 * Times the links between blocks, and says what a picosecond on each is worth.
 *
 * The worths are the Lagrange multipliers of the period: a unit of flow that enters at the late end points and runs
 * back along the late fanins. Averaged over analyses, it settles on the paths that keep becoming critical, and a link
 * that many such paths share outweighs one that serves a single path.
 */
export class LinkTiming {
  /** By link: its delay beyond what it would have inside a cluster. The caller sets these before `analyse`. */
  readonly detours: Float32Array;
  /** By link: the share of the period's change that follows from a change in its delay. */
  readonly flows: Float32Array;
  /** The detour of a link that takes one wire. */
  readonly shortestDetour: number;
  private lessons: number = 0;
  private readonly analyser: TimingAnalyser;
  private readonly delays: Float32Array;
  private readonly baseDelays: Float32Array;
  /** End points first, then what paths run through, each before its fanins. */
  private readonly backwards: Int32Array;
  private readonly endCount: number;
  private readonly atomFlows: Float64Array;
  private readonly linkOf: Int32Array;
  private readonly shares: Float64Array = new Float64Array(PINS);

  constructor(
    private readonly blocks: Blocks,
    arch: Arch,
    analyserFor: AnalyserFactory,
  ) {
    const { netlist, linkConnections } = blocks;
    this.analyser = analyserFor(netlist, arch);
    this.delays = new Float32Array(PINS * netlist.size);

    const ends: number[] = [];
    for (let atom = 0; atom < netlist.size; atom++) {
      if (endsPaths(netlist.kinds[atom])) ends.push(atom);
      for (let pin = 0; pin < netlist.faninCounts[atom]; pin++) {
        this.delays[PINS * atom + pin] = connectionDelay(netlist, arch, PINS * atom + pin, 0, 0);
      }
    }
    const { wire, connectionBlock, crossbar, feedback } = arch.delays;
    this.shortestDetour = wire + connectionBlock + crossbar - feedback;
    const nextDoor = detourOf(arch, 1, 0);
    this.baseDelays = Float32Array.from(linkConnections, (c) => connectionDelay(netlist, arch, c, 1, 0) - nextDoor);
    this.endCount = ends.length;
    this.backwards = Int32Array.from([...ends, ...combinationalOrder(netlist).reverse()]);
    this.linkOf = new Int32Array(PINS * netlist.size).fill(NONE);
    for (const [link, connection] of linkConnections.entries()) this.linkOf[connection] = link;
    this.detours = new Float32Array(linkConnections.length);
    this.flows = new Float32Array(linkConnections.length);
    this.atomFlows = new Float64Array(netlist.size);
  }

  analyse(): Timing {
    const { delays, baseDelays, detours } = this;
    const { linkConnections } = this.blocks;
    for (let link = 0; link < detours.length; link++) delays[linkConnections[link]] = baseDelays[link] + detours[link];
    return this.analyser.analyse(delays);
  }

  /** Moves `flows` a step towards the flow of this analysis. A path `softness` ps early gets 1/e. */
  learn({ slacks }: Timing, softness: number, leastRate: number): void {
    // The first analyses are averaged evenly, so that the flow sums to 1 from the start.
    const rate = Math.max(leastRate, 1 / ++this.lessons);
    const { backwards, atomFlows, flows, shares, linkOf } = this;
    const { fanins, faninCounts } = this.blocks.netlist;
    for (let link = 0; link < flows.length; link++) flows[link] *= 1 - rate;
    atomFlows.fill(0);
    let total = 0;
    for (let index = 0; index < this.endCount; index++) {
      total += decay(this.leastSlack(backwards[index], slacks) / softness);
    }
    for (let index = 0; total > 0 && index < backwards.length; index++) {
      const atom = backwards[index];
      if (index >= this.endCount && atomFlows[atom] < TRICKLE) continue;
      const least = this.leastSlack(atom, slacks);
      const flow = index < this.endCount ? decay(least / softness) / total : atomFlows[atom];
      if (flow === 0 || least === Infinity) continue;
      const first = PINS * atom;
      let sum = 0;
      for (let pin = 0; pin < faninCounts[atom]; pin++) {
        shares[pin] = decay((slacks[first + pin] - least) / softness);
        sum += shares[pin];
      }
      for (let pin = 0; pin < faninCounts[atom]; pin++) {
        const share = (flow * shares[pin]) / sum;
        atomFlows[fanins[first + pin]] += share;
        if (linkOf[first + pin] !== NONE) flows[linkOf[first + pin]] += rate * share;
      }
    }
  }

  private leastSlack(atom: number, slacks: Float32Array): number {
    let least = Infinity;
    for (let pin = 0; pin < this.blocks.netlist.faninCounts[atom]; pin++)
      least = Math.min(least, slacks[PINS * atom + pin]);
    return least;
  }
}

/** Close to e^(−t), but exactly 0 from the cut-off on. */
function decay(t: number): number {
  if (!(t < CUT_OFF)) return 0;
  const left = 1 - t / CUT_OFF;
  const squared = left * left;
  const fourth = squared * squared;
  return fourth * fourth;
}
