/** The hierarchy as the source spells it: which module is its top, and whether it could be endless. */
import type { ModuleOutline } from "./outline.js";

/** The modules that could be the top, the best first: those marked so, else those that no other instantiates. */
export function topCandidates(modules: ModuleOutline[]): ModuleOutline[] {
  const marked = modules.filter((module) => module.isMarkedTop);
  if (marked.length > 0) return marked;
  const used = new Set(modules.flatMap(({ name, types }) => [...types].filter((type) => type !== name)));
  const bodies = modules.filter((module) => !module.isBox);
  const roots = bodies.filter((module) => !used.has(module.name));
  return roots.length > 0 ? roots : [...bodies, ...modules].slice(0, 1);
}

/** A module under `top` that names itself, directly or not. A parameter may yet end the recursion. */
export function recursiveModule(modules: ModuleOutline[], top: string): ModuleOutline | undefined {
  const byName = new Map(modules.map((module) => [module.name, module]));
  const isOpen = new Map<string, boolean>();
  const path = [{ name: "", rest: [top] }];
  while (path.length > 0) {
    const { name, rest } = path[path.length - 1];
    const type = rest.pop();
    if (type === undefined) {
      isOpen.set(name, false);
      path.pop();
    } else if (isOpen.get(type)) return byName.get(type);
    else if (!isOpen.has(type)) {
      isOpen.set(type, true);
      path.push({ name: type, rest: [...(byName.get(type)?.types ?? [])] });
    }
  }
  return undefined;
}
