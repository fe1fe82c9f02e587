import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { runProgram, scratchFolder } from "./support/cli.js";

const ROOT = fileURLToPath(new URL("..", import.meta.url));

test("the linter refuses an import against the direction, and a cycle", async () => {
  const cwd = scratchFolder();
  const imports = {
    "cli/a": "../library/a",
    "library/a": "../worker/a",
    "worker/a": "../shared/a",
    "shared/a": "../coordinator/a",
    "coordinator/a": "./b",
    "coordinator/b": "./a",
    "coordinator/c": "../worker/a",
    "worker/b": "../coordinator/c",
    "library/b": "../cli/a",
  };
  for (const [file, target] of Object.entries(imports)) {
    mkdirSync(join(cwd, dirname(file)), { recursive: true });
    writeFileSync(join(cwd, `${file}.ts`), `import type { T as U } from "${target}.js";\nexport type T = U[];\n`);
  }
  for (const file of ["biome.json", ".gitignore"]) copyFileSync(join(ROOT, file), join(cwd, file));
  const { stdout } = await runProgram(join(ROOT, "node_modules/.bin/biome"), ["lint", "--reporter=github"], { cwd });
  const refusals = [...stdout.matchAll(/^::error title=lint\/\w+\/(\w+),file=.*?(\w+\/\w)\.ts/gm)];
  expect(refusals.map(([, rule, file]) => `${file} ${rule}`).sort()).toEqual([
    "coordinator/a noImportCycles",
    "coordinator/b noImportCycles",
    "coordinator/c noRestrictedImports",
    "library/b noRestrictedImports",
    "shared/a noRestrictedImports",
    "worker/b noRestrictedImports",
  ]);
});

test("every link in the manual leads to a file, and to a heading if it names one", () => {
  const anchorsOf = (file) =>
    [...readFileSync(file, "utf8").matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const pages = ["README.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)];
  const broken = pages
    .filter((page) => page.endsWith(".md"))
    .flatMap((page) =>
      [...readFileSync(join(ROOT, page), "utf8").matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].flatMap(
        ([link, path, anchor]) => {
          const file = path ? join(ROOT, dirname(page), path) : join(ROOT, page);
          return existsSync(file) && (!anchor || anchorsOf(file).includes(anchor)) ? [] : `${page}: ${link}`;
        },
      ),
    );
  expect(broken).toEqual([]);
});
