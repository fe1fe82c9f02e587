/** Refuses a design that is past the limits before Yosys spends hours on flattening it or on building its memories. */
import { LIMITS, overLimit } from "../limits.js";
import { quote } from "../messages.js";
import type { Recipe } from "../options.js";
import { type Item, type Rtlil, textOf } from "./rtlil.js";
import type { Workspace } from "./workspace.js";

const TOO_LARGE = "parlut_too_large";

/** Ends a recipe's work on memories. It fails if one that `checkSizes` has marked is still there. */
export const MEMORIES_TO_LOGIC = `select -assert-none a:${TOO_LARGE}\nmemory_collect\nmemory_map`;

/** How often each module occurs in the flat design. */
function countCopies(design: Rtlil, workspace: Workspace): Map<Item, number> {
  const childrenOf = (module: Item): Item[] => module.items.flatMap((item) => design.bodyOf(item) ?? []);
  const copies = new Map<Item, number>();
  const used = new Set(design.bodies.flatMap(childrenOf));
  let level = new Map(design.bodies.filter((module) => !used.has(module)).map((module) => [module, 1]));
  const [top] = level.keys();
  const check = (count: number, limit: number, what: string): void => {
    if (count > limit)
      throw workspace.fault(`module ${quote(top.sourceName)} holds ${overLimit(what, limit)}`, top.spot);
  };
  for (let depth = 0, instances = 0, nets = 0; level.size > 0; depth++) {
    const next = new Map<Item, number>();
    for (const [module, count] of level) {
      copies.set(module, (copies.get(module) ?? 0) + count);
      for (const child of childrenOf(module)) next.set(child, (next.get(child) ?? 0) + count);
      for (const item of module.items) if (item.kind === "wire" && item.name[0] !== "$") nets += count * item.bits;
      instances += count;
    }
    check(depth, LIMITS.nesting, "levels of hierarchy");
    check(instances, LIMITS.objects, "instances");
    check(nets, LIMITS.gates, "nets");
    level = next;
  }
  return copies;
}

/**
 * Marks the memories that only RAMs could hold. Gives a function that explains a log in which `MEMORIES_TO_LOGIC` has
 * failed, and gives nothing for any other.
 */
export function checkSizes(design: Rtlil, recipe: Recipe, workspace: Workspace): (log: string) => Error | undefined {
  const marked: [name: string, fault: Error][] = [];
  for (const [module, copies] of countCopies(design, workspace)) {
    const usedBy = (ports: RegExp): Set<string> =>
      new Set(module.items.filter((item) => ports.test(item.type)).map((port) => textOf(port.field("MEMID") ?? "")));
    const memories = module.items.filter((item) => item.kind === "memory");
    if (memories.length === 0) continue;
    const [read, written] = [usedBy(/^\$memrd/), usedBy(/^\$memwr/)];
    for (const memory of memories.filter(({ name }) => read.has(name))) {
      const bits = copies * memory.bits;
      const fault = (what: string, limit: number): Error => {
        const size = `${bits.toLocaleString("en-US")} bits${copies > 1 ? ` in ${copies} instances` : ""}`;
        return workspace.fault(
          `memory ${quote(memory.sourceName)} has ${size}, ${overLimit(what, limit)}`,
          memory.spot,
        );
      };
      if (memory.bits > LIMITS.gates) throw fault("for any memory", LIMITS.gates);
      // A table of constants may shrink to little logic.
      const limit = (written.has(memory.name) ? recipe.mostMemoryRegisters : undefined) ?? LIMITS.objects;
      if (bits <= limit) continue;
      memory.attributes.set(TOO_LARGE, "1");
      marked.push([memory.sourceName, fault("for a memory that no RAM of the architecture can hold", limit)]);
    }
  }
  return (log: string): Error | undefined => {
    if (!log.includes(`a:${TOO_LARGE}`)) return undefined;
    const lines = log.split("\n");
    return marked.find(([name]) => lines.some((line) => line.endsWith(`/${name}`) || line.endsWith(`.${name}`)))?.[1];
  };
}
