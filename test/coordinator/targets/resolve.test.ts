import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { resolveArch } from "../../../coordinator/targets/resolve.js";
import { withFixedLayout } from "../../../coordinator/targets/vpr/fixed-layout.js";
import { K4N4 } from "../../../shared/device/built-in.js";
import { InputError } from "../../../shared/errors.js";
import { scratchFolder } from "../../support/cli.js";

const XML = readFileSync(new URL("../../fixtures/arch/k5n6.xml", import.meta.url), "utf8");

function read(name, text) {
  const file = join(scratchFolder(), name);
  writeFileSync(file, text);
  return resolveArch(file);
}

async function refusal(name, text) {
  const error = await read(name, text).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  return error.message;
}

test("an unknown name is answered with the built-in ones", async () => {
  await expect(resolveArch("k9")).rejects.toThrow(/"k9" is no architecture.*k6n10, k4n4/);
  await expect(resolveArch("absent.json")).rejects.toThrow("absent.json: no such file");
});

describe("JSON", () => {
  const json = (changes) => JSON.stringify({ version: 1, ...K4N4, ...changes }, null, 1);

  test("holds everything that a built-in architecture does", async () => {
    expect(await read("a.json", json({}))).toEqual(K4N4);
  });

  test("the example in the manual is valid", async () => {
    const manual = readFileSync(new URL("../../../docs/architectures.md", import.meta.url), "utf8");
    expect(await read("a.json", /```json\n([^`]*)```/.exec(manual)[1])).toMatchObject({ lutSize: 5 });
  });

  test.each([
    [{ version: 2 }, /needs "version": 1, and this has 2/],
    [{ lutSize: 7 }, /lutSize must be a whole number from 2 to 6/],
    [{ padsPerTile: undefined }, /padsPerTile is missing/],
    [{ carryChains: true }, /carryChains is no field/],
    [{ delays: { ...K4N4.delays, wire: 0.5 } }, /delays\.wire must be a whole number/],
    [{ clusterInputs: 3 }, /3 inputs cannot feed a LUT of 4/],
  ])("%o is refused", async (changes, message) => {
    expect(await refusal("a.json", json(changes))).toMatch(message);
  });

  test("a deeply nested value is refused", async () => {
    const deep = "[".repeat(100_000) + "]".repeat(100_000);
    expect(await refusal("a.json", `{"version": ${deep}}`)).toMatch(/a\.json: .*"version"/);
    expect(await refusal("a.json", `{"version": 1, "name": ${deep}, "grid": ${deep}}`)).toMatch(/a\.json: name/);
  });

  test("bad syntax has a line", async () => {
    expect(await refusal("a.json", '{\n"version": 1\n"name": 2}')).toMatch(/a\.json:3: /);
  });
});

describe("VPR XML", () => {
  test("gives the sizes, and delays worked out by hand", async () => {
    expect(await read("k5n6.xml", XML)).toMatchObject({
      name: "k5n6",
      lutSize: 5,
      clusterElements: 6,
      clusterInputs: 18,
      padsPerTile: 4,
      wireLength: 2,
      delays: {
        lut: 200,
        lutOutput: 20,
        clockToOutput: 130,
        setup: 50,
        feedback: 55,
        crossbar: 80,
        connectionBlock: 61,
        // 40 ps + (500 Ω + 200 Ω / 2) × 50 fF
        wire: 70,
        inputPad: 31,
        outputPad: 17,
      },
    });
  });

  test("a fixed layout changes nothing else, and is read back as the grid", async () => {
    const fixed = withFixedLayout(XML, { width: 12, height: 9 });
    const changed = fixed.split("\n").filter((line, index) => line !== XML.split("\n")[index]);
    expect(changed.map((line) => line.trim())).toEqual([
      '<fixed_layout name="parlut" width="12" height="9">',
      "</fixed_layout>",
    ]);
    expect((await read("a.xml", fixed)).grid).toEqual({ width: 12, height: 9 });
  });

  test.each([
    ["<models>", '<models><model name="ram"/>', /:4: parlut cannot model hard blocks: ram/],
    ["<device>", '<directlist><direct name="carry"/></directlist><device>', /:20: .*carry chains: carry/],
    ['<tile name="lab">', '<tile name="lab" height="2">', /:9: .*a large tile: lab/],
    ["<fill", '<col type="pad" startx="3" priority="9"/><fill', /layout/],
    ['name="c" num_pins="1"', 'name="c" num_pins="2"', /several clocks: lab/],
    ['name="o" num_pins="1"', 'name="o" num_pins="2"', /several outputs: le/],
    ['num_pb="6">', 'num_pb="6"><mode name="one"/><mode name="two"/>', /fracturable LUT: le has one, two/],
    ['input="lab.i le', 'input="lab.i[8:0] le', /crossbar is not complete/],
    ['in_port="flop.q" out_port="le.o"', 'in_port="le.i" out_port="flop.d"', /a delay from le.i to flop.d/],
    ['Tdel="40e-12"', 'Tdel="fast"', /:22: <switch> needs a number for Tdel/],
    ["</tiles>", "", /a\.xml:\d+: .*tiles/],
  ])("%s changed to %s is refused by name", async (from, to, message) => {
    expect(XML).toContain(from);
    expect(await refusal("a.xml", XML.replace(from, to))).toMatch(message);
  });
});
