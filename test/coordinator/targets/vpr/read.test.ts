import { expect, test } from "vitest";
import { archFromText, resolveArch } from "../../../../coordinator/targets/resolve.js";
import { TileMap } from "../../../../shared/device/tile-map.js";
import { InputError } from "../../../../shared/errors.js";

const arch = await resolveArch("k6frac");

test("the XML gives the halves, the chain, the modes and the columns", () => {
  expect(arch).toMatchObject({
    lutSize: 6,
    clusterElements: 10,
    clusterInputs: 40,
    usableInputs: 32,
    fracture: { lutSize: 5, inputs: 5, lutDelay: 235 },
    carry: { addersPerElement: 2, elementInputs: 4, lutSize: 4, step: -1 },
    delays: { lut: 261, crossbar: 95, feedback: 75, clockToOutput: 169 },
  });
  const [multiplier, memory] = arch.hardTiles;
  expect([multiplier.height, multiplier.mixes]).toEqual([
    4,
    expect.arrayContaining([
      [0, 2, 0],
      [0, 0, 4],
    ]),
  ]);
  expect(memory.modes.map(({ slices }) => slices)).toEqual([64, 32, 16, 8, 4, 2, 1, 32, 16, 8, 4, 2, 1]);
  const { hardSites, clusterCount } = new TileMap(arch, { width: 12, height: 15 });
  expect(hardSites.map((sites) => sites.map(({ x, y }) => `${x},${y}`).join(" "))).toEqual([
    "6,2 6,6 6,10",
    "2,3 2,9 10,3 10,9",
  ]);
  expect(clusterCount).toBe(7 * 13);
});

test("nothing depends on the names of the blocks", async () => {
  const renamed = arch.vprXml.replaceAll(/\b(clb|element|half|multiplier)\b/g, "$1_x");
  const { fracture, carry, delays } = await archFromText(renamed, "other.xml");
  expect({ fracture, delays, step: carry.step }).toEqual({ fracture: arch.fracture, delays: arch.delays, step: -1 });
});

test.each([
  ['<tile name="memory"', '<tile name="memory" width="2"', /a tile wider than one column: memory/],
  ['<tile name="clb" height="1"', '<tile name="clb" height="2"', /a large tile of pads or LUTs: clb/],
  ['input="clb.I element', 'input="clb.I[19:0] element', /too few inputs for its adders: clb/],
  ['input="half.in"', 'input="half.nothing"', /names no pin/],
  ["<complexblocklist>", "<noc/><complexblocklist>", /a network on chip/],
])("%s changed to %s is refused, with a line", async (from, to, message) => {
  expect(arch.vprXml).toContain(from);
  const error = await archFromText(arch.vprXml.replace(from, to), "a.xml").catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(/^a\.xml:\d+: /);
  expect(error.message).toMatch(message);
});
