/** A program that stands in for `yosys`: it runs the WebAssembly build on the files of the current folder. */
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

interface Tree {
  [name: string]: Tree | string | Uint8Array;
}

interface Package {
  runYosys(words: string[], files: Tree, options: object): Promise<Tree>;
}

function readTree(folder: string): Tree {
  const entries = readdirSync(folder, { withFileTypes: true }).map((entry) => {
    const path = join(folder, entry.name);
    return [entry.name, entry.isDirectory() ? readTree(path) : readFileSync(path)];
  });
  return Object.fromEntries(entries);
}

// The package is optional, so the compiler must not look for its types.
const PACKAGE: string = "@yowasp/yosys";
const { runYosys }: Package = await import(PACKAGE);
const print = (bytes: Uint8Array | null): void => {
  if (bytes) process.stderr.write(Buffer.from(bytes));
};
const before = readTree(".");
try {
  const after = await runYosys(process.argv.slice(2), before, { stdout: print, stderr: print, decodeASCII: false });
  for (const [name, content] of Object.entries(after)) {
    if (!Object.hasOwn(before, name) && content instanceof Uint8Array) writeFileSync(name, content);
  }
} catch {
  // Yosys has printed why.
  process.exitCode = 1;
}
