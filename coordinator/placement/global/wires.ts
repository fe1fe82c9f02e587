import type { Blocks } from "../pack/blocks.js";
import type { Regions } from "../regions.js";
import type { Bodies } from "./bodies.js";

/** Links that pull less than this, against a net's pull of 1, are left out. */
const NEGLIGIBLE_PULL = 0.005;
/** A pin's share of its net's curvature is about this over the root of the pin count. Less makes steps overshoot. */
const PIN_STIFFNESS = 1.5;
/** How hard an element is drawn to the centre of its region, against a net's pull of 1. */
const REGION_PULL = 0.1;

/** A smooth stand-in for the links' delay, and the curvature of that and of the nets' spans. */
export class WireModel {
  /** Each block's share of the curvature of its nets, at a smoothing of 1. */
  private readonly stiffness: Float32Array;

  constructor(private readonly blocks: Blocks) {
    const { starts, items } = blocks.netBlocks;
    this.stiffness = new Float32Array(blocks.count);
    for (let net = 0; net < blocks.netCount; net++) {
      const pins = starts[net + 1] - starts[net];
      for (let at = starts[net]; at < starts[net + 1]; at++)
        this.stiffness[items[at]] += PIN_STIFFNESS / Math.sqrt(pins);
    }
  }

  /** Adds them to the bodies. Distances below `smoothing` tiles pull like springs, longer ones evenly. */
  addForces(bodies: Bodies, smoothing: number, linkPulls: Float32Array): void {
    const { xs, ys, slopeXs, slopeYs, curvatures } = bodies;
    const { linkEnds, count } = this.blocks;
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
