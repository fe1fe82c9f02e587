import type { Grid } from "../../../../shared/device/arch.js";
import { CLUSTER_TILE, EMPTY_TILE, PAD_TILE } from "../../../../shared/device/cells.js";
import {
  ALL_COLUMNS,
  ALL_ROWS,
  type Formula,
  type LayoutRule,
  type Operator,
  type Span,
} from "../../../../shared/device/layout.js";
import type { Element } from "./xml.js";

/** No real formula is longer, and this bounds how deep one nests. */
const LONGEST_FORMULA = 200;
const PRECEDENCE: Operator[][] = [
  ["+", "-"],
  ["*", "/", "%"],
];

function readFormula(element: Element, attribute: string): Formula | undefined {
  const text = element.attribute(attribute);
  if (text === undefined) return undefined;
  const fail = (): never => {
    throw element.error(`${attribute}="${text}" is no formula of whole numbers, W, H, w and h`);
  };
  const tokens: string[] = text.length > LONGEST_FORMULA ? [] : (text.match(/\w+|\S/g) ?? []);
  const expect = (token: string): unknown => tokens.shift() === token || fail();
  const operand = (): Formula => {
    const token = tokens.shift() ?? "";
    if (/^\d+$/.test(token)) return Number(token);
    if (token === "W" || token === "H" || token === "w" || token === "h") return token;
    const isCall = token === "min" || token === "max";
    if (isCall) expect("(");
    else if (token !== "(") fail();
    const first = sum(0);
    const inner: Formula = isCall && expect(",") ? [token, first, sum(0)] : first;
    expect(")");
    return inner;
  };
  const sum = (level: number): Formula => {
    if (level === PRECEDENCE.length) return operand();
    let left = sum(level + 1);
    while (PRECEDENCE[level].includes(tokens[0] as Operator)) left = [tokens.shift() as Operator, left, sum(level + 1)];
    return left;
  };
  const formula = sum(0);
  return tokens.length === 0 ? formula : fail();
}

function spansOf(rule: Element): [x: Span, y: Span][] {
  const line = (start: Formula, size: "w" | "h", repeat?: Formula): Span => ({
    start,
    end: ["-", ["+", start, size], 1],
    step: size,
    repeat,
  });
  const lineAt = (attribute: string, axis: "x" | "y"): Span => {
    const start = readFormula(rule, attribute);
    if (start === undefined) throw rule.error(`<${rule.tag}> needs ${attribute}`);
    return line(start, axis === "x" ? "w" : "h", readFormula(rule, `repeat${axis}`));
  };
  const along = (axis: "x" | "y", all: Span): Span => {
    const [start = all.start, end = all.end, step = all.step, repeat] = ["start", "end", "incr", "repeat"].map((name) =>
      readFormula(rule, name + axis),
    );
    return { start, end, step, repeat };
  };
  const sides = [line(0, "w"), line(["-", "W", 1], "w")];
  const ends = [line(0, "h"), line(["-", "H", 1], "h")];
  switch (rule.tag) {
    case "fill":
      return [[ALL_COLUMNS, ALL_ROWS]];
    case "perimeter":
      return [...sides.map((x): [Span, Span] => [x, ALL_ROWS]), ...ends.map((y): [Span, Span] => [ALL_COLUMNS, y])];
    case "corners":
      return sides.flatMap((x) => ends.map((y): [Span, Span] => [x, y]));
    case "single":
      return [[lineAt("x", "x"), lineAt("y", "y")]];
    case "col":
      return [[lineAt("startx", "x"), along("y", ALL_ROWS)]];
    case "row":
      return [[along("x", ALL_COLUMNS), lineAt("starty", "y")]];
    case "region":
      return [[along("x", ALL_COLUMNS), along("y", ALL_ROWS)]];
    default:
      throw rule.refusal(`the layout rule <${rule.tag}>`);
  }
}

/** The first layout. `rules` is absent for clusters alone inside a ring of pads. `tiles` numbers the tiles' names. */
export function readLayout(root: Element, tiles: Map<string, number>): { grid?: Grid; rules?: LayoutRule[] } {
  const [layout] = root.child("layout").children();
  if (layout?.tag !== "auto_layout" && layout?.tag !== "fixed_layout") {
    throw root.child("layout").error("<layout> must start with <auto_layout> or <fixed_layout>");
  }
  const layers = layout.children("layer");
  if (layers.length > 1) throw layers[1].refusal("stacked dies");
  const written = (layers[0] ?? layout).children();
  const tileOf = (rule: Element): number => {
    const type = rule.attribute("type") ?? "";
    const tile = type === "EMPTY" ? EMPTY_TILE : tiles.get(type);
    if (tile === undefined) throw rule.error(`<tiles> has no <tile> named ${type}`);
    return tile;
  };
  const rules = written.flatMap((rule) =>
    spansOf(rule).map(([x, y]) => ({ tile: tileOf(rule), priority: rule.number("priority"), x, y })),
  );
  const priorityOf = (tag: string, tile: number): number =>
    written.find((rule) => rule.tag === tag && tileOf(rule) === tile)?.number("priority") ?? Number.NaN;
  const isPlain =
    written.length === 3 &&
    priorityOf("fill", CLUSTER_TILE) < priorityOf("perimeter", PAD_TILE) &&
    priorityOf("corners", EMPTY_TILE) > 0;
  const grid =
    layout.tag === "fixed_layout" ? { width: layout.number("width"), height: layout.number("height") } : undefined;
  return { grid, rules: isPlain ? undefined : rules };
}
