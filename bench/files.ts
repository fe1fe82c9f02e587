import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";

export function filesIn(folder: string, pattern: RegExp): string[] {
  const names = readdirSync(folder).filter((name) => pattern.test(name));
  return names.sort().map((name) => join(folder, name));
}

/** A file, or the netlists in a folder. */
export function circuitsIn(path: string): string[] {
  return statSync(path).isDirectory() ? filesIn(path, /\.(blif|aig|bench|pla)$/) : [path];
}
