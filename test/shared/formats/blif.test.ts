import { describe, expect, test } from "vitest";
import { readDesign, readMappedDesign } from "../../../shared/formats/read.js";
import { Random } from "../../../shared/util/random.js";
import { scratchFolder } from "../../support/cli.js";
import { expectFunction, QUIET, readText, refusal, saved } from "../../support/netlists.js";

const model = (body, ports = ".inputs a b c\n.outputs y") => `.model m\n${ports}\n${body}\n.end\n`;
const read = (body, ports) => readText("m.blif", model(body, ports));

describe("covers", () => {
  test("a random cover of either phase has the function of its rows", async () => {
    for (let seed = 0; seed < 120; seed++) {
      const random = new Random(seed);
      const names = Array.from({ length: 1 + random.below(7) }, (_, index) => `i${index}`);
      const rows = Array.from({ length: 1 + random.below(24) }, () =>
        names.map(() => "01--"[random.below(3 + (seed & 1))]),
      );
      const phase = random.below(2);
      const body = `.names ${names.join(" ")} y\n${rows.map((row) => `${row.join("")} ${phase}`).join("\n")}`;
      const design = await read(body, `.inputs ${names.join(" ")}\n.outputs y`);
      const hits = (bits) =>
        rows.some((row) => row.every((wanted, pin) => wanted === "-" || Number(wanted) === bits[pin]));
      expectFunction(design, (...bits) => hits(bits) === Boolean(phase));
    }
  });

  test("a product of sums is found again", async () => {
    const design = await read(".names a b c d y\n1-1- 1\n1--1 1\n-11- 1\n-1-1 1", ".inputs a b c d\n.outputs y");
    expect(design.logic.andCount).toBe(3);
  });

  test("constants, and Yosys's undeclared ones", async () => {
    const body = ".names p\n.names q\n1\n.names r\n0\n.conn $true s\n.names $false t\n0 1";
    const design = await read(body, ".outputs p q r s t");
    expectFunction(design, () => [0, 1, 0, 1, 1]);
    expect(design.warnings).toEqual([]);
  });

  test("continuation lines may split names and rows, and a comment does not continue", async () => {
    const design = await read("# note \\\n.names a \\  \n b c\\\n y # out\n1\\\n0- 1\n.exdc\n.names a y\n1 1");
    expectFunction(design, (a, b) => a && !b);
  });
});

test("every form of .latch", async () => {
  const forms = ["", "1", "2", "re c", "fe c 0", "ah c 1", "al c 3", "re NIL 1", "as NIL 0"];
  const design = await read(forms.map((form, index) => `.latch a q${index} ${form}`).join("\n"), ".inputs a\n.clock c");
  expect(design.inputs.map((port) => port.name)).toEqual(["a", "c"]);
  const clockOf = ({ clock }) => design.logic.outputs[clock];
  expect(design.registers.map((register) => [register.trigger, clockOf(register), register.initial])).toEqual([
    ["rising", undefined, "unknown"],
    ["rising", undefined, 1],
    ["rising", undefined, "unknown"],
    ["rising", 4, "unknown"],
    ["falling", 4, 0],
    ["high", 4, 1],
    ["low", 4, "unknown"],
    ["rising", undefined, 1],
    ["high", 1, 0],
  ]);
});

describe("hierarchy", () => {
  const inner =
    ".model half\n.inputs p q\n.outputs s k\n.names p q t\n11 1\n.conn t k\n.names p q s\n10 1\n01 1\n.end\n";
  const top = model(".subckt half p=a q=b s=t k=u\n.subckt half q=t p=c k=v\n.names u v y\n00 0");

  test("instances have their own nets, wherever their model is", async () => {
    const folder = scratchFolder();
    const library = saved("half.blif", inner, folder);
    const searching = saved("search.blif", `.search half.blif\n.search search.blif\n${top}`, folder);
    const arrangements = [
      [saved("a.blif", top + inner)],
      [saved("b.blif", inner + top)],
      [saved("c.blif", top), library],
    ];
    for (const files of [...arrangements, [searching]]) {
      expectFunction(await readDesign(files, QUIET), (a, b, c) => a + b + c > 1);
    }
    expectFunction(await readText("a.blif", top + inner, { top: "half" }), (p, q) => [p ^ q, p & q]);
  });

  test("a box keeps its pins, name and parameters", async () => {
    const body = '.subckt ram d=a e=unconn q=y r=unconn\n.cname u\n.param FILE "a #1\\042"\n.param N 0101 # five';
    const { boxes } = await readText("m.blif", `${model(body)}.model ram\n.inputs d e\n.outputs q r\n.blackbox\n.end`);
    expect(boxes).toMatchObject([
      { name: "u", type: "ram", inputs: [{ pin: "d" }], outputs: [{ pin: "q", name: "y" }] },
    ]);
    expect(Object.fromEntries(boxes[0].parameters)).toEqual({ FILE: '"a \\0431\\042"', N: "0101" });
  });
});

test("undriven nets read 0 and unknown directives are skipped, with one warning for each kind", async () => {
  const floating = Array.from({ length: 20 }, (_, index) => `f${index}`);
  const design = await read(`.area 3\n.delay a\n.area 4\n.names a ${floating.join(" ")} y\n1${"0".repeat(20)} 1`);
  expectFunction(design, (a) => a);
  expect(design.warnings).toEqual([
    expect.stringMatching(/m\.blif:4: ignoring ".area", ".delay"$/),
    expect.stringMatching(/20 nets have no driver and read 0: "f0", .* and 12 more$/),
  ]);
});

test.each([
  [".names a b y\n1 1", /:5: .*2 inputs/],
  [".names a b y\n111 1", /:5: .*2 inputs/],
  [".names a b y\n11", /:5: .*2 inputs/],
  [".names a b y\n1x 1", /:5: .*only 0, 1 and -/],
  [".names a b y\n11 1\n00 0", /:6: .*mixes/],
  ["11 1", /:4: expected a directive/],
  [".names b a\n1 1", /:4: net "a" has two drivers; the other is at .*:2/],
  [".names a y\n1 1\n.latch b y 0", /:6: net "y" has two drivers/],
  [".names y y\n0 1", /:4: combinational loop: "y" -> "y"/],
  [".latch a", /:4: .latch takes/],
  [".latch a y up c 0", /:4: .*"up"/],
  [".latch a y re c 7", /:4: .*"7"/],
  [".subckt m a=a", /:4: .*contains itself/],
  [".gate nand2 a=a O=y", /:4: model "nand2" is not defined/],
  [".subckt $_AND_ A=a Y=y", /:4: .*nothing on its pin B/],
  [".subckt $_NOT_ A=a B=b Y=y", /:4: .*no pin "B"/],
  [".subckt s i=a z=y\n.end\n.model s\n.inputs i", /:4: model "s" has no pin "z"/],
  [".subckt s i=a i=b\n.end\n.model s\n.inputs i", /:4: .*connected twice/],
  [".end\n.model m", /:5: .*already defined/],
  [".end\n.names a y\n1 1", /:5: .*after .end/],
  [".mlatch g a=a NIL", /:4: .*not supported/],
  [".start_kiss\n.i 1\n0 s s 0\n.end_kiss", /:4: .*state table/],
])("refuses %j", async (body, message) => {
  expect(await refusal("m.blif", model(body))).toMatch(message);
});

test("a mapped netlist keeps its LUTs, and a gate too wide for one is refused", async () => {
  const body = ".names a t\n1 1\n.names t b u\n11 1\n.names u t a v\n011 1\n.latch v y 0";
  const design = await readMappedDesign(saved("m.blif", model(body)), QUIET);
  expect(design.inputs.map((port) => port.name)).toEqual(["a", "b", "c", "clk"]);
  expect([...design.innerNames].map(([net, name]) => [name, design.logic.faninCounts[net]])).toEqual([
    ["u", 2],
    ["v", 2],
  ]);
  const wide = saved("w.blif", model(".names a b c d e f g y\n1111111 1"));
  await expect(readMappedDesign(wide, QUIET)).rejects.toThrow(/w\.blif:4: "y" has 7 inputs/);
});

test("a one-bit pin may be given with the index 0", async () => {
  const text =
    ".model m\n.inputs a\n.outputs y\n.subckt b i[0]=a o[0]=y\n.end\n.model b\n.inputs i\n.outputs o\n.blackbox\n.end\n";
  expect((await readText("m.blif", text)).boxes).toMatchObject([{ inputs: [{ pin: "i" }], outputs: [{ pin: "o" }] }]);
});
