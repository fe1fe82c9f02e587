import type { Floor } from "../floor.js";
import type { Bodies } from "./bodies.js";
import { PoissonSolver } from "./poisson.js";

/** The size of the floor. */
export type Extent = Pick<Floor, "columns" | "rows" | "tiles">;

/** Fewer make the field noisy, and more leave clumps for the packer to untangle. */
const ELEMENTS_PER_BIN = 3;
const MOST_BINS_A_SIDE = 512;

function binsAlong(tiles: number, binSide: number): number {
  return Math.min(MOST_BINS_A_SIDE, 2 ** Math.max(1, Math.round(Math.log2(tiles / binSide))));
}

function binsOf(floor: Extent, elements: number): Record<"columns" | "rows" | "width" | "height", number> {
  const binSide = Math.sqrt((floor.tiles * ELEMENTS_PER_BIN) / elements);
  const [columns, rows] = [binsAlong(floor.columns, binSide), binsAlong(floor.rows, binSide)];
  return { columns, rows, width: floor.columns / columns, height: floor.rows / rows };
}

/** In tiles. */
export function binArea(floor: Extent, elements: number): number {
  const { width, height } = binsOf(floor, elements);
  return width * height;
}

/** Treats area as electric charge, so that crowded bodies repel one another across the whole floor. */
export class DensityField {
  private readonly columns: number;
  private readonly rows: number;
  private readonly binWidth: number;
  private readonly binHeight: number;
  private readonly solver: PoissonSolver;
  private readonly densities: Float64Array;
  private readonly potentials: Float64Array;
  /** The potential's slope at each bin's centre, x then y. */
  private readonly slopes: Float32Array;
  /** What `locate` last found: a body's shares of four bins, the lower pair and then the upper. */
  private readonly shares: Float64Array = new Float64Array(4);

  constructor(floor: Extent, elements: number) {
    ({
      columns: this.columns,
      rows: this.rows,
      width: this.binWidth,
      height: this.binHeight,
    } = binsOf(floor, elements));
    this.solver = new PoissonSolver(this.columns, this.rows, this.binWidth, this.binHeight);
    this.densities = new Float64Array(this.columns * this.rows);
    this.potentials = new Float64Array(this.columns * this.rows);
    this.slopes = new Float32Array(2 * this.columns * this.rows);
  }

  /** Sets the bodies' `pushes` from the field, scaled by `strength`. */
  push(bodies: Bodies, strength: number): void {
    const { xs, ys, areas, pushes } = bodies;
    const { columns, slopes, densities, shares } = this;
    this.deposit(bodies);
    this.potentials.set(densities);
    this.solver.solve(this.potentials);
    this.differentiate();
    for (let body = 0; body < xs.length; body++) {
      const bin = this.locate(xs[body], ys[body], 1);
      const low = 2 * bin;
      const high = low + 2 * columns;
      const charge = strength * areas[body];
      const a = shares[0];
      const b = shares[1];
      const c = shares[2];
      const d = shares[3];
      pushes[3 * body] = charge * (a * slopes[low] + b * slopes[low + 2] + c * slopes[high] + d * slopes[high + 2]);
      pushes[3 * body + 1] =
        charge * (a * slopes[low + 1] + b * slopes[low + 3] + c * slopes[high + 1] + d * slopes[high + 3]);
      const density =
        a * densities[bin] + b * densities[bin + 1] + c * densities[bin + columns] + d * densities[bin + columns + 1];
      pushes[3 * body + 2] = charge * Math.max(1, density);
    }
  }

  /** Shares `amount` among the four bins nearest to a point, and returns the lower left one. */
  private locate(tileX: number, tileY: number, amount: number): number {
    // Counted in bins from the first bin's centre, and kept short of the last bin's.
    const x = Math.max(0, Math.min(this.columns - 1.001, (tileX - 0.5) / this.binWidth - 0.5));
    const y = Math.max(0, Math.min(this.rows - 1.001, (tileY - 0.5) / this.binHeight - 0.5));
    const right = x - (x | 0);
    const up = y - (y | 0);
    const { shares } = this;
    shares[0] = amount * (1 - right) * (1 - up);
    shares[1] = amount * right * (1 - up);
    shares[2] = amount * (1 - right) * up;
    shares[3] = amount * right * up;
    return (y | 0) * this.columns + (x | 0);
  }

  private deposit({ xs, ys, areas }: Bodies): void {
    const { columns, densities, shares } = this;
    const area = this.binWidth * this.binHeight;
    densities.fill(0);
    for (let body = 0; body < xs.length; body++) {
      const bin = this.locate(xs[body], ys[body], areas[body] / area);
      densities[bin] += shares[0];
      densities[bin + 1] += shares[1];
      densities[bin + columns] += shares[2];
      densities[bin + columns + 1] += shares[3];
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
