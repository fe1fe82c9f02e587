import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";

export function filesIn(folder: string, extension: string): string[] {
  return readdirSync(folder)
    .sort()
    .flatMap((name) => (name.endsWith(extension) ? join(folder, name) : []));
}

/** The designs that a command line names: files, and the BLIF files in folders. */
export function designsIn(paths: string[]): string[] {
  return paths.flatMap((path) => (statSync(path).isDirectory() ? filesIn(path, ".blif") : path));
}
