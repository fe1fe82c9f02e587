/** Where a device has which tiles, as rules that hold for a grid of any size. */
import { EMPTY_TILE } from "./cells.js";

/** A number, a variable, or an operator on two formulas. W and H are the grid's size, and w and h the tile's. */
export type Formula = number | "W" | "H" | "w" | "h" | [operator: Operator, left: Formula, right: Formula];
export type Operator = "+" | "-" | "*" | "/" | "%" | "min" | "max";

/** Tiles from `start` to `end`, one every `step`, and the whole run again every `repeat`. */
export interface Span {
  start: Formula;
  end: Formula;
  step: Formula;
  repeat?: Formula;
}

/** A rule takes a place unless one of higher priority has it. Among equals the last wins. */
export interface LayoutRule {
  /** The index of a hard tile, or `CLUSTER_TILE`, `PAD_TILE` or `EMPTY_TILE`. */
  tile: number;
  priority: number;
  x: Span;
  y: Span;
}

export const ALL_COLUMNS: Span = { start: 0, end: ["-", "W", 1], step: "w" };
export const ALL_ROWS: Span = { start: 0, end: ["-", "H", 1], step: "h" };

type Variables = Record<"W" | "H" | "w" | "h", number>;

const OPERATORS: Record<Operator, (left: number, right: number) => number> = {
  "+": (left, right) => left + right,
  "-": (left, right) => left - right,
  "*": (left, right) => left * right,
  "/": (left, right) => Math.trunc(left / right),
  "%": (left, right) => left % right,
  min: Math.min,
  max: Math.max,
};

function evaluate(formula: Formula, variables: Variables): number {
  if (typeof formula === "number") return formula;
  if (typeof formula === "string") return variables[formula];
  return OPERATORS[formula[0]](evaluate(formula[1], variables), evaluate(formula[2], variables));
}

/** Where along one axis of `length` a rule puts its tiles of `size`. */
function placesOf(span: Span, variables: Variables, size: number, length: number): number[] {
  const [start, end, step] = [span.start, span.end, span.step].map((formula) => evaluate(formula, variables));
  const repeat = span.repeat === undefined ? length : evaluate(span.repeat, variables);
  const places: number[] = [];
  for (let shift = 0; start >= 0 && start + shift < length; shift += Math.max(1, repeat)) {
    const last = Math.min(end + shift, length - 1);
    for (let at = start + shift; at + size - 1 <= last; at += Math.max(size, step)) places.push(at);
  }
  return places;
}

/** By place, row after row: its kind of tile, and how far above that tile's lowest row it lies. */
export function applyLayout(
  rules: LayoutRule[],
  heightOf: (tile: number) => number,
  width: number,
  height: number,
): { tiles: Int16Array; offsets: Uint16Array } {
  const tiles = new Int16Array(width * height).fill(EMPTY_TILE);
  const offsets = new Uint16Array(width * height);
  const priorities = new Float32Array(width * height).fill(-Infinity);
  const fill = (root: number, rows: number, tile: number, priority: number): void => {
    for (let row = 0, at = root; row < rows; row++, at += width) {
      tiles[at] = tile;
      offsets[at] = tile === EMPTY_TILE ? 0 : row;
      priorities[at] = priority;
    }
  };
  for (const { tile, priority, x, y } of rules) {
    const variables = { W: width, H: height, w: 1, h: heightOf(tile) };
    const rows = placesOf(y, variables, variables.h, height);
    for (const column of placesOf(x, variables, 1, width)) {
      for (const row of rows) {
        const covered = Array.from({ length: variables.h }, (_, offset) => (row + offset) * width + column);
        if (covered.some((at) => priorities[at] > priority)) continue;
        // A tall tile that loses one row loses them all.
        for (const at of covered) fill(at - offsets[at] * width, heightOf(tiles[at]), EMPTY_TILE, -Infinity);
        fill(covered[0], variables.h, tile, priority);
      }
    }
  }
  return { tiles, offsets };
}
