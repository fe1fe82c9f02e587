/** Runs in the page, where it is inlined, so it imports only types. It draws what is in view, and cells only from near. */
import type { Floor, Point, Tile } from "./floor.js";

/** In pixels a tile: below the first a tile has one colour, and zooming ends at the second. */
const CELLS_FROM = 14;
const NEAREST = 160;
const ZOOM_STEP = 1.6;
const [DEVICE, TILE, NO_PARTITION, PATH] = ["#161a27", "#252b3d", "#667085", "#ffffff"];
/** From no criticality to all. Most cells have some, so the bright end is kept for the last few percent. */
const RAMP: [heat: number, red: number, green: number, blue: number][] = [
  [0, 40, 52, 96],
  [50, 60, 84, 160],
  [75, 150, 72, 158],
  [90, 236, 96, 82],
  [100, 255, 208, 72],
];

function heatColour(heat: number): string {
  const upper = Math.max(
    1,
    RAMP.findIndex(([at]) => at >= heat),
  );
  const [[from, ...low], [to, ...high]] = [RAMP[upper - 1], RAMP[upper]];
  return `rgb(${low.map((level, at) => level + ((high[at] - level) * (heat - from)) / (to - from)).join()})`;
}

/** The golden angle keeps near numbers apart in hue. */
function partitionColour(partition: number): string {
  return partition < 0 ? NO_PARTITION : `hsl(${210 - 137.5 * partition} 62% ${[58, 48, 66][partition % 3]}%)`;
}

function commonest(values: number[]): number {
  const countOf = (value: number): number => values.filter((other) => other === value).length;
  return [...new Set(values)].reduce((best, value) => (countOf(value) > countOf(best) ? value : best));
}

/** A way to colour: a value for each cell, one for each tile as a whole, and the colour of a value. */
interface Colouring {
  ofCells(tile: Tile): number[];
  ofTiles: number[];
  colourOf(value: number): string;
}

const element = <Kind extends Element>(selector: string): Kind => document.querySelector(`#floor ${selector}`) as Kind;
const floor: Floor = JSON.parse(element("script").textContent);
const [canvas, form] = [element<HTMLCanvasElement>("canvas"), element<HTMLFormElement>("form")];
const pen = canvas.getContext("2d") as CanvasRenderingContext2D;
const tileAt = new Map(floor.tiles.map((tile) => [`${tile.x},${tile.y}`, tile]));
const hardAt = new Map(floor.hardSites.flatMap((kind) => kind.sites.map(({ x, y }) => [`${x},${y}`, kind])));
for (const [key, { height, rowsBelow }] of hardAt) {
  const tile = tileAt.get(key);
  for (let row = 0; tile && row < height; row++) tileAt.set(`${tile.x},${tile.y - rowsBelow + row}`, tile);
}
const mostCells = floor.tiles.reduce((most, { heats }) => Math.max(most, heats.length), 1);
const columns = Math.ceil(Math.sqrt(mostCells));
const rows = Math.ceil(mostCells / columns);
const colourings: Record<string, Colouring> = {
  criticality: {
    ofCells: ({ heats }) => heats,
    ofTiles: floor.tiles.map(({ heats }) => Math.max(...heats)),
    colourOf: heatColour,
  },
  partition: {
    ofCells: ({ partitions }) => partitions,
    ofTiles: floor.tiles.map(({ partitions }) => commonest(partitions)),
    colourOf: partitionColour,
  },
};

/** The point of the device in the middle of the canvas, and how many times nearer than the whole it is seen. */
const view = { x: floor.width / 2, y: floor.height / 2, zoom: 1 };
const size = { width: 1, height: 1 };

function pixelsPerTile(): number {
  return view.zoom * 0.97 * Math.min(size.width / floor.width, size.height / floor.height);
}

/** y rises up the page, as on VPR's drawings. */
function toCanvas(x: number, y: number): Point {
  const scale = pixelsPerTile();
  return { x: size.width / 2 + (x - view.x) * scale, y: size.height / 2 - (y - view.y) * scale };
}

function toDevice({ offsetX, offsetY }: MouseEvent): Point {
  const scale = pixelsPerTile();
  return { x: view.x + (offsetX - size.width / 2) / scale, y: view.y - (offsetY - size.height / 2) / scale };
}

function drawTiles({ ofCells, ofTiles, colourOf }: Colouring): void {
  const scale = pixelsPerTile();
  const side = scale < 5 ? Math.max(scale, 1.5) : 0.9 * scale;
  const isNear = scale >= CELLS_FROM;
  const [width, height] = isNear ? [side / columns, side / rows] : [side, side];
  // Gathered by value, since setting a colour costs more than filling a square.
  const corners = new Map<number, number[]>();
  const add = (value: number, x: number, y: number): void => {
    if (!corners.get(value)?.push(x, y)) corners.set(value, [x, y]);
  };
  pen.fillStyle = TILE;
  for (const [index, tile] of floor.tiles.entries()) {
    if (hardAt.has(`${tile.x},${tile.y}`)) continue;
    const middle = toCanvas(tile.x + 0.5, tile.y + 0.5);
    const [x, y] = [middle.x - side / 2, middle.y - side / 2];
    if (x < -side || y < -side || x > size.width || y > size.height) continue;
    if (isNear) pen.fillRect(x, y, side, side);
    const values = isNear ? ofCells(tile).toSorted((a, b) => b - a) : [ofTiles[index]];
    for (const [at, value] of values.entries())
      add(value, x + (at % columns) * width, y + Math.floor(at / columns) * height);
  }
  const gap = isNear && width > 8 ? 1 : 0;
  for (const [value, places] of [...corners].sort(([a], [b]) => a - b)) {
    pen.fillStyle = colourOf(value);
    for (let at = 0; at < places.length; at += 2) pen.fillRect(places[at], places[at + 1], width - gap, height - gap);
  }
}

function drawHardSites({ ofCells, colourOf }: Colouring): void {
  const scale = pixelsPerTile();
  for (const { height, rowsBelow, sites } of floor.hardSites) {
    for (const { x, y } of sites) {
      const tile = tileAt.get(`${x},${y}`);
      const corner = toCanvas(x + 0.1, y - rowsBelow + height - 0.1);
      pen.fillStyle = tile ? colourOf(ofCells(tile)[0]) : TILE;
      pen.fillRect(corner.x, corner.y, 0.8 * scale, (height - 0.2) * scale);
    }
  }
}

function drawPath(): void {
  const points = floor.path.map(({ x, y }) => toCanvas(x + 0.5, y + 0.5));
  const line = new Path2D();
  for (const { x, y } of points) line.lineTo(x, y);
  for (const [at, { x, y }] of points.entries()) {
    const radius = at === 0 || at === points.length - 1 ? 5 : 1.5;
    line.moveTo(x + radius, y);
    line.arc(x, y, radius, 0, 2 * Math.PI);
  }
  pen.lineJoin = "round";
  for (const [colour, width] of [
    [DEVICE, 5],
    [PATH, 2],
  ] as const) {
    pen.strokeStyle = colour;
    pen.lineWidth = width;
    pen.stroke(line);
  }
}

function draw(): void {
  const choices = new FormData(form);
  const colour = choices.get("colour") as string;
  [size.width, size.height] = [canvas.clientWidth, canvas.clientHeight];
  [canvas.width, canvas.height] = [size.width * devicePixelRatio, size.height * devicePixelRatio];
  pen.scale(devicePixelRatio, devicePixelRatio);
  const corner = toCanvas(0, floor.height);
  pen.fillStyle = DEVICE;
  pen.fillRect(corner.x, corner.y, floor.width * pixelsPerTile(), floor.height * pixelsPerTile());
  drawHardSites(colourings[colour]);
  drawTiles(colourings[colour]);
  if (choices.has("path")) drawPath();
  element<HTMLElement>(".ramp").style.visibility = colour === "criticality" ? "" : "hidden";
}

let frame = 0;
function moveTo(x: number, y: number, zoom: number): void {
  Object.assign(view, { x: Math.min(Math.max(x, 0), floor.width), y: Math.min(Math.max(y, 0), floor.height), zoom });
  cancelAnimationFrame(frame);
  frame = requestAnimationFrame(draw);
}

/** `fixed` stays where it is on the canvas. */
function zoomBy(factor: number, fixed: Point = view): void {
  const zoom = Math.max(1, view.zoom * Math.min(factor, NEAREST / pixelsPerTile()));
  const share = view.zoom / zoom;
  moveTo(fixed.x + (view.x - fixed.x) * share, fixed.y + (view.y - fixed.y) * share, zoom);
}

function describe({ x, y, name, heats, partitions }: Tile): string {
  const numbers = [...new Set(partitions)].filter((partition) => partition >= 0).map((partition) => partition + 1);
  const from = numbers.length > 0 ? ` from partition ${numbers.sort((a, b) => a - b).join(", ")}` : "";
  const cells = hardAt.get(`${x},${y}`)?.name ?? `${heats.length} cell${heats.length === 1 ? "" : "s"}`;
  return `Tile ${x},${y}: ${cells}${from}. Most critical, at ${Math.max(...heats)}%: ${name}`;
}

canvas.onpointerdown = (event: PointerEvent): void => canvas.setPointerCapture(event.pointerId);
canvas.onpointermove = (event: PointerEvent): void => {
  const scale = pixelsPerTile();
  if (event.buttons === 1) moveTo(view.x - event.movementX / scale, view.y + event.movementY / scale, view.zoom);
  const { x, y } = toDevice(event);
  const tile = tileAt.get(`${Math.floor(x)},${Math.floor(y)}`);
  element("output").textContent = tile ? describe(tile) : "";
};
canvas.onwheel = (event: WheelEvent): void => {
  // The plain wheel is left to scroll the page. A pinch comes as a wheel with Ctrl.
  if (!event.ctrlKey && !event.metaKey) return;
  event.preventDefault();
  zoomBy(ZOOM_STEP ** Math.max(-1, Math.min(1, -event.deltaY / 50)), toDevice(event));
};
element<HTMLElement>("[name=in]").onclick = (): void => zoomBy(ZOOM_STEP);
element<HTMLElement>("[name=out]").onclick = (): void => zoomBy(1 / ZOOM_STEP);
element<HTMLElement>("[name=fit]").onclick = (): void => moveTo(floor.width / 2, floor.height / 2, 1);
element<HTMLElement>(".ramp i").style.background =
  `linear-gradient(90deg, ${RAMP.map(([heat]) => `${heatColour(heat)} ${heat}%`).join()})`;
form.onchange = draw;
new ResizeObserver(draw).observe(canvas);
