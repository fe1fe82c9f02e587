import { html } from "../../coordinator/report/page/markup.js";
import type { SpeedupPoint } from "./speedup.js";

const WIDTH = 720;
const HEIGHT = 480;
const AREA = { left: 64, right: 690, top: 56, bottom: 410 };
const GREY = "#777";

/** As much of a title as fits across the plot. */
const TITLE_CHARACTERS = 84;

const SERIES = [
  { field: "workSpeedup", title: "workers' stage", colour: "#d55e00" },
  { field: "speedup", title: "whole compile", colour: "#0072b2" },
] as const;

/** Both axes are logarithmic, so that the ideal is a diagonal. */
interface Scale {
  x(workers: number): number;
  y(speedup: number): number;
}

function tag(name: string, attributes: Record<string, string | number>, text: string = ""): string {
  const round = (value: string | number): string | number => (typeof value === "number" ? +value.toFixed(1) : value);
  const pairs = Object.entries(attributes).map(([key, value]) => ` ${key}="${round(value)}"`);
  return `<${name}${pairs.join("")}>${html`${text}`.text}</${name}>`;
}

function label(x: number, y: number, text: string, anchor: string = "middle", fill: string = "#222"): string {
  return tag("text", { x, y, "text-anchor": anchor, fill }, text);
}

function line(x1: number, y1: number, x2: number, y2: number, stroke: string, dashes: string = "none"): string {
  return tag("line", { x1, y1, x2, y2, stroke, "stroke-width": 1.5, "stroke-dasharray": dashes });
}

function marker(cx: number, cy: number, stroke: string, kind: SpeedupPoint["kind"]): string {
  return tag("circle", { cx, cy, r: 4.5, stroke, "stroke-width": 1.5, fill: kind === "measured" ? stroke : "#fff" });
}

function axes(points: SpeedupPoint[], { x, y }: Scale, most: number): string[] {
  const parts: string[] = [];
  for (let value = 1; value <= most; value *= 2) {
    parts.push(line(AREA.left, y(value), AREA.right, y(value), "#e4e4e4"), label(52, y(value) + 4, `${value}×`, "end"));
  }
  for (const { workers, kind } of points) {
    parts.push(line(x(workers), AREA.top, x(workers), AREA.bottom, "#e4e4e4"));
    parts.push(label(x(workers), AREA.bottom + 20, String(workers)));
    if (kind === "projected") parts.push(label(x(workers), AREA.bottom + 35, kind, "middle", GREY));
  }
  const last = points[points.length - 1].workers;
  return [...parts, line(x(1), y(1), x(last), y(last), GREY), label(WIDTH / 2, HEIGHT - 14, "workers")];
}

function curves(points: SpeedupPoint[], { x, y }: Scale): string[] {
  return SERIES.flatMap(({ field, colour }) => [
    ...points.slice(1).map((to, index) => {
      const from = points[index];
      const dashes = to.kind === "projected" ? "6 4" : "none";
      return line(x(from.workers), y(from[field]), x(to.workers), y(to[field]), colour, dashes);
    }),
    ...points.map((point) => marker(x(point.workers), y(point[field]), colour, point.kind)),
  ]);
}

function legend(points: SpeedupPoint[]): string[] {
  const errors = points.flatMap(({ workers, projectionError: error }) =>
    error === null ? [] : [`${error > 0 ? "+" : ""}${(error * 100).toFixed(1)}% at ${workers}`],
  );
  const left = AREA.left + 16;
  const row = (index: number): number => AREA.top + 18 + 19 * index;
  const lines = [{ title: "ideal", colour: GREY }, ...SERIES];
  const projected = `projected (error ${errors.join(", ") || "not measured"})`;
  const titles = [...lines.map(({ title }) => title), "measured", projected];
  return [
    ...lines.map(({ colour }, index) => line(left, row(index), left + 20, row(index), colour)),
    marker(left + 10, row(3), GREY, "measured"),
    marker(left + 10, row(4), GREY, "projected"),
    ...titles.map((title, index) => label(left + 28, row(index) + 4, title, "start")),
  ];
}

/** Speed-up against workers, as an SVG file. The points are in rising order of workers. */
export function plotSpeedup(title: string, points: SpeedupPoint[]): string {
  const shown = title.length > TITLE_CHARACTERS ? `${title.slice(0, TITLE_CHARACTERS - 1)}…` : title;
  const widest = Math.max(2, points[points.length - 1].workers);
  const speedups = points.flatMap((point) => SERIES.map(({ field }) => point[field]));
  const [least, most] = [Math.min(...speedups), Math.max(widest, ...speedups)];
  const scale: Scale = {
    x: (workers) => AREA.left + ((AREA.right - AREA.left) * Math.log(workers)) / Math.log(widest),
    y: (speedup) => AREA.bottom - ((AREA.bottom - AREA.top) * Math.log(speedup / least)) / Math.log(most / least),
  };
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="12">`,
    tag("rect", { width: WIDTH, height: HEIGHT, fill: "#fff" }),
    tag("text", { x: AREA.left, y: 32, "font-size": 14 }, shown),
    ...axes(points, scale, most),
    ...curves(points, scale),
    ...legend(points),
    "</svg>\n",
  ].join("\n");
}
