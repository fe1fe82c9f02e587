/** One level of a transform: it works on each run of 2 × `half` values. */
type Pass = (from: Float64Array, to: Float64Array, half: number, secants: Float64Array) => void;

function fold(from: Float64Array, to: Float64Array, half: number, secants: Float64Array): void {
  for (let start = 0; start < from.length; start += 2 * half) {
    for (let i = 0; i < half; i++) {
      const near = from[start + i];
      const far = from[start + 2 * half - 1 - i];
      to[start + i] = near + far;
      to[start + half + i] = (near - far) * secants[half + i];
    }
  }
}

function unfold(from: Float64Array, to: Float64Array, half: number, secants: Float64Array): void {
  for (let start = 0; start < from.length; start += 2 * half) {
    for (let i = 0; i < half; i++) {
      const odd = from[start + half + i] * secants[half + i];
      to[start + i] = from[start + i] + odd;
      to[start + 2 * half - 1 - i] = from[start + i] - odd;
    }
  }
}

function interleave(from: Float64Array, to: Float64Array, half: number): void {
  for (let start = 0; start < from.length; start += 2 * half) {
    for (let i = 0; i < half; i++) {
      to[start + 2 * i] = from[start + i];
      to[start + 2 * i + 1] = from[start + half + i] + (i + 1 < half ? from[start + half + i + 1] : 0);
    }
  }
}

function separate(from: Float64Array, to: Float64Array, half: number): void {
  for (let start = 0; start < from.length; start += 2 * half) {
    for (let i = 0; i < half; i++) {
      to[start + i] = from[start + 2 * i];
      to[start + half + i] = from[start + 2 * i + 1] + (i > 0 ? from[start + 2 * i - 1] : 0);
    }
  }
}

/** Lee's fast cosine transform (IEEE Trans. ASSP, 1984), for one length that is a power of two. */
class CosineTransform {
  /** For a sub-transform of length 2h, entries h … 2h − 1. */
  private readonly secants: Float64Array;
  private readonly spare: Float64Array;

  constructor(readonly length: number) {
    this.secants = new Float64Array(length);
    this.spare = new Float64Array(length);
    for (let half = 1; half < length; half *= 2) {
      for (let i = 0; i < half; i++) this.secants[half + i] = 0.5 / Math.cos(((i + 0.5) * Math.PI) / (2 * half));
    }
  }

  /** X[k] = Σ x[i] cos(π k (i + ½) / n), in place. */
  forward(values: Float64Array): void {
    this.run(values, fold, interleave);
  }

  /** x[i] = Σ X[k] cos(π k (i + ½) / n), in place. */
  backward(values: Float64Array): void {
    this.run(values, separate, unfold);
  }

  /** The passes go back and forth between two arrays. There is an even number, so the last writes `values`. */
  private run(values: Float64Array, divide: Pass, combine: Pass): void {
    const arrays = [values, this.spare];
    let passes = 0;
    for (let half = this.length >> 1; half >= 1; half >>= 1) {
      divide(arrays[passes & 1], arrays[++passes & 1], half, this.secants);
    }
    for (let half = 1; half < this.length; half *= 2) {
      combine(arrays[passes & 1], arrays[++passes & 1], half, this.secants);
    }
  }
}

/** Solves −∇²ψ = ρ − mean(ρ) on a grid of bins whose walls nothing crosses. Both counts are powers of two. */
export class PoissonSolver {
  private readonly across: CosineTransform;
  private readonly up: CosineTransform;
  /** By frequency: the inverse of the five-point Laplacian's eigenvalue, with the transforms' scale folded in. */
  private readonly response: Float64Array;
  private readonly column: Float64Array;

  constructor(columns: number, rows: number, binWidth: number, binHeight: number) {
    this.across = new CosineTransform(columns);
    this.up = new CosineTransform(rows);
    this.column = new Float64Array(rows);
    this.response = new Float64Array(columns * rows);
    for (let bin = 1; bin < columns * rows; bin++) {
      const u = bin % columns;
      const v = Math.floor(bin / columns);
      const eigenvalue =
        (2 - 2 * Math.cos((Math.PI * u) / columns)) / (binWidth * binWidth) +
        (2 - 2 * Math.cos((Math.PI * v) / rows)) / (binHeight * binHeight);
      this.response[bin] = ((u > 0 ? 2 : 1) * (v > 0 ? 2 : 1)) / (columns * rows * eigenvalue);
    }
  }

  /** Turns densities, row by row, into potentials. */
  solve(bins: Float64Array): void {
    const { across, up, column, response } = this;
    const columns = across.length;
    for (let start = 0; start < bins.length; start += columns) across.forward(bins.subarray(start, start + columns));
    for (let u = 0; u < columns; u++) {
      for (let v = 0; v < up.length; v++) column[v] = bins[v * columns + u];
      up.forward(column);
      for (let v = 0; v < up.length; v++) column[v] *= response[v * columns + u];
      up.backward(column);
      for (let v = 0; v < up.length; v++) bins[v * columns + u] = column[v];
    }
    for (let start = 0; start < bins.length; start += columns) across.backward(bins.subarray(start, start + columns));
  }
}
