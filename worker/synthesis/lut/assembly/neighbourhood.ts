// AssemblyScript.
import { Aig, FALSE, Literal, NONE, TRUE } from "../../../../shared/logic/aig/assembly/aig";
import { Ints, Vector, zeros } from "../../../../shared/util/assembly/ints";
import { EditableLuts, NetId, sinkOf } from "./editable-luts";

/** About three levels of LUTs. The search for two divisors at once is quadratic in their number. */
const MAX_ANCESTORS: i32 = 60;
export const MAX_DIVISORS: i32 = 128;
/** A control signal has thousands of sinks, and few of them are near. */
const MAX_FANOUTS: i32 = 32;
/** How far downstream a change may be hidden, in LUT levels and in LUTs. */
const OBSERVED_LEVELS: i32 = 2;
const MAX_OBSERVED: i32 = 16;

/** What lies around one LUT: the nets that it could read instead, and the LUTs that could hide a change in it. */
@unmanaged
export class Neighbourhood {
  /** Nets that do not depend on the LUT and might be early enough for it, nearest first. */
  readonly divisors: Vector = new Vector(MAX_DIVISORS);
  /** The LUT, then some of those downstream, in topological order. */
  private readonly observed: Vector = new Vector();
  private readonly saved: Vector = new Vector();
  private readonly stamps: Ints;
  private stamp: i32 = 0;

  /** `literals` holds each net's function in `aig`. */
  constructor(
    private readonly luts: EditableLuts,
    private readonly aig: Aig,
    private readonly literals: Ints,
  ) {
    this.stamps = zeros(luts.size);
  }

  collectDivisors(root: NetId): void {
    const luts = this.luts;
    const divisors = this.divisors;
    const stamps = this.stamps;
    const stamp = ++this.stamp;
    divisors.clear();
    for (let next = 0, net = root; divisors.length < MAX_ANCESTORS; net = divisors[next], next++) {
      for (let pin = 0; pin < luts.faninCounts[net]; pin++) this.reach(luts.fanin(net, pin));
      if (next === divisors.length) break;
    }
    const required = luts.required[root];
    for (let next = 0; next < divisors.length; next++) {
      let left = min(MAX_FANOUTS, MAX_DIVISORS - divisors.length);
      for (let pin = luts.firstPin[divisors[next]]; pin !== NONE && left > 0; pin = luts.nextPin[pin], left--) {
        const sink = sinkOf(pin);
        let at = luts.faninCounts[sink] - 1;
        while (at >= 0 && stamps[luts.fanin(sink, at)] === stamp) at--;
        if (at < 0 && sink !== root && luts.levels[sink] < required) this.reach(sink);
      }
    }
  }

  /** Builds the condition under which the LUT's value can be seen beyond its neighbourhood. */
  buildCare(root: NetId): Literal {
    const literals = this.literals;
    const observed = this.observed;
    this.collectObserved(root);
    if (observed.length === 1) return TRUE;
    let care = FALSE;
    this.saved.clear();
    for (let index = 0; index < observed.length; index++) {
      const net = observed[index];
      const before = literals[net];
      this.saved.push(before);
      literals[net] = index === 0 ? before ^ 1 : this.luts.build(this.aig, net, literals);
      if (this.isSeenOutside(net)) care = this.aig.or(care, this.aig.xor(before, literals[net]));
    }
    for (let index = 0; index < observed.length; index++) literals[observed[index]] = this.saved[index];
    return care;
  }

  /** After the LUT has changed where it is not seen: builds the new functions of the LUTs that hide the change. */
  rebuildHidden(): void {
    for (let index = 0; index < this.observed.length; index++) {
      const net = this.observed[index];
      if (!this.isSeenOutside(net)) this.literals[net] = this.luts.build(this.aig, net, this.literals);
    }
  }

  @inline private reach(net: NetId): void {
    if (this.stamps[net] === this.stamp) return;
    this.stamps[net] = this.stamp;
    this.divisors.push(net);
  }

  private collectObserved(root: NetId): void {
    const luts = this.luts;
    const observed = this.observed;
    const stamp = ++this.stamp;
    this.stamps[root] = stamp;
    observed.clear();
    observed.push(root);
    for (let level = 0, next = 0; level < OBSERVED_LEVELS; level++) {
      for (const end = observed.length; next < end; next++) {
        const net = observed[next];
        if (luts.isOutput[net] || observed.length + luts.fanouts[net] > MAX_OBSERVED) continue;
        for (let pin = luts.firstPin[net]; pin !== NONE; pin = luts.nextPin[pin]) {
          if (this.stamps[sinkOf(pin)] !== stamp) observed.push(sinkOf(pin));
          this.stamps[sinkOf(pin)] = stamp;
        }
      }
    }
    for (let index = 2; index < observed.length; index++) {
      const net = observed[index];
      let at = index;
      for (; at > 1 && luts.levels[observed[at - 1]] > luts.levels[net]; at--) observed[at] = observed[at - 1];
      observed[at] = net;
    }
  }

  private isSeenOutside(net: NetId): bool {
    const luts = this.luts;
    for (let pin = luts.firstPin[net]; pin !== NONE; pin = luts.nextPin[pin]) {
      if (this.stamps[sinkOf(pin)] !== this.stamp) return true;
    }
    return luts.isOutput[net] === 1;
  }
}
