/**
 * Electrostatic global placement of the flat netlist (Lu et al., ePlace, TODAES 2015).
 * Unlike the paper it follows a fixed schedule with a step for each body from its curvature, which needs no line
 * search and so tolerates timing weights that keep changing; and pads move too, along the ring.
 */
import { legalisePads } from "../legalise.js";
import type { Problem, Steps } from "../problem.js";
import { tune } from "../tune.js";
import { type Bodies, DensityField } from "./density.js";
import { WireModel } from "./wires.js";

export interface GlobalOptions {
  iterations: number;
  /** The share of a cluster's elements that packing can be expected to use. */
  fill: number;
}

export interface GlobalPlacement {
  /** By block. */
  xs: Float32Array;
  ys: Float32Array;
  /** By pad: its site on the ring. */
  padSites: Int32Array;
  /** By link: its timing weight, against a weight of 1 for each net's length. */
  linkPulls: Float32Array;
}

const MOMENTUM = tune("MOM", 0.9);
/** The push on an element at the start, times the floor's side: weak enough to let the netlist unfold from a point. */
const FIRST_PUSH = tune("P0", 0.02);
/** The push at the end, which leaves about a tenth of the area overlapping. */
const LAST_PUSH = tune("P1", 4);
/** Wires are smoothed over this share of the floor's side at first, and over this many tiles at the end. */
const FIRST_SMOOTHING = tune("S0", 0.3);
const LAST_SMOOTHING = tune("S1", 0.4);
/** Iterations between updates of the pads and of the timing weights. */
const UPDATE_INTERVAL = tune("UI", 4);
/** Timing means nothing until the netlist has begun to spread. */
const TIMING_FROM = tune("TF", 0.2);
/** One percent of period is worth this many percent of wirelength. */
const TIMING_WEIGHT = tune("GA", 1);
/** The slack, as a share of the period, at which a path's weight falls to 1/e. */
const SOFTNESS = tune("GS", 0.03);
const LEARNING_RATE = tune("GR", 0.1);
/** Until here the blocks huddle in the middle, so a pad goes by their direction and not to the nearest side. */
const PADS_BY_DIRECTION_UNTIL = tune("PD", 0.6);

function between(first: number, last: number, progress: number): number {
  return first * (last / first) ** progress;
}

class GlobalPlacer {
  readonly linkPulls: Float32Array;
  padSites: Int32Array = new Int32Array(0);
  readonly bodies: Bodies;
  private readonly speedXs: Float32Array;
  private readonly speedYs: Float32Array;
  private readonly field: DensityField;
  private readonly wires: WireModel;
  private readonly elementArea: number;

  constructor(
    private readonly problem: Problem,
    fill: number,
  ) {
    const { arch, blocks, floor, random } = problem;
    this.field = new DensityField(floor, blocks.elementCount + 1);
    this.wires = new WireModel(blocks);
    this.linkPulls = new Float32Array(blocks.linkConnections.length);
    this.elementArea = Math.min(1 / (fill * arch.clusterElements), floor.tiles / (blocks.elementCount + 1));
    const empty = floor.tiles - this.elementArea * blocks.elementCount;
    const fillers = Math.ceil(empty / Math.max(this.elementArea, this.field.binArea / 2));
    const column = (): Float32Array => new Float32Array(blocks.count + fillers);
    const areas = column()
      .fill(this.elementArea, 0, blocks.elementCount)
      .fill(empty / fillers, blocks.count);
    const scatter = (tiles: number): Float32Array =>
      column().map((_, body) => 0.5 + tiles * (0.5 + (random.fraction() - 0.5) * (body < blocks.count ? 0.2 : 1)));
    const [xs, ys] = [scatter(floor.columns), scatter(floor.rows)];
    this.bodies = { xs, ys, areas, slopeXs: column(), slopeYs: column(), curvatures: column() };
    this.speedXs = column();
    this.speedYs = column();
  }

  step(progress: number): void {
    const { bodies } = this;
    const { floor } = this.problem;
    const side = Math.sqrt(floor.tiles);
    bodies.slopeXs.fill(0);
    bodies.slopeYs.fill(0);
    bodies.curvatures.fill(0);
    this.wires.addForces(bodies, between(FIRST_SMOOTHING * side, LAST_SMOOTHING, progress), this.linkPulls);
    this.field.addForces(bodies, between(FIRST_PUSH / side, LAST_PUSH, progress) / this.elementArea);
    this.descend(bodies.xs, bodies.slopeXs, this.speedXs, floor.columns);
    this.descend(bodies.ys, bodies.slopeYs, this.speedYs, floor.rows);
  }

  /** One step of Nesterov's method along one axis. */
  private descend(places: Float32Array, slopes: Float32Array, speeds: Float32Array, tiles: number): void {
    const { areas, curvatures } = this.bodies;
    for (let body = 0; body < places.length; body++) {
      if (areas[body] === 0) continue;
      const step = -slopes[body] / curvatures[body];
      speeds[body] = MOMENTUM * speeds[body] + step;
      const place = places[body] + MOMENTUM * speeds[body] + step;
      if (place >= 0.5 && place <= tiles + 0.5) {
        places[body] = place;
      } else {
        places[body] = place < 0.5 ? 0.5 : tiles + 0.5;
        speeds[body] = 0;
      }
    }
  }

  /** Sends each pad to the ring beside the blocks that it is linked to. */
  movePads(progress: number): void {
    const { arch, blocks, floor } = this.problem;
    const { xs, ys } = this.bodies;
    const { starts, items } = blocks.blockLinks;
    const middleX = (floor.columns + 1) / 2;
    const middleY = (floor.rows + 1) / 2;
    const wanted = new Float64Array(blocks.padCount);
    for (let pad = blocks.elementCount; pad < blocks.count; pad++) {
      // A pad's own place counts a little, so that two pads joined only to each other meet and do not trade places.
      let total =
        starts[pad] === starts[pad + 1] || blocks.across(items[starts[pad]], pad) >= blocks.elementCount ? 1 : 0;
      let x = total * (xs[pad] - middleX);
      let y = total * (ys[pad] - middleY);
      for (let at = starts[pad]; at < starts[pad + 1]; at++) {
        const other = blocks.across(items[at], pad);
        const weight = 1 + this.linkPulls[items[at]];
        x += weight * (xs[other] - middleX);
        y += weight * (ys[other] - middleY);
        total += weight;
      }
      const byDirection = Math.max(Math.abs(x) / middleX, Math.abs(y) / middleY, 1e-9);
      const divisor = progress < PADS_BY_DIRECTION_UNTIL ? byDirection : total;
      wanted[pad - blocks.elementCount] = floor.nearestOnRing(middleX + x / divisor, middleY + y / divisor);
    }
    this.padSites = legalisePads(floor, wanted, arch.padsPerTile);
    for (const [index, site] of this.padSites.entries()) {
      const tile = Math.floor(site / arch.padsPerTile);
      xs[blocks.elementCount + index] = floor.ringXs[tile];
      ys[blocks.elementCount + index] = floor.ringYs[tile];
    }
  }

  /** Times the placement with delays that rise smoothly with distance, and weighs the links by the result. */
  weighLinks(): void {
    const { arch, blocks, timing } = this.problem;
    const { xs, ys } = this.bodies;
    const { wire, connectionBlock, crossbar, feedback } = arch.delays;
    const perTile = wire / arch.wireLength;
    const toLeave = wire - perTile + connectionBlock + crossbar - feedback;
    for (let link = 0; link < this.linkPulls.length; link++) {
      const a = blocks.linkEnds[2 * link];
      const b = blocks.linkEnds[2 * link + 1];
      const distance = Math.abs(xs[a] - xs[b]) + Math.abs(ys[a] - ys[b]);
      timing.detours[link] = toLeave * Math.min(1, 0.5 + distance / 4) + perTile * distance;
    }
    const analysis = timing.analyse();
    if (analysis.period <= 0) return;
    timing.learn(analysis, SOFTNESS * analysis.period, LEARNING_RATE);
    const tilesPerPs = (TIMING_WEIGHT * this.wirelength()) / analysis.period;
    for (let link = 0; link < this.linkPulls.length; link++)
      this.linkPulls[link] = tilesPerPs * perTile * timing.flows[link];
    if (process.env.TRACE === "2") console.error("gp", Math.round(this.wirelength()), Math.round(analysis.period));
  }

  wirelength(): number {
    const { starts, items } = this.problem.blocks.netBlocks;
    let total = 0;
    for (const places of [this.bodies.xs, this.bodies.ys]) {
      for (let net = 0; net + 1 < starts.length; net++) {
        let low = Infinity;
        let high = -Infinity;
        for (let at = starts[net]; at < starts[net + 1]; at++) {
          low = Math.min(low, places[items[at]]);
          high = Math.max(high, places[items[at]]);
        }
        total += high - low;
      }
    }
    return total;
  }
}

export function* placeGlobally(problem: Problem, { iterations, fill }: GlobalOptions): Steps<GlobalPlacement> {
  const placer = new GlobalPlacer(problem, fill);
  for (let iteration = 0; iteration < iterations; iteration++) {
    const progress = iteration / (iterations - 1);
    if (iteration % UPDATE_INTERVAL === 0) {
      placer.movePads(progress);
      if (progress >= TIMING_FROM) placer.weighLinks();
      yield progress;
    }
    placer.step(progress);
  }
  placer.movePads(1);
  if (process.env.TRACE) console.error("gp", Math.round(placer.wirelength()), process.cpuUsage().user / 1e6);
  return { xs: placer.bodies.xs, ys: placer.bodies.ys, padSites: placer.padSites, linkPulls: placer.linkPulls };
}
