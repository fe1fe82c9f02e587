// implement() runs the independent legality checker on every placement, so each result here is also legal.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { checkPlacement } from "../../../coordinator/check/check-placement.js";
import { Monitor } from "../../../coordinator/monitor.js";
import { packAndPlace } from "../../../coordinator/placement/place.js";
import { refine } from "../../../coordinator/placement/refine.js";
import { drive } from "../../../coordinator/steps.js";
import { resolveArch } from "../../../coordinator/targets/resolve.js";
import { K4N4, K6N10 } from "../../../shared/device/built-in.js";
import { Placement, wirelengthOf } from "../../../shared/device/placement.js";
import { FitError, InputError } from "../../../shared/errors.js";
import { atomsOf } from "../../../shared/netlist/atoms/from-design.js";
import { longestPathAnalyser } from "../../../shared/timing/analyser.js";
import { placedDelays } from "../../../shared/timing/delays.js";
import { Random } from "../../../shared/util/random.js";
import { andGate, designFromBlif, measureFiles, meshBlif, placeBlif, randomLutBlif } from "../../support/placing.js";

const square = (side) => ({ width: side, height: side });
const names = (prefix, count) => Array.from({ length: count }, (_, index) => prefix + index);
const model = (inputs, outputs, ...body) =>
  `.model m\n.inputs ${inputs}\n.outputs ${outputs}\n${body.join("\n")}\n.end\n`;

async function expectFiguresMatchFiles(text, options = {}) {
  const result = await placeBlif(text, options);
  expect(result).toMatchObject(measureFiles(result, options.arch ?? K6N10));
  return result;
}

describe("the reported figures are those of the written files", () => {
  test.each([K6N10, K4N4])("on random designs for $name", async (arch) => {
    for (let seed = 1; seed <= 6; seed++) {
      await expectFiguresMatchFiles(randomLutBlif(seed, { lutSize: arch.lutSize, clocks: seed }), { arch, seed });
    }
  });

  test("on random architectures, on the smallest grid that fits", async () => {
    const random = new Random(1);
    for (let seed = 1; seed <= 20; seed++) {
      const lutSize = 2 + random.below(5);
      const delays = Object.keys(K4N4.delays).map((name) => [name, random.below(3) * random.below(200)]);
      const arch = {
        name: "random",
        lutSize,
        clusterElements: 1 + random.below(12),
        clusterInputs: lutSize + random.below(16),
        padsPerTile: 1 + random.below(4),
        wireLength: 1 + random.below(6),
        channelWidth: 2 + random.below(30),
        delays: { ...Object.fromEntries(delays), lut: 100 },
      };
      const text = randomLutBlif(seed, { luts: 80, lutSize, clocks: 1 + random.below(4) });
      const height = 3 + random.below(6);
      let fits = false;
      for (let width = 3; !fits; width++) {
        fits = await expectFiguresMatchFiles(text, { arch, seed, grid: { width, height } }).catch((error) => {
          if (!(error instanceof FitError)) throw error;
        });
      }
    }
  });

  test.each([
    ["no ports", ".model m\n.end\n"],
    ["an unread input", model("a b", "y", ".names a y\n0 1")],
    ["only wires", model("a b", "a y z", ".names b y\n1 1", ".names b z\n1 1")],
    ["only constants", model("a", "y z", ".names y\n1", ".names z")],
    ["a register that feeds itself", model("c", "q", ".latch q q re c 1")],
    ["an unread register", model("a c", "y", ".latch a q re c 0", ".names a y\n0 1")],
    ["a gated clock", model("a e c", "q", andGate(["e", "c"], "g"), ".latch a q re g 0")],
    ["a divided clock", model("a c", "q", ".names h d\n0 1", ".latch d h re c 0", ".latch a q re h 0")],
    ["both edges and a latch", model("a c", "s", ".latch a q re c 0", ".latch q r fe c 0", ".latch r s ah c 0")],
  ])("with %s", async (_, text) => {
    await expectFiguresMatchFiles(text);
    await expectFiguresMatchFiles(text, { arch: K4N4, grid: { width: 3, height: 40 } });
  });
});

describe("quality", () => {
  test("a scrambled mesh is unfolded to near its best layout", async () => {
    // With 2 × 2 cells a tile, the net of a cell spans one tile each way, except along the mesh's border.
    const side = 24;
    const best = 2 * side * (side - 2);
    const { wirelength } = await placeBlif(meshBlif(side), { arch: K4N4, effort: "default" });
    expect(wirelength).toBeLessThan(1.15 * best);
  });

  test("timing weights give a faster placement than wirelength alone", async () => {
    const netlist = atomsOf(await designFromBlif(randomLutBlif(1, { luts: 800, lutSize: 6, clocks: 1 })));
    const periodWith = async (analyserFor) => {
      const placement = await packAndPlace(
        netlist,
        { arch: K6N10, seed: 1, effort: "fast", analyserFor },
        new Monitor(),
      );
      return longestPathAnalyser(netlist, K6N10).analyse(placedDelays(netlist, K6N10, placement)).period;
    };
    const blind = await periodWith(() => ({ analyse: () => ({ period: 0 }) }));
    expect(await periodWith(longestPathAnalyser)).toBeLessThan(0.92 * blind);
  });

  test("narrow channels make the placer use more of the device", async () => {
    const text = randomLutBlif(3, { luts: 1500, lutSize: 6, clocks: 1, outputs: 30 });
    const grid = square(24);
    const roomy = await placeBlif(text, { grid });
    const channelWidth = Math.round(roomy.statistics.peakChannelUse * K6N10.channelWidth * 0.9);
    const narrow = await placeBlif(text, { grid, arch: { ...K6N10, channelWidth } });
    // Unchanged, the placement would need 1.1 of these channels.
    expect(narrow.statistics.peakChannelUse).toBeLessThan(1);
    expect(narrow.clusters).toBeGreaterThan(1.2 * roomy.clusters);
    expect([...roomy.warnings, ...narrow.warnings]).toEqual([]);
  });

  test("a placement that will not route says so", async () => {
    const { warnings } = await placeBlif(randomLutBlif(1), { arch: { ...K6N10, channelWidth: 2 } });
    expect(warnings).toEqual([expect.stringMatching(/tracks of 2, so the placement may not route/)]);
  });

  test("refinement mends a poor placement and leaves it legal", async () => {
    const netlist = atomsOf(await designFromBlif(randomLutBlif(2)));
    const poor = new Placement(square(60), netlist.size);
    for (let atom = 0, pads = 0; atom < netlist.size; atom++) {
      if (netlist.isLogic(atom)) poor.place(atom, 1 + (atom % 20), 1 + Math.floor(atom / 20));
      else if (netlist.isPad(atom)) poor.place(atom, ++pads, 0);
    }
    const options = { arch: K6N10, analyserFor: longestPathAnalyser, seed: 1, passes: 200, heat: 1 };
    const refined = await drive(refine(netlist, poor, options), new Monitor());
    checkPlacement(netlist, refined, K6N10);
    expect(wirelengthOf(netlist, refined)).toBeLessThan(wirelengthOf(netlist, poor) / 3);
  });
});

describe("grids", () => {
  test("one with no spare element or pad is filled", async () => {
    const chain = names("n", 16).map((net, index) => andGate([index ? `n${index - 1}` : "i0", `i${1 + index}`], net));
    const wires = names("y", 6).map((output) => `.names i0 ${output}\n1 1`);
    const text = model(names("i", 17).join(" "), ["n15", ...names("y", 6)].join(" "), ...chain, ...wires);
    expect((await expectFiguresMatchFiles(text, { arch: K4N4, grid: square(4) })).clusters).toBe(4);
  });

  test("one that is too small names what is short, and a grid that fits", async () => {
    const text = randomLutBlif(1, { outputs: 40 });
    const error = await placeBlif(text, { grid: square(3) }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(FitError);
    expect(error.message).toMatch(/needs \d+ clusters and the grid has 1; it needs 50 pads and the grid has 32/);
    await expect(placeBlif(text, { grid: square(4) })).rejects.toThrow(/clusters and the grid has 4\. /);
    const side = Number(/--grid (\d+)x/.exec(error.message)[1]);
    expect((await placeBlif(text, { grid: square(side) })).grid).toEqual(square(side));
  });

  test("one of a billion tiles takes no table by tile, and the design stays together", async () => {
    const text = randomLutBlif(4);
    const vast = await expectFiguresMatchFiles(text, { grid: square(40_000) });
    expect(vast.wirelength).toBeLessThan(1.5 * (await placeBlif(text)).wirelength);
  });

  test("a design limited by its pads gets just enough ring, with its logic beside the pads", async () => {
    const count = 1200;
    const gates = names("", count).map((index) => andGate([`a${index}`, `b${index}`], `y${index}`));
    const text = model([...names("a", count), ...names("b", count)].join(" "), names("y", count).join(" "), ...gates);
    const result = await expectFiguresMatchFiles(text, { arch: K4N4 });
    expect(result.grid).toEqual(square(302));
    // Each net needs one tile, and a random placement some two hundred.
    expect(result.wirelength).toBeLessThan(3 * 3 * count);
  });
});

test("the result follows the seed and nothing else", async () => {
  const text = randomLutBlif(7);
  const [first, again, other] = [await placeBlif(text), await placeBlif(text), await placeBlif(text, { seed: 2 })];
  expect(again.fplace).toBe(first.fplace);
  expect(other.fplace).not.toBe(first.fplace);
});

test("regions guide separate chains, whose Rent exponent is low, and the rule turns them off for a tangle", async () => {
  const placements = async (text) =>
    Promise.all(["off", "auto", "on"].map(async (regions) => (await placeBlif(text, { regions })).fplace));
  const tangle = await placements(tangleBlif());
  expect(tangle[1]).toBe(tangle[0]);
  expect(tangle[2]).not.toBe(tangle[0]);
  const apart = await placements(chainsBlif());
  expect(apart[1]).toBe(apart[2]);
  expect(apart[1]).not.toBe(apart[0]);
});

/** Layers in which each LUT reads four far-flung LUTs of the layer before. */
function tangleBlif() {
  const body = [];
  for (let layer = 1; layer <= 6; layer++) {
    for (let at = 0; at < 151; at++) {
      const fanins = new Set([1, 7, 31, 59].map((step) => `n${layer - 1}_${(at * step + step * layer) % 151}`));
      body.push(andGate([...fanins], `n${layer}_${at}`));
    }
  }
  return model(names("n0_", 151).join(" "), names("n6_", 151).join(" "), ...body);
}

/** Thirty chains of thirty LUTs, with nothing between them. */
function chainsBlif() {
  const chains = names("c", 30);
  const gate = (chain, at) => andGate([`${chain}_${at}`, `${chain}_${at + 1}`], `${chain}_${at + 2}`);
  const body = chains.flatMap((chain) => Array.from({ length: 30 }, (_, at) => gate(chain, at)));
  const ports = (...places) => chains.flatMap((chain) => places.map((at) => `${chain}_${at}`)).join(" ");
  return model(ports(0, 1), ports(31), ...body);
}

test("a black box's pins take pads, with a warning", async () => {
  const box = ".model ram\n.inputs d\n.outputs q\n.blackbox\n.end\n";
  const { fplace, warnings } = await placeBlif(model("a", "y", ".subckt ram d=a q=m", ".names m y\n0 1") + box);
  expect(fplace).toMatch(/^m \d+ \d+ 0 \d$/m);
  expect(fplace).toMatch(/^box:\S+\.d \d+ \d+ 0 \d$/m);
  expect(warnings).toEqual([expect.stringContaining("no site for a black box (ram)")]);
});

test("an asynchronous clear is routed and timed", async () => {
  const text = model("a r s c", "q", andGate(["r", "s"], "x"), ".subckt $_DFF_PP0_ C=c D=a R=x Q=q");
  const { blif, periodPs, warnings } = await placeBlif(text);
  expect(blif).toContain("$_DFF_PP0_");
  // Pad, wire and crossbar, the LUT, feedback, set-up.
  expect(periodPs).toBe(42 + 293 + 286 + 75 + 66);
  expect(warnings).toEqual([expect.stringContaining("only plain flip-flops")]);
});

test("a LUT too wide for the architecture is named", async () => {
  const placing = placeBlif(model("a b c d e", "y", andGate([..."abcde"], "y")), { arch: K4N4 });
  await expect(placing).rejects.toThrow(InputError);
  await expect(placing).rejects.toThrow("the LUT y has 5 inputs");
});

test("a VPR architecture is handed back with the grid fixed", async () => {
  const file = fileURLToPath(new URL("../../fixtures/arch/k5n6.xml", import.meta.url));
  const arch = await resolveArch(file);
  const { files, grid } = await expectFiguresMatchFiles(randomLutBlif(1, { lutSize: 5 }), { arch });
  const xml = [...files.get("arch.xml")].join("");
  expect(xml).toContain(`<fixed_layout name="parlut" width="${grid.width}" height="${grid.height}">`);
  expect(xml.split("\n")).toHaveLength(readFileSync(file, "utf8").split("\n").length);
});

test("a signal stops the placer within a stage", async () => {
  const controller = new AbortController();
  const events = [];
  const onEvent = (event) => {
    events.push(event);
    if (event.kind === "progress" && event.stage === "place") controller.abort();
  };
  const netlist = atomsOf(await designFromBlif(randomLutBlif(1)));
  const options = { arch: K6N10, seed: 1, effort: "fast", analyserFor: longestPathAnalyser };
  const placing = packAndPlace(netlist, options, new Monitor({ onEvent, signal: controller.signal }));
  await expect(placing).rejects.toThrow(/abort/);
  expect(events.at(-1)).toMatchObject({ stage: "place", done: 0 });
});
