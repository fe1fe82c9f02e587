import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { checkBlocks } from "../../../../coordinator/synthesis/blocks/check-blocks.js";
import { readBlock } from "../../../../shared/logic/blocks/read.js";
import { LutNetwork } from "../../../../shared/netlist/lut-network.js";
import { Random } from "../../../../shared/util/random.js";
import { parlut, scratchFolder } from "../../../support/cli.js";
import { runAbc, saved } from "../../../support/netlists.js";

const BLOCK = fileURLToPath(new URL("../../../../examples/blocks/lut4-and.json", import.meta.url));

/** Sums of products that also read earlier sums. */
function controlLogic() {
  const random = new Random(1);
  const nets = Array.from({ length: 24 }, (_, at) => `i${at}`);
  const lines = [".model control", `.inputs ${nets.join(" ")}`, `.outputs ${nets.map((_, at) => `o${at}`).join(" ")}`];
  for (let at = 0; at < 24; at++) {
    const fanins = [...new Set(Array.from({ length: 12 }, () => nets[random.below(nets.length)]))];
    lines.push(`.names ${fanins.join(" ")} o${at}`);
    for (let cube = 0; cube < 3; cube++) lines.push(`${fanins.map(() => "01--"[random.below(4)]).join("")} 1`);
    nets.push(`o${at}`);
  }
  return saved("control.blif", `${lines.join("\n")}\n.end\n`);
}

async function mapped(file, block, ...flags) {
  const folder = scratchFolder();
  const words = ["compile", file, "--block", block, "--stop-after", "map", "--effort", "fast", "--engines", "none"];
  const { status, stderr } = await parlut([...words, "-o", folder, "--jobs", 1, ...flags]);
  expect(status, stderr).toBe(0);
  const [report, { instances }] = ["report.json", "blocks.json"].map((name) =>
    JSON.parse(readFileSync(join(folder, name), "utf8")),
  );
  expect(await runAbc(`cec ${file} mapped.blif`, folder)).toMatch(/are equivalent/);
  return { report, instances, folder };
}

test.each(["depth", "area"])(
  "mapping for %s keeps the cascade rule over boundaries, and blocks.json is the design",
  async (goal) => {
    const file = controlLogic();
    const { report, instances, folder } = await mapped(file, BLOCK, "--goal", goal, "--partition-size", 150);
    expect(report.jobs.total).toBeGreaterThan(3);
    expect(instances.length).toBe(report.luts);
    expect(report.luts).toBeLessThan(report.block.luts);
    if (goal === "depth") expect(report.depth).toBeLessThanOrEqual(report.block.depth);
    const chained = instances.map(({ pins }) => pins.chain).filter((net) => typeof net === "string");
    expect(chained.length).toBeGreaterThan(0);
    expect(new Set(chained).size).toBe(chained.length);
    expect(instances.map(({ output }) => output)).toEqual(expect.arrayContaining(chained));

    const gates = instances.map(({ output, pins: { a, b, c, d, chain }, settings }) => {
      const rows = [...settings.table].flatMap((bit, row) =>
        bit === "1" ? `${row.toString(2).padStart(4, "0")}${"-1"[settings.out]} 1\n` : [],
      );
      const wires = [d, c, b, a, chain].map((net, at) => `.names ${net} ${output}_pin${at}\n1 1\n`);
      return `${wires.join("")}.names ${wires.map((_, at) => `${output}_pin${at}`).join(" ")} ${output}\n${rows.join("")}`;
    });
    const ports = readFileSync(file, "utf8").split(".names")[0];
    const rebuilt = saved("rebuilt.blif", `${ports}.names 0\n.names 1\n1\n${gates.join("")}.end\n`);
    expect(await runAbc(`cec ${file} ${rebuilt}`, folder)).toMatch(/are equivalent/);
  },
);

test("a block whose pins have fixed polarities maps too", async () => {
  const cells = [
    { name: "t", type: "lut", inputs: ["a", "b", "c"] },
    { name: "n", type: "nor", inputs: ["t", "d", "e"] },
    { name: "x", type: "xor", inputs: ["t", "d"] },
    { name: "y", type: "mux", inputs: ["n", "x"] },
  ];
  const { report } = await mapped(
    controlLogic(),
    saved("block.json", JSON.stringify({ version: 1, pins: [..."abcde"], cells })),
  );
  expect(report.block.lutSize).toBe(3);
  expect(report.luts).toBeLessThan(report.block.luts);
});

test("fit tells a wide AND from a parity, and --block needs --stop-after", async () => {
  const design = (operator) =>
    saved("top.v", `module top(input [15:0] a, output y); assign y = ${operator}a; endmodule`);
  const { stdout } = await parlut(["fit", BLOCK, design("&"), design("^"), "--json"]);
  const [and, parity] = JSON.parse(stdout).designs;
  expect(and.cones).toBeGreaterThan(0);
  expect(and.fit).toBe(and.cones);
  expect(parity.fitWithInverters).toBeLessThan(parity.cones);
  expect(await parlut(["compile", design("&"), "--block", BLOCK])).toMatchObject({ status: 2 });
});

test("the checker refuses a wrong table, a cascade from an input, and one that forks", () => {
  const block = readBlock(BLOCK);
  const check = (chains, table = 0b10) => {
    const network = new LutNetwork(2);
    const settings = (gate) => [Array.from({ length: 16 }, (_, row) => (table >> (row & 1)) & 1), [], [gate]];
    const configurations = [undefined, undefined, { ties: [2, 0, 0, 0, 0], settings: settings(0) }];
    network.addLut([0], 1, 0b10, 0);
    for (const chain of chains)
      configurations[network.addLut([1, chain], 2, 0b1000, 0)] = { ties: [2, 0, 0, 0, 3], settings: settings(1) };
    return checkBlocks(block, { network, configurations });
  };
  expect(check([2, 3])).toBe(2);
  expect(() => check([2], 0b01)).toThrow(/does not compute/);
  expect(() => check([0])).toThrow(/no block/);
  expect(() => check([2, 2])).toThrow(/two cascade pins/);
});
