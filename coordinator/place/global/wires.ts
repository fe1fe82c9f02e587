import type { Blocks } from "../../pack/blocks.js";
import type { Regions } from "../regions.js";
import type { Bodies } from "./density.js";

/** Links that pull less than this, against a net's pull of 1, are left out. */
const NEGLIGIBLE_PULL = 0.005;
/** A pin's share of its net's curvature is about this over the root of the pin count. Less makes steps overshoot. */
const PIN_STIFFNESS = 1.5;
/** How hard an element is drawn to the centre of its region, against a net's pull of 1. */
const REGION_PULL = 0.1;

/** A smooth stand-in for wirelength and delay, whose slopes draw connected blocks together. */
export class WireModel {
  /** Each block's share of the curvature of its nets, at a smoothing of 1. */
  private readonly stiffness: Float32Array;
  private readonly span: Float64Array = new Float64Array(2);
  private readonly lowShares: Float32Array;
  private readonly highShares: Float32Array;

  constructor(private readonly blocks: Blocks) {
    const { starts, items } = blocks.netBlocks;
    this.stiffness = new Float32Array(blocks.count);
    let largest = 0;
    for (let net = 0; net < blocks.netCount; net++) {
      const pins = starts[net + 1] - starts[net];
      largest = Math.max(largest, pins);
      for (let at = starts[net]; at < starts[net + 1]; at++)
        this.stiffness[items[at]] += PIN_STIFFNESS / Math.sqrt(pins);
    }
    this.lowShares = new Float32Array(largest);
    this.highShares = new Float32Array(largest);
  }

  /** Adds the pull of the nets and links. Distances below `smoothing` tiles pull like springs, longer ones evenly. */
  addForces(bodies: Bodies, smoothing: number, linkPulls: Float32Array): void {
    const { xs, ys, slopeXs, slopeYs, curvatures } = bodies;
    const { linkEnds, count } = this.blocks;
    this.pullAlong(xs, slopeXs, smoothing);
    this.pullAlong(ys, slopeYs, smoothing);
    for (let block = 0; block < count; block++) curvatures[block] += this.stiffness[block] / smoothing;
    for (let link = 0; link < linkPulls.length; link++) {
      const pull = linkPulls[link];
      if (pull < NEGLIGIBLE_PULL) continue;
      const a = linkEnds[2 * link];
      const b = linkEnds[2 * link + 1];
      const dx = xs[a] - xs[b];
      const dy = ys[a] - ys[b];
      const pullX = (pull * dx) / (Math.abs(dx) + smoothing);
      const pullY = (pull * dy) / (Math.abs(dy) + smoothing);
      slopeXs[a] += pullX;
      slopeXs[b] -= pullX;
      slopeYs[a] += pullY;
      slopeYs[b] -= pullY;
      curvatures[a] += (2 * pull) / smoothing;
      curvatures[b] += (2 * pull) / smoothing;
    }
  }

  /** The nets' spans along one axis, summed. */
  lengthAlong(places: Float32Array): number {
    let total = 0;
    for (let net = 0; net < this.blocks.netCount; net++) {
      this.findSpan(net, places);
      total += this.span[1] - this.span[0];
    }
    return total;
  }

  private findSpan(net: number, places: Float32Array): void {
    const { starts, items } = this.blocks.netBlocks;
    let low = places[items[starts[net]]];
    let high = low;
    for (let at = starts[net] + 1; at < starts[net + 1]; at++) {
      const place = places[items[at]];
      // Written without branches, which would be mispredicted half the time.
      low = 0.5 * (low + place - Math.abs(low - place));
      high = 0.5 * (high + place + Math.abs(high - place));
    }
    this.span[0] = low;
    this.span[1] = high;
  }

  /** Each end of a net's span pulls inwards by 1, shared among the pins near it: log-sum-exp with a cheaper kernel. */
  private pullAlong(places: Float32Array, slopes: Float32Array, smoothing: number): void {
    const { starts, items } = this.blocks.netBlocks;
    const { lowShares, highShares } = this;
    const scale = 1 / (4 * smoothing);
    for (let net = 0; net < this.blocks.netCount; net++) {
      const start = starts[net];
      const pins = starts[net + 1] - start;
      this.findSpan(net, places);
      const low = this.span[0];
      const high = this.span[1];
      let lowSum = 0;
      let highSum = 0;
      for (let pin = 0; pin < pins; pin++) {
        const place = places[items[start + pin]];
        const nearLow = decay((place - low) * scale);
        const nearHigh = decay((high - place) * scale);
        lowShares[pin] = nearLow;
        highShares[pin] = nearHigh;
        lowSum += nearLow;
        highSum += nearHigh;
      }
      const perLow = 1 / lowSum;
      const perHigh = 1 / highSum;
      for (let pin = 0; pin < pins; pin++) {
        slopes[items[start + pin]] += highShares[pin] * perHigh - lowShares[pin] * perLow;
      }
    }
  }
}

/** In proportion to max(0, 1 − t)⁴, which is close to e^(−4t). */
function decay(t: number): number {
  const left = 1 - t + Math.abs(1 - t);
  const squared = left * left;
  return squared * squared;
}

/** Draws each element towards the centre of its region. */
export function gatherRegions(bodies: Bodies, smoothing: number, { count, labels }: Regions): void {
  const members = new Int32Array(count);
  for (const label of labels) members[label]++;
  for (const [places, slopes] of [
    [bodies.xs, bodies.slopeXs],
    [bodies.ys, bodies.slopeYs],
  ]) {
    const centres = new Float64Array(count);
    for (let element = 0; element < labels.length; element++) centres[labels[element]] += places[element];
    for (let element = 0; element < labels.length; element++) {
      const away = places[element] - centres[labels[element]] / members[labels[element]];
      slopes[element] += (REGION_PULL * away) / (Math.abs(away) + smoothing);
      bodies.curvatures[element] += REGION_PULL / (2 * smoothing);
    }
  }
}
