import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { InputError } from "../../../shared/errors.js";
import { writeBlif } from "../../../shared/formats/blif/writer.js";
import { writeYosysJson } from "../../../shared/formats/json/writer.js";
import { readDesign } from "../../../shared/formats/read.js";
import { writeVerilog } from "../../../shared/formats/verilog/writer.js";
import { Random } from "../../../shared/util/random.js";
import { parlut, scratchFolder } from "../../support/cli.js";
import { expectFunction, mapDesign, QUIET, readText, refusal, saved } from "../../support/netlists.js";

const cell = '{"type": "$_ANDNOT_",\n"connections": {"A": [2], "B": [3], "Y": [4]}}';
const ports = ["é", "b", "y"].map(
  (name, at) => `"${name}": {"direction": "${at < 2 ? "in" : "out"}put", "bits": [${at + 2}]}`,
);

/** In each, y is é and not b. */
const SAMPLES = {
  blif: "# a comment\n.model m\n.inputs é \\\n b\n.outputs y\n.names é b y\n10 1\n.end\n",
  aag: "aag 3 2 0 1 1\n2\n4\n6\n6 2 5\ni0 é\ni1 b\no0 y\n",
  bench: "# a comment\nINPUT(é)\nINPUT(b)\nOUTPUT(y)\nt = NOT(b)\ny = AND(é, t)\n",
  pla: "# a comment\n.i 2\n.o 1\n.ilb é b\n.ob y\n10 1\n.e\n",
  json: `{"modules": {"m": {"ports": {${ports.join(",\n")}},\n"cells": {"c": ${cell}}}}}\n`,
  v: "// a comment\nmodule m(input \\é , b, output y);\nassign y = \\é & ~b;\nendmodule\n",
};

const utf16 = (text) => Buffer.from(text, "utf16le");
const SAVINGS = [
  (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`,
  (text) => text.replaceAll("\n", "\r"),
  (text) => text.replaceAll(" ", "\t").replaceAll("\n", " \n").trimEnd(),
  (text) => utf16(`\ufeff${text}`),
  (text) => utf16(text).swap16(),
  (text) => gzipSync(utf16(`\ufeff${text}`)),
];

test.each(Object.entries(SAMPLES))("%s reads the same however it is saved or named", async (extension, text) => {
  const files = SAVINGS.map((save) => [`Größe 1.${extension.toUpperCase()}`, save(text)]);
  for (const [name, content] of [...files, [`m.${extension}.gz`, gzipSync(text)], ["no-extension", text]]) {
    const design = await readText(name, content);
    expect(design.inputs.map((port) => port.name)).toEqual(["é", "b"]);
    expectFunction(design, (a, b) => a && !b);
  }
});

test("standard input is read, gzipped or not", async () => {
  const other = saved("m.blif", SAMPLES.blif);
  for (const input of [SAMPLES.pla, gzipSync(SAMPLES.aag)]) {
    expect(await parlut(["verify", "-", other], { input })).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/proved/),
    });
  }
  expect(await parlut(["verify", "-", other], { input: "what?" })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^<stdin>: .*--format/),
  });
});

test("names that are not UTF-8 stay apart, with a warning", async () => {
  const design = await readText("m.blif", Buffer.from(".inputs é è\n.end\n", "latin1"));
  expect(design.inputs.map((port) => port.name)).toEqual(["é", "è"]);
  expect(design.warnings).toEqual([expect.stringContaining("Latin-1")]);
});

test("a file that is missing, a folder, empty, binary or half a gzip stream is refused by name", async () => {
  await expect(readDesign(["nowhere.blif"], QUIET)).rejects.toThrow("nowhere.blif: no such file");
  await expect(readDesign([scratchFolder()], QUIET)).rejects.toThrow("is a folder");
  expect(await refusal("m.blif", "")).toMatch(/m\.blif: the file is empty/);
  expect(await refusal("m.blif", "# nothing\n")).toMatch(/m\.blif: holds no design/);
  expect(await refusal("m.blif", ".model m\n\0\0")).toMatch(/m\.blif:2: .*binary/);
  expect(await refusal("m.blif.gz", gzipSync(SAMPLES.blif).subarray(0, 40))).toMatch(/cut short/);
});

describe("size", () => {
  const tower = (levels, copies) =>
    Array.from({ length: levels }, (_, level) => {
      const body = level + 1 < levels ? `.subckt m${level + 1} a=a\n`.repeat(copies) : ".names a y\n0 1\n";
      return `.model m${level}\n.inputs a\n${body}.end\n`;
    }).join("");

  test("a hierarchy or a gzip stream that expands without bound is refused", async () => {
    expect(await refusal("m.blif", tower(60, 2))).toMatch(/m\.blif:\d+: .*expands to more than the limit/);
    expect(await refusal("m.blif", tower(20_000, 1))).toMatch(/levels of hierarchy/);
    const bomb = Buffer.concat(Array(1000).fill(gzipSync(Buffer.alloc(2 ** 23, " "))));
    expect(await refusal("m.blif.gz", bomb)).toMatch(/expands to more than the limit/);
  });

  test("lines are counted across chunks, and one may be longer than a chunk", async () => {
    const names = Array.from({ length: 300_000 }, (_, index) => `input${index}`);
    expect(await refusal("m.blif", `.inputs ${names.join(" \\\r\n")}\r\n#\r\n.latch`)).toMatch(/m\.blif:300002: /);
  });

  test("a chain far deeper than the call stack maps", async () => {
    const gates = Array.from({ length: 50_000 }, (_, at) => `.names n${at} i${at % 61} n${at + 1}\n11 0\n`).reverse();
    const inputs = Array.from({ length: 61 }, (_, at) => `i${at}`).join(" ");
    const design = await readText("m.blif", `.inputs n0 ${inputs}\n.outputs n50000\n${gates.join("")}.end\n`);
    expect(mapDesign(design).logic.depth()).toBe(10_000);
  });
});

describe("a mutated file gives a design or a clean refusal", () => {
  const seeds = {
    ...SAMPLES,
    v: "module m(input c, a, output reg q, output y);\n  always @(posedge c) q <= a ^ q; // toggles\n  assign y = q & ~a;\nendmodule\n",
    aig: Buffer.from("aig 4 1 1 1 2 1\n8 1\n6\n7\n\x02\x02\x01\x03i0 a\nl0 q\nc\n", "latin1"),
    eblif: `.model m\n.inputs a c\n.outputs y z\n.latch t q fe c 1\n.subckt s i=q o=t\n.subckt $_SDFFE_PN0P_ C=c D=a E=q R=t Q=y
.subckt b p[1]=a r=z\n.param P "x"\n.subckt $lut A[0]=a A[1]=q Y=u\n.param LUT 0110\n.end
.model s\n.inputs i\n.outputs o\n.names i o\n0 1\n.end\n.model b\n.inputs p[1]\n.outputs r\n.blackbox\n.end\n`,
  };
  const JUNK = ["\n", " ", "\\", "0", "1", "-", "=", '"', "[", "}", "\0", "\xff", "99999999999", "-1", "#", "."];

  function mutate(original, random) {
    let text = Buffer.from(original).toString("latin1");
    for (let count = 1 + random.below(2); count > 0; count--) {
      const [at, from] = [random.below(text.length), random.below(text.length)];
      const piece = ["", JUNK[random.below(JUNK.length)], text.slice(from, from + random.below(20))][random.below(3)];
      text = text.slice(0, at) + piece + text.slice(at + [0, 1, random.below(12)][random.below(3)]);
    }
    return Buffer.from(text, "latin1");
  }

  test.each(Object.entries(seeds))("%s", async (extension, text) => {
    const folder = scratchFolder();
    const outcomes = new Set();
    // Each Verilog file starts a Yosys.
    for (let seed = 0; seed < (extension === "v" ? 30 : 250); seed++) {
      const file = saved(`m.${extension}`, mutate(text, new Random(seed)), folder);
      const design = await readDesign([file], QUIET).catch((error) => error);
      outcomes.add(design instanceof Error);
      if (design instanceof Error) {
        expect(design, `seed ${seed}`).toBeInstanceOf(InputError);
        expect(design.message).toContain(folder);
        continue;
      }
      const mapped = mapDesign(design);
      expect([...writeVerilog(mapped)].join("")).toContain("endmodule");
      for (const [name, write] of Object.entries({ "out.blif": writeBlif, "out.json": writeYosysJson })) {
        const copy = await readDesign([saved(name, write(mapped), folder)], QUIET);
        expect(copy.outputs.length, `seed ${seed}`).toBe(design.outputs.length);
      }
    }
    expect(outcomes.size).toBe(2);
  });
});
