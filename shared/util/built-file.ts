import { fileURLToPath } from "node:url";

/** The path of a file in dist/. Threads and WebAssembly need built files even when tests import the source. */
export function builtFile(path: string): string {
  const dist = import.meta.url.endsWith(".ts") ? "../../dist/" : "../../";
  return fileURLToPath(new URL(dist + path, import.meta.url));
}
