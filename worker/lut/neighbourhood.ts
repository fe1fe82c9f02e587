import type { Aig } from "../../shared/aig/aig.js";
import { FALSE, type Literal, TRUE } from "../../shared/aig/literal.js";
import type { NetId } from "../../shared/netlist/lut-network.js";
import { buildLut } from "../../shared/netlist/to-aig.js";
import { IntVector } from "../../shared/util/int-vector.js";
import { type EditableLuts, NO_PIN, readerOf } from "./editable-luts.js";

/** About three levels of LUTs. The search for two divisors at once is quadratic in their number. */
const MAX_ANCESTORS = 60;
export const MAX_DIVISORS = 128;
/** A control signal has thousands of readers, and few of them are near. */
const MAX_READERS = 32;
/** How far downstream a change may be hidden, in LUT levels and in LUTs. */
const OBSERVED_LEVELS = 2;
const MAX_OBSERVED = 16;

/** What lies around one LUT: the nets that it could read instead, and the LUTs that could hide a change in it. */
export class Neighbourhood {
  /** Nets that do not depend on the LUT and might be early enough for it, nearest first. */
  readonly divisors: IntVector = new IntVector();
  /** The LUT, then some of those downstream, in topological order. */
  private readonly observed: IntVector = new IntVector();
  private readonly saved: IntVector = new IntVector();
  private readonly stamps: Int32Array;
  private stamp: number = 0;

  /** `literals` holds each net's function in `aig`. */
  constructor(
    private readonly luts: EditableLuts,
    private readonly aig: Aig,
    private readonly literals: Int32Array,
  ) {
    this.stamps = new Int32Array(luts.network.size);
  }

  collectDivisors(root: NetId): void {
    const { luts, divisors, stamps } = this;
    const { network, levels, firstPin, nextPin } = luts;
    const stamp = ++this.stamp;
    divisors.clear();
    for (let next = 0, net = root; divisors.length < MAX_ANCESTORS; net = divisors.data[next++]) {
      for (let pin = 0; pin < network.faninCounts[net]; pin++) this.reach(network.fanin(net, pin));
      if (next === divisors.length) break;
    }
    for (let next = 0; next < divisors.length; next++) {
      let left = Math.min(MAX_READERS, MAX_DIVISORS - divisors.length);
      for (let pin = firstPin[divisors.data[next]]; pin !== NO_PIN && left > 0; pin = nextPin[pin], left--) {
        const reader = readerOf(pin);
        if (stamps[reader] === stamp || reader === root || levels[reader] >= luts.required[root]) continue;
        let at = 0;
        while (at < network.faninCounts[reader] && stamps[network.fanin(reader, at)] === stamp) at++;
        if (at === network.faninCounts[reader]) this.reach(reader);
      }
    }
  }

  /** Builds the condition under which the LUT's value can be seen beyond its neighbourhood. */
  buildCare(root: NetId): Literal {
    const { aig, literals, observed, saved } = this;
    this.collectObserved(root);
    if (observed.length === 1) return TRUE;
    let care = FALSE;
    saved.clear();
    for (let index = 0; index < observed.length; index++) {
      const net = observed.data[index];
      const before = literals[net];
      saved.push(before);
      literals[net] = index === 0 ? before ^ 1 : buildLut(aig, this.luts.network, net, literals);
      if (this.isSeenOutside(net)) care = aig.or(care, aig.xor(before, literals[net]));
    }
    for (let index = 0; index < observed.length; index++) literals[observed.data[index]] = saved.data[index];
    return care;
  }

  /** After the LUT has changed where it is not seen: builds the new functions of the LUTs that hide the change. */
  rebuildHidden(): void {
    for (let index = 0; index < this.observed.length; index++) {
      const net = this.observed.data[index];
      if (!this.isSeenOutside(net)) this.literals[net] = buildLut(this.aig, this.luts.network, net, this.literals);
    }
  }

  private reach(net: NetId): void {
    if (this.stamps[net] === this.stamp) return;
    this.stamps[net] = this.stamp;
    this.divisors.push(net);
  }

  private collectObserved(root: NetId): void {
    const { luts, observed, stamps } = this;
    const stamp = ++this.stamp;
    stamps[root] = stamp;
    observed.clear();
    observed.push(root);
    for (let level = 0, next = 0; level < OBSERVED_LEVELS; level++) {
      for (const end = observed.length; next < end; next++) {
        const net = observed.data[next];
        if (luts.isOutput[net] || observed.length + luts.fanouts[net] > MAX_OBSERVED) continue;
        for (let pin = luts.firstPin[net]; pin !== NO_PIN; pin = luts.nextPin[pin]) {
          if (stamps[readerOf(pin)] !== stamp) observed.push(readerOf(pin));
          stamps[readerOf(pin)] = stamp;
        }
      }
    }
    const { data } = observed;
    for (let index = 2; index < observed.length; index++) {
      const net = data[index];
      let at = index;
      for (; luts.levels[data[at - 1]] > luts.levels[net]; at--) data[at] = data[at - 1];
      data[at] = net;
    }
  }

  private isSeenOutside(net: NetId): boolean {
    const { luts } = this;
    for (let pin = luts.firstPin[net]; pin !== NO_PIN; pin = luts.nextPin[pin]) {
      if (this.stamps[readerOf(pin)] !== this.stamp) return true;
    }
    return luts.isOutput[net] === 1;
  }
}
