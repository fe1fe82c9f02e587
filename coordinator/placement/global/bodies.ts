/** Points that the global placer moves: the blocks, and after them fillers that stand for the empty space. */
export interface Bodies {
  xs: Float32Array;
  ys: Float32Array;
  /** In tiles; 0 for pads and hard blocks. */
  areas: Float32Array;
  /** 1 for those that the forces do not move. */
  isHeld: Uint8Array;
  /** The cost's slope at each body, and a bound on its curvature, which sets the body's step. */
  slopeXs: Float32Array;
  slopeYs: Float32Array;
  curvatures: Float32Array;
  /** Three a body: the density's part of its two slopes and of its curvature. */
  pushes: Float64Array;
}

/** The columns are in memory that threads share. */
export function sharedBodies(count: number): Bodies {
  const column = (): Float32Array => new Float32Array(new SharedArrayBuffer(4 * count));
  const pushes = new Float64Array(new SharedArrayBuffer(8 * 3 * count));
  return {
    xs: column(),
    ys: column(),
    areas: column(),
    isHeld: new Uint8Array(new SharedArrayBuffer(count)),
    slopeXs: column(),
    slopeYs: column(),
    curvatures: column(),
    pushes,
  };
}

export function addPushes({ slopeXs, slopeYs, curvatures, pushes }: Bodies): void {
  for (let body = 0; body < curvatures.length; body++) {
    slopeXs[body] += pushes[3 * body];
    slopeYs[body] += pushes[3 * body + 1];
    curvatures[body] += pushes[3 * body + 2];
  }
}
