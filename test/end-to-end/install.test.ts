/** parlut as a stranger gets it. npm fetches what its cache lacks from the configured registry. */
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { runProgram, scratchFolder } from "../support/cli.js";
import { accumulator } from "../support/designs.js";

const ROOT = fileURLToPath(new URL("../../", import.meta.url));
/** `npm test` hands its own settings down, among them the checkout as the place to install to. */
const NO_CHECKOUT = {
  npm_config_local_prefix: undefined,
  NODE_PATH: undefined,
  PARLUT_NATS: undefined,
  PARLUT_REDIS: undefined,
};

async function run(cwd, program, words, env = {}) {
  const { status, stdout, stderr } = await runProgram(program, words, { cwd, env: { ...NO_CHECKOUT, ...env } });
  expect(status, `${program} ${words.join(" ")}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

/** A new project with parlut in it. Its programs run with only Node on the path, so no native Yosys helps them. */
async function projectWith(source, ...flags) {
  const folder = scratchFolder();
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  writeFileSync(join(folder, "design.blif"), accumulator(16));
  await run(folder, "npm", ["install", "--prefer-offline", "--no-audit", "--no-fund", ...flags, source]);
  mkdirSync(join(folder, "bin"));
  symlinkSync(process.execPath, join(folder, "bin/node"));
  const env = { PATH: `${folder}/bin:${folder}/node_modules/.bin`, XDG_CACHE_HOME: folder };
  return { folder, run: (program, ...words) => run(folder, program, words, env) };
}

/** Every job is simulated by the WebAssembly kernel, on its thread and again on the coordinator. */
async function expectCompile(project, design) {
  const flags = ["--jobs", 2, "--partition-size", 40, "--effort", "fast", "-o", "out", "--json"];
  const { timeline, jobs, files } = JSON.parse(await project.run("parlut", "compile", design, ...flags));
  expect(new Set(timeline.map(({ worker }) => worker))).toEqual(new Set(["thread 1", "thread 2"]));
  expect([jobs.proved, files]).toEqual([jobs.total, expect.arrayContaining(["final.fplace", "report.html"])]);
}

test("from npm pack, it compiles Verilog, and the documented use of the library type-checks and runs", async () => {
  const shelf = scratchFolder();
  // Without scripts, since other tests are running what a build would write again.
  await run(ROOT, "npm", ["pack", "--ignore-scripts", "--pack-destination", shelf]);
  const { name, version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  const project = await projectWith(join(shelf, `${name}-${version}.tgz`));
  const verilog =
    "module sum(input clk, input [15:0] a, output reg [15:0] q); always @(posedge clk) q <= q + a; endmodule";
  writeFileSync(join(project.folder, "sum.v"), verilog);
  await expectCompile(project, "sum.v");

  const [, example] = /```js\n(.*?)```/s.exec(readFileSync(join(ROOT, "docs/library.md"), "utf8"));
  writeFileSync(join(project.folder, "example.js"), example);
  expect(await project.run("node", "example.js")).toMatch(/^\d+ LUTs, \d+ ps, proved\n$/);
  const misuse = '// @ts-expect-error\ncompile("design.blif", { goal: "speed" });\n';
  writeFileSync(join(project.folder, "typed.ts"), example + misuse);
  const tsc = join(ROOT, "node_modules/typescript/bin/tsc");
  await project.run("node", tsc, "--noEmit", "--strict", "--module", "nodenext", "--target", "es2023", "typed.ts");
});

test("from a git URL, it builds itself and compiles", async () => {
  const repository = scratchFolder();
  const files = await run(ROOT, "git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
  for (const file of files.split("\0").filter((file) => file && existsSync(join(ROOT, file)))) {
    cpSync(join(ROOT, file), join(repository, file));
  }
  const git = (...words) =>
    run(repository, "git", ["-c", "user.name=test", "-c", "user.email=test@example.org", ...words]);
  await git("init");
  await git("add", ".");
  await git("commit", "--no-gpg-sign", "--message", "The working tree");
  await expectCompile(await projectWith(`git+${pathToFileURL(repository)}`, "--omit=optional"), "design.blif");
});
