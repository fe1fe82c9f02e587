import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parlut } from "../support/cli.js";

const root = new URL("../../", import.meta.url);
const COMMANDS = readdirSync(new URL("cli/commands", root)).map((file) => file.replace(/\.ts$/, ""));

test("--version is the package's, and --help lists every command", async () => {
  const { version } = JSON.parse(readFileSync(new URL("package.json", root), "utf8"));
  expect(await parlut(["--version"])).toEqual({ status: 0, stdout: `${version}\n`, stderr: "" });
  const { stdout } = await parlut(["--help"]);
  for (const command of COMMANDS) expect(stdout).toMatch(new RegExp(`^  ${command} `, "m"));
});

test.each(COMMANDS)("%s --help ends with an example, and a flag of it mistyped gets a suggestion", async (command) => {
  const { status, stdout } = await parlut([command, "--help"]);
  const words = /\nExamples?:\n {2}parlut (.*)\n/.exec(stdout)[1].split(" ");
  expect([status, words[0]]).toEqual([0, command]);
  // The first unknown flag is the one refused, so this also shows that the example's own are known.
  const flag = /^ {2}(--[a-z-]{4,})/m.exec(stdout)[1];
  const typo = flag.slice(0, 3) + flag.slice(4);
  const stderr = `error: unknown option '${typo}'\n(Did you mean ${flag}?)\n`;
  expect(await parlut([...words, typo])).toEqual({ status: 2, stdout: "", stderr });
});

test("a mistyped command gets a suggestion", async () => {
  const { status, stderr } = await parlut(["analyze", "design.blif"]);
  expect([status, stderr]).toEqual([2, expect.stringContaining("Did you mean analyse?")]);
});
