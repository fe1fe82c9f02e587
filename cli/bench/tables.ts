import { formatTable } from "../format-table.js";
import type { SpeedupPoint } from "./speedup.js";

function percent(share: number | null, sign: string = ""): string {
  return share === null ? "-" : `${share > 0 ? sign : ""}${(share * 100).toFixed(1)}%`;
}

/** The speed-up at each count of workers, and then each stage's seconds. */
export function speedupTables(points: SpeedupPoint[]): string {
  const summary = formatTable(
    ["workers", "kind", "seconds", "speed-up", "efficiency", "serial fraction", "work stage", "projection error"],
    points.map((point) => [
      String(point.workers),
      point.kind,
      point.seconds.toFixed(2),
      `${point.speedup.toFixed(2)}×`,
      percent(point.efficiency),
      percent(point.serialFraction),
      `${point.workSpeedup.toFixed(2)}×`,
      percent(point.projectionError, "+"),
    ]),
  );
  const names = Object.keys(points[0].stages);
  const stages = formatTable(
    ["workers", "kind", ...names],
    points.map(({ workers, kind, stages }) => [String(workers), kind, ...names.map((name) => stages[name].toFixed(2))]),
  );
  return `${summary}\n\nSeconds by stage\n${stages}`;
}
