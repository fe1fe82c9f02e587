/** The initial contents of memories, where Yosys alone would get them wrong without a word. */
import { quote } from "../messages.js";
import type { ReadOptions } from "../options.js";
import type { ModuleOutline, Spot } from "./outline.js";
import { fromBytes, type Item, type Rtlil, textOf } from "./rtlil.js";
import type { Workspace } from "./workspace.js";

/** Copies in the file that each cell of these types names as its `INIT_FILE`. Yosys would pass over a missing one. */
export async function stageInitFiles(design: Rtlil, types: string[], workspace: Workspace): Promise<void> {
  for (const cell of design.bodies.flatMap((module) => module.items)) {
    if (cell.kind !== "cell" || !types.includes(cell.type.slice(1))) continue;
    const value = cell.field("INIT_FILE") ?? "";
    const name = fromBytes(textOf(value)).replaceAll("\0", "");
    if (value[0] !== '"' || name === "") continue;
    const path = await workspace.addData(name, cell.spot?.path);
    if (!path)
      throw workspace.fault(`cannot find ${quote(name)}, the INIT_FILE of ${quote(cell.sourceName)}`, cell.spot);
    cell.setParameter("INIT_FILE", `"${path}"`);
  }
}

/** Yosys lets every initial assignment to a memory override `$readmemh`. This ranks those that come before it lower. */
export function orderContents(
  design: Rtlil,
  outlines: ModuleOutline[],
  workspace: Workspace,
  options: ReadOptions,
): void {
  const loadsOf = new Map(outlines.map(({ name, loads }) => [name, loads]));
  for (const module of design.bodies) {
    const loads = loadsOf.get(module.sourceName) ?? [];
    if (loads.length === 0) continue;
    const fills = module.items.filter((item) => item.kind === "cell" && item.type.startsWith("$meminit"));
    for (const memory of module.items.filter((item) => item.kind === "memory")) {
      const calls = loads.filter((load) => `.${memory.sourceName}`.endsWith(`.${load.memory}`));
      const cells = fills.filter((cell) => textOf(cell.field("MEMID") ?? "") === memory.name);
      if (calls.length === 0 || reorder(cells, calls)) continue;
      const { file, line } = workspace.placeOf(calls[0]);
      const cause = `Yosys applies every initial assignment to ${quote(memory.sourceName)} after every $readmem`;
      options.warn(`${file}:${line}: ${cause}, whatever their order`);
    }
  }
}

/** False if some assignment is neither before all the calls nor after them. */
function reorder(cells: Item[], calls: Spot[]): boolean {
  // An assignment's enable comes from its process, and a file's is a constant.
  const isLoad = (cell: Item): boolean => /^(\d+'1+|-1)$/.test(cell.field("EN") ?? "");
  if (!cells.some(isLoad)) return true;
  const priorityOf = (cell: Item): number => Number(cell.field("PRIORITY"));
  let isClear = true;
  const ranked = cells.map((cell) => {
    const { spot } = cell;
    const sides = calls.map((call) =>
      spot?.path === call.path ? spot.line - call.line || spot.column - call.column : 0,
    );
    const isBefore = sides.every((side) => side < 0);
    if (!isLoad(cell) && !isBefore && !sides.every((side) => side > 0)) isClear = false;
    return { cell, rank: isLoad(cell) ? 1 : isBefore ? 0 : 2, priority: priorityOf(cell) };
  });
  ranked.sort((a, b) => a.rank - b.rank || a.priority - b.priority);
  for (const [priority, { cell }] of ranked.entries()) cell.setParameter("PRIORITY", String(priority));
  return isClear;
}
