/**
 * Electrostatic global placement of the flat netlist (Lu et al., ePlace, TODAES 2015).
 * Unlike the paper it follows a fixed schedule with a step for each body from its curvature, which needs no line
 * search and so tolerates timing weights that keep changing; and pads move too, along the ring.
 */

import type { Steps } from "../../steps.js";
import { inflate } from "../congestion.js";
import { between, type Problem } from "../problem.js";
import type { Regions } from "../regions.js";
import { addPushes, type Bodies, sharedBodies } from "./bodies.js";
import { binArea } from "./density.js";
import { MacroForces } from "./macros.js";
import { NetSpans } from "./nets.js";
import { movePads } from "./pads.js";
import type { ThreadPool } from "./thread-pool.js";
import { gatherRegions, WireModel } from "./wires.js";

export interface GlobalOptions {
  iterations: number;
  /** The share of a cluster's elements that packing can be expected to use. */
  fill: number;
  regions?: Regions;
  pool: ThreadPool;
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

/** More overshoots when the timing weights change. */
const MOMENTUM = 0.9;
/** The push on an element at the start, times the floor's side: weak enough to let the netlist unfold from a point. */
const FIRST_PUSH = 0.1;
/** The push at the end. It leaves a little overlap, which is what draws a cluster's elements together. */
const LAST_PUSH = 4;
/** Wires are smoothed over this share of the floor's side at first, and over this many tiles at the end. */
const FIRST_SMOOTHING = 0.3;
const LAST_SMOOTHING = 0.3;
/** The blocks start in this share of the floor's width and height. */
const FIRST_SPREAD = 0.2;
/** Iterations between updates of the pads and of the timing weights. */
const UPDATE_INTERVAL = 4;
/** The progress by which the netlist has begun to spread. Before it, neither timing nor the nearest side means much. */
const UNFOLDED = 0.25;
/** One percent of period is worth this many percent of wirelength. More bought almost no speed. */
const TIMING_WEIGHT = 4;
/** The slack, as a share of the period, at which a path's weight falls to 1/e. */
const SOFTNESS = 0.035;
/** The weights remember about ten analyses. */
const LEARNING_RATE = 0.1;
/** How often crowded places are given more room, and the progress from which spreading then runs again. */
const INFLATIONS = 3;
const RESPREAD_FROM = 0.7;

/** On a floor that is this many times too large, the density's bins still are as fine as on a full one. */
const SPARSEST_RESOLVED = 6;

class GlobalPlacer {
  readonly linkPulls: Float32Array;
  readonly bodies: Bodies;
  private readonly speedXs: Float32Array;
  private readonly speedYs: Float32Array;
  private readonly dials: Float64Array = new Float64Array(new SharedArrayBuffer(2 * 8));
  private readonly nets: NetSpans;
  private readonly wires: WireModel;
  private readonly macros: MacroForces;
  /** In tiles, of an element that is not fractured. */
  private readonly elementArea: number;
  /** In tiles. */
  private emptyArea: number = 0;

  constructor(
    private readonly problem: Problem,
    private readonly options: GlobalOptions,
  ) {
    const { arch, blocks, floor, random } = problem;
    const area = blocks.areas.reduce((sum, share) => sum + share, 0);
    this.nets = new NetSpans(blocks.netBlocks);
    this.wires = new WireModel(blocks);
    this.linkPulls = new Float32Array(blocks.linkConnections.length);
    this.elementArea = Math.min(1 / (options.fill * arch.clusterElements), floor.tiles / (area + 1));
    // Hard blocks can ask for a floor that the logic fills little of. On a chip's few tiles, finer bins only place worse.
    const sparseness =
      floor.map.isUniform || arch.package
        ? 1
        : Math.min(SPARSEST_RESOLVED, floor.tiles / (this.elementArea * (area + 1)));
    const elements = (blocks.elementCount + 1) * Math.max(1, sparseness / 1.5);
    const fillerArea = Math.max(this.elementArea, binArea(floor, elements) / 2);
    const fillers = Math.ceil((floor.tiles - this.elementArea * area) / fillerArea);
    const column = (): Float32Array => new Float32Array(blocks.count + fillers);
    const scatter = (tiles: number): Float32Array =>
      column().map(
        (_, body) => 0.5 + tiles * (0.5 + (random.fraction() - 0.5) * (body < blocks.count ? FIRST_SPREAD : 1)),
      );
    this.bodies = sharedBodies(blocks.count + fillers);
    this.bodies.xs.set(scatter(floor.columns));
    this.bodies.ys.set(scatter(floor.rows));
    this.bodies.isHeld.fill(1, blocks.firstPad, blocks.count);
    this.macros = new MacroForces(problem, this.bodies);
    this.speedXs = column();
    this.speedYs = column();
    this.shareArea();
    const { columns, rows, tiles } = floor;
    const { bodies, dials } = this;
    options.pool.assemble({ bodies, dials, elements, netBlocks: blocks.netBlocks, floor: { columns, rows, tiles } });
  }

  *spread(from: number): Steps<void> {
    const { iterations } = this.options;
    for (let iteration = Math.round(from * iterations); iteration < iterations; iteration++) {
      const progress = iteration / (iterations - 1);
      this.macros.advanceTo(progress);
      const isUpdate = iteration % UPDATE_INTERVAL === 0;
      if (isUpdate) {
        movePads(this.problem, this.bodies, this.linkPulls, progress < UNFOLDED);
        yield progress;
      }
      this.step(progress, isUpdate && progress >= UNFOLDED);
    }
  }

  /** Gives empty space to the elements in crowded places. Returns whether they must be spread again. */
  relieveCongestion(): boolean {
    const grew = inflate(this.problem, this.bodies.xs, this.bodies.ys, this.emptyArea / this.elementArea);
    if (grew) this.shareArea();
    return grew;
  }

  private shareArea(): void {
    const { blocks, floor, sizes } = this.problem;
    const { areas } = this.bodies;
    areas.set(sizes.map((size, element) => size * blocks.areas[element] * this.elementArea));
    const taken = sizes.reduce((sum, size, element) => sum + size * blocks.areas[element], 0);
    this.emptyArea = Math.max(0, floor.tiles - this.elementArea * taken);
    areas.fill(this.emptyArea / (areas.length - blocks.count), blocks.count);
  }

  private step(progress: number, reweigh: boolean): void {
    const { bodies } = this;
    const { floor } = this.problem;
    const side = Math.sqrt(floor.tiles);
    const smoothing = between(FIRST_SMOOTHING * side, LAST_SMOOTHING, progress);
    const { pool, regions } = this.options;
    const push = between(FIRST_PUSH / side, LAST_PUSH, progress);
    this.dials.set([smoothing, push / this.elementArea]);
    pool.startStep();
    if (reweigh) this.weighLinks();
    bodies.curvatures.fill(0);
    pool.finishStep();
    this.wires.addForces(bodies, smoothing, this.linkPulls);
    if (regions) gatherRegions(bodies, smoothing, regions);
    addPushes(bodies);
    this.macros.addForces(push);
    this.descend(bodies.xs, bodies.slopeXs, this.speedXs, floor.columns);
    this.descend(bodies.ys, bodies.slopeYs, this.speedYs, floor.rows);
    this.macros.tieChains();
  }

  /** One step of Nesterov's method along one axis. */
  private descend(places: Float32Array, slopes: Float32Array, speeds: Float32Array, tiles: number): void {
    const { isHeld, curvatures } = this.bodies;
    for (let body = 0; body < places.length; body++) {
      if (isHeld[body] === 1 || curvatures[body] === 0) continue;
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

  /** Times the placement with delays that rise smoothly with distance, and weighs the links by the result. */
  private weighLinks(): void {
    const { arch, blocks, timing } = this.problem;
    const { xs, ys } = this.bodies;
    const { linkPulls } = this;
    const perTile = arch.delays.wire / arch.wireLength;
    const toLeave = timing.shortestDetour - perTile;
    for (let link = 0; link < linkPulls.length; link++) {
      const a = blocks.linkEnds[2 * link];
      const b = blocks.linkEnds[2 * link + 1];
      const distance = Math.abs(xs[a] - xs[b]) + Math.abs(ys[a] - ys[b]);
      // Blocks on one spot share a cluster about half the time, and two tiles apart never.
      timing.detours[link] = toLeave * Math.min(1, 0.5 + distance / 4) + perTile * distance;
    }
    const analysis = timing.analyse();
    if (analysis.period <= 0) return;
    timing.learn(analysis, SOFTNESS * analysis.period, LEARNING_RATE);
    const weight = TIMING_WEIGHT * (arch.routes?.timingShare ?? 1);
    const tilesPerPs = (weight * (this.nets.lengthAlong(xs) + this.nets.lengthAlong(ys))) / analysis.period;
    for (let link = 0; link < linkPulls.length; link++) linkPulls[link] = tilesPerPs * perTile * timing.flows[link];
  }
}

export function* placeGlobally(problem: Problem, options: GlobalOptions): Steps<GlobalPlacement> {
  const placer = new GlobalPlacer(problem, options);
  yield* placer.spread(0);
  for (let round = 0; round < INFLATIONS && placer.relieveCongestion(); round++) yield* placer.spread(RESPREAD_FROM);
  const { bodies, linkPulls } = placer;
  return { xs: bodies.xs, ys: bodies.ys, padSites: movePads(problem, bodies, linkPulls, false), linkPulls };
}
