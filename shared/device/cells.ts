/** The hard cells of a device: what sites there are for them, and how long their pins take. */

export interface CellPort {
  name: string;
  direction: "input" | "output" | "clock";
  width: number;
  /** The clock port that it is registered on, if it is. */
  clock?: string;
  /** For a clock. */
  isFalling?: boolean;
  /** Each slice has a pin of its own here. The slices of a block share every other port. */
  isSliced?: boolean;
  /** Between the pin and the routing; if it is registered, with its set-up time or the time from its clock. */
  delay: number;
  /** For an output that is not registered: the inputs that reach all its pins, each with its delay. */
  arcs?: [input: string, delay: number][];
}

/** One way to configure a site, or a part of one. */
export interface CellMode {
  name: string;
  /** The type of the cells that it takes. */
  model: string;
  ports: CellPort[];
  /** How many cells make up one block: a RAM has one for each bit of its word. */
  slices: number;
}

/** A kind of tile for hard blocks, one column wide. */
export interface HardTile {
  name: string;
  height: number;
  modes: CellMode[];
  /** The fullest ways to use one site, each a count of blocks by mode. */
  mixes: number[][];
}

/** Full adders inside the elements, whose carries run through a cluster and on to the next in its column. */
export interface CarryChain {
  /** Its ports are `a`, `b`, `cin`, `cout` and `sumout`. An operand's delay is that of the LUT in front of it. */
  adder: CellMode;
  addersPerElement: number;
  /** The distinct nets that the LUTs in front of an element's operands may read. */
  elementInputs: number;
  /** The inputs of one such LUT; 0 if there is none. */
  lutSize: number;
  /** The row of the next cluster, less that of this one. */
  step: number;
  linkDelay: number;
}

export const ADDER_PINS = { carryIn: "cin", carryOut: "cout", sum: "sumout" } as const;

/** A pin's port and its index there. A port of one pin may leave the index out. */
export function splitPin(pin: string): [port: string, bit: number] {
  const open = pin.endsWith("]") ? pin.lastIndexOf("[") : -1;
  return open < 0 ? [pin, 0] : [pin.slice(0, open), Number(pin.slice(open + 1, -1))];
}

export function portOf({ ports }: CellMode, pin: string): CellPort | undefined {
  const [name, bit] = splitPin(pin);
  return ports.find((port) => port.name === name && bit < port.width);
}

/** The most blocks of one mode that a site holds. */
export function blocksPerSite({ mixes }: HardTile, mode: number): number {
  return Math.max(...mixes.map((mix) => mix[mode]));
}

/** Whether one site holds these counts of blocks, by mode. */
export function fitsSite({ mixes }: HardTile, counts: ArrayLike<number>): boolean {
  return mixes.some((mix) => mix.every((most, mode) => counts[mode] <= most));
}

/** A mode, by the indices of its tile and of itself there. */
export interface ModeChoice {
  tile: number;
  mode: number;
}

/** The modes for one type of cell, those that take the least area for each cell first. */
export function modesFor(tiles: HardTile[], model: string): (ModeChoice & { shape: CellMode; area: number })[] {
  const choices = tiles.flatMap((hard, tile) =>
    hard.modes.map((shape, mode) => ({ tile, mode, shape, area: hard.height / blocksPerSite(hard, mode) })),
  );
  return choices
    .filter(({ shape }) => shape.model === model)
    .sort((a, b) => a.area / a.shape.slices - b.area / b.shape.slices);
}

/** The hard tiles are listed in the layout from 0 on, and these come beside them. */
export const CLUSTER_TILE = -1;
export const PAD_TILE = -2;
export const EMPTY_TILE = -3;
