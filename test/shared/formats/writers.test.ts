import { expect, test } from "vitest";
import { verifyDesigns } from "../../../library/verify/verify.js";
import { writeBlif } from "../../../shared/formats/blif/writer.js";
import { writeYosysJson } from "../../../shared/formats/json/writer.js";
import { readDesign, readMappedDesign } from "../../../shared/formats/read.js";
import { writeVerilog } from "../../../shared/formats/verilog/writer.js";
import { designNames } from "../../../shared/netlist/names.js";
import { lutsToAig } from "../../../shared/netlist/to-aig.js";
import { Random } from "../../../shared/util/random.js";
import { randomAig } from "../../support/circuits.js";
import { scratchFolder } from "../../support/cli.js";
import { mapDesign, QUIET, readText, runYosys, saved } from "../../support/netlists.js";

const WRITERS = { blif: writeBlif, json: writeYosysJson, v: writeVerilog };
const AWKWARD = '__proto__ 7 3 $a[0]\\b module <b>&"x y;`z` n12 n13 größe a/*b c//d .end e=f w[1] $lut$14 x{}'.split(
  " ",
);

/** Five inputs, three registers and a box with two outputs, in random logic under awkward names. */
function randomDesign(seed) {
  const random = new Random(seed);
  const pool = [...AWKWARD];
  const name = () => pool.splice(random.below(pool.length), 1)[0];
  const logic = randomAig(seed, 10, 50, 9);
  const clock = logic.addOutput(logic.input(0));
  const inputs = [name(), name(), "bus[4]", "bus[5]", name()].map((port, source) => ({ name: port, source }));
  const outputs = [name(), "out[0]", "out[1]", name()].map((port, sink) => ({ name: port, sink }));
  const registers = [0, 1, 2].map((index) => ({
    name: `${name()}r`,
    source: 5 + index,
    data: 4 + index,
    clock,
    trigger: ["rising", "falling"][random.below(2)],
    initial: [0, 1, "unknown"][random.below(3)],
    clear: index === 0 ? { sink: logic.addOutput(logic.input(1)), activeHigh: random.below(2) === 1 } : undefined,
  }));
  const box = {
    name: name(),
    type: "RAM",
    inputs: [7, 8].map((sink, bit) => ({ pin: `A[${bit}]`, sink })),
    outputs: ["Q", "R"].map((pin, index) => ({ pin, name: name(), source: 8 + index })),
    parameters: new Map(Object.entries({ INIT: "0010x1", FILE: '"a \\043\\042b"', MODE: '"01"' })),
  };
  return mapDesign(
    { name: "top", inputs, outputs, registers, boxes: [box], logic, innerNames: new Map() },
    2 + (seed % 5),
  );
}

const asAig = (design) => ({ ...design, logic: lutsToAig(design.logic), innerNames: new Map() });
const portNames = (design) => [...design.inputs, ...design.outputs].map((port) => port.name);

test.each([
  ["blif", 60],
  ["json", 60],
  ["v", 8],
])("writing %s and reading it gives the design back", async (extension, seeds) => {
  for (let seed = 0; seed < seeds; seed++) {
    const design = randomDesign(seed);
    const copy = await readText(`d.${extension}`, WRITERS[extension](design));
    expect(copy.warnings).toEqual([]);
    expect(portNames(copy)).toEqual(portNames(design));
    expect(copy.boxes[0].name).toBe(design.boxes[0].name);
    expect(verifyDesigns(asAig(design), copy), `seed ${seed}`).toMatchObject({ verdict: "proved" });
    // Yosys drops the registers that nothing reads.
    const registers = (list) => list.map(({ name, trigger, initial }) => ({ name, trigger, initial }));
    if (extension !== "v") expect(registers(copy.registers)).toEqual(registers(design.registers));
  }
});

test.each(["blif", "json"])("the LUTs of %s and their names are read as they were written", async (extension) => {
  for (let seed = 0; seed < 30; seed++) {
    const design = await readMappedDesign(saved("d.blif", writeBlif(randomDesign(seed))), QUIET);
    const copy = await readMappedDesign(saved(`d.${extension}`, WRITERS[extension](design)), QUIET);
    // JSON has no net for a constant, and no mark on the first of a net's names.
    const luts = (of) => [...writeBlif(of)].join("").match(/^\.names \S+ .*\n([-01].*\n)+/gm);
    expect(luts(copy)).toEqual(luts(design));
  }
});

test("Yosys reads each format", async () => {
  const folder = scratchFolder();
  const script = [1, 2, 3].flatMap((seed) =>
    Object.entries({ blif: "read_blif -wideports", json: "read_json", v: "read_verilog" }).map(
      ([extension, command]) => {
        saved(`${seed}.${extension}`, WRITERS[extension](randomDesign(seed)), folder);
        return `design -reset; ${command} ${seed}.${extension}; hierarchy -top top; select -assert-count 1 t:RAM`;
      },
    ),
  );
  await runYosys(script.join("; "), folder);
});

test("names that a format cannot hold, or that clash, stay apart", async () => {
  const symbols = ["a b", "a_b", "a#b", "a\tb", "c\\", "NIL", "n9", "n9"].map((name, index) => `i${index} ${name}`);
  const text = `aag 9 8 0 3 1\n2\n4\n6\n8\n10\n12\n14\n16\n18\n19\n2\n18 2 4\n${symbols.join("\n")}\no0 a_b\no1 a_b\no2 a b\n`;
  const design = mapDesign(await readText("d.aag", text));
  const names = designNames(design);
  expect(names.inputs[1]).toBe("a_b");
  expect(new Set(names.nets).size).toBe(design.logic.size);
  for (const [extension, write] of Object.entries(WRITERS)) {
    const copy = await readDesign([saved(`d.${extension}`, write(design))], QUIET);
    expect(verifyDesigns(asAig(design), copy, { byOrder: true })).toEqual({
      verdict: "proved",
      method: "combinational",
    });
  }
});
