import type { Lists } from "../pack/blocks.js";
import type { Bodies } from "./bodies.js";
import { DensityField, type Extent } from "./density.js";
import { NetSpans } from "./nets.js";

/** All that the costly forces depend on, as plain data that a thread can be given. */
export interface Scene {
  bodies: Bodies;
  netBlocks: Lists;
  floor: Extent;
  elements: number;
  /** In shared memory: this step's smoothing of the wires, and then its strength of the density's push. */
  dials: Float64Array;
}

export const FORCE_TASKS = 3;

/** Each task sets columns that no other touches, so it does not matter which thread runs it, or when. */
export function forceTasks({ bodies, netBlocks, floor, elements, dials }: Scene): (() => void)[] {
  const field = new DensityField(floor, elements);
  const nets = new NetSpans(netBlocks);
  return [
    (): void => field.push(bodies, dials[1]),
    (): void => nets.pullAlong(bodies.xs, bodies.slopeXs, dials[0]),
    (): void => nets.pullAlong(bodies.ys, bodies.slopeYs, dials[0]),
  ];
}
