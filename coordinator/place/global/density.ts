import type { Floor } from "../floor.js";
import { PoissonSolver } from "./poisson.js";

/** Points that the global placer moves: the blocks, and after them fillers that stand for the empty space. */
export interface Bodies {
  xs: Float32Array;
  ys: Float32Array;
  /** In tiles; 0 for pads. */
  areas: Float32Array;
  /** The cost's slope at each body, and a bound on its curvature, which sets the body's step. */
  slopeXs: Float32Array;
  slopeYs: Float32Array;
  curvatures: Float32Array;
}

/** Fewer make the field noisy, and more leave clumps for the packer to untangle. */
const ELEMENTS_PER_BIN = 3;
const MOST_BINS_A_SIDE = 512;

function binsAlong(tiles: number, binSide: number): number {
  return Math.min(MOST_BINS_A_SIDE, 2 ** Math.max(1, Math.round(Math.log2(tiles / binSide))));
}

/** Treats area as electric charge, so that crowded bodies repel one another across the whole floor. */
export class DensityField {
  readonly binArea: number;
  private readonly columns: number;
  private readonly rows: number;
  private readonly binWidth: number;
  private readonly binHeight: number;
  private readonly solver: PoissonSolver;
  private readonly densities: Float64Array;
  private readonly potentials: Float64Array;
  /** The potential's slope at each bin's centre, x then y. */
  private readonly slopes: Float32Array;

  constructor(floor: Floor, elements: number) {
    const binSide = Math.sqrt((floor.tiles * ELEMENTS_PER_BIN) / elements);
    this.columns = binsAlong(floor.columns, binSide);
    this.rows = binsAlong(floor.rows, binSide);
    this.binWidth = floor.columns / this.columns;
    this.binHeight = floor.rows / this.rows;
    this.binArea = this.binWidth * this.binHeight;
    this.solver = new PoissonSolver(this.columns, this.rows, this.binWidth, this.binHeight);
    this.densities = new Float64Array(this.columns * this.rows);
    this.potentials = new Float64Array(this.columns * this.rows);
    this.slopes = new Float32Array(2 * this.columns * this.rows);
  }

  /** Adds the field's push, scaled by `strength`, to the bodies' slopes and curvatures. */
  addForces(bodies: Bodies, strength: number): void {
    const { xs, ys, areas, slopeXs, slopeYs, curvatures } = bodies;
    const { columns, slopes, densities } = this;
    this.deposit(bodies);
    this.potentials.set(densities);
    this.solver.solve(this.potentials);
    this.differentiate();
    for (let body = 0; body < xs.length; body++) {
      const x = this.binX(xs[body]);
      const y = this.binY(ys[body]);
      const right = x - (x | 0);
      const up = y - (y | 0);
      const bin = (y | 0) * columns + (x | 0);
      const low = 2 * bin;
      const high = low + 2 * columns;
      const charge = strength * areas[body];
      const a = (1 - right) * (1 - up);
      const b = right * (1 - up);
      const c = (1 - right) * up;
      const d = right * up;
      slopeXs[body] += charge * (a * slopes[low] + b * slopes[low + 2] + c * slopes[high] + d * slopes[high + 2]);
      slopeYs[body] +=
        charge * (a * slopes[low + 1] + b * slopes[low + 3] + c * slopes[high + 1] + d * slopes[high + 3]);
      const density =
        a * densities[bin] + b * densities[bin + 1] + c * densities[bin + columns] + d * densities[bin + columns + 1];
      curvatures[body] += charge * Math.max(1, density);
    }
  }

  /** A position counted in bins from the first bin's centre, kept short of the last bin's. */
  private binX(x: number): number {
    return Math.max(0, Math.min(this.columns - 1.001, (x - 0.5) / this.binWidth - 0.5));
  }

  private binY(y: number): number {
    return Math.max(0, Math.min(this.rows - 1.001, (y - 0.5) / this.binHeight - 0.5));
  }

  /** Shares each body's area among the four nearest bins. */
  private deposit({ xs, ys, areas }: Bodies): void {
    const { columns, densities } = this;
    densities.fill(0);
    for (let body = 0; body < xs.length; body++) {
      const x = this.binX(xs[body]);
      const y = this.binY(ys[body]);
      const right = x - (x | 0);
      const up = y - (y | 0);
      const bin = (y | 0) * columns + (x | 0);
      const share = areas[body] / this.binArea;
      densities[bin] += share * (1 - right) * (1 - up);
      densities[bin + 1] += share * right * (1 - up);
      densities[bin + columns] += share * (1 - right) * up;
      densities[bin + columns + 1] += share * right * up;
    }
  }

  private differentiate(): void {
    const { columns, rows, potentials, slopes } = this;
    for (let row = 0, bin = 0; row < rows; row++) {
      const below = row > 0 ? columns : 0;
      const above = row + 1 < rows ? columns : 0;
      for (let column = 0; column < columns; column++, bin++) {
        const rise = potentials[column + 1 < columns ? bin + 1 : bin] - potentials[column > 0 ? bin - 1 : bin];
        slopes[2 * bin] = rise / (2 * this.binWidth);
        slopes[2 * bin + 1] = (potentials[bin + above] - potentials[bin - below]) / (2 * this.binHeight);
      }
    }
  }
}
