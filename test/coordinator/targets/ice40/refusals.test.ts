import { expect, test } from "vitest";
import { ICE40_HX8K } from "../../../../coordinator/targets/ice40/device.js";
import { readPcf } from "../../../../coordinator/targets/ice40/pcf.js";
import { parlut, scratchFolder } from "../../../support/cli.js";
import { ON_ICE40 } from "../../../support/ice40.js";
import { saved } from "../../../support/netlists.js";

const numbered = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("\n");
const WIRE = ".inputs a\n.outputs y\n.names a y\n0 1";

test.each([
  ["set_io a Z9", /:1: ice40-hx8k has no pin "Z9"/],
  ["set_io a A1\nset_io b A1", /:2: pin A1 is taken by "a"/],
  ["set_io a A1\r\n\r\nset_io a A2", /:3: port "a" has a pin already/],
  ["set_io a", /:1: set_io takes a port and a pin/],
  ["set_io -pullup a A1", /:1: -pullup takes yes or no/],
  ["set_io -drive a A1", /:1: set_io has no option "-drive"/],
  ["# pins\nset_location a 1 1 0", /:2: "set_location" is no PCF command/],
])("the PCF %j is refused", async (text, message) => {
  await expect(readPcf(saved("pins.pcf", text), ICE40_HX8K, () => {})).rejects.toThrow(message);
});

test.each([
  ["a latch", ".inputs d g\n.outputs q\n.latch d q ah g 0", [], 2, /"q" is a latch/],
  [
    "a black box",
    ".inputs a\n.outputs y\n.subckt pll i=a o=y\n.end\n.model pll\n.inputs i\n.outputs o\n.blackbox",
    [],
    2,
    /is a pll/,
  ],
  ["another grid", WIRE, ["--grid", "40x40"], 2, /--grid does not apply/],
  ["pins with no package", WIRE, ["--arch", "k4n4", "--pcf", "pins.pcf"], 2, /--pcf needs a real device/],
  [
    "too many ports",
    `${WIRE}\n${numbered(205, (n) => `.inputs i${n}`)}`,
    [],
    1,
    /needs 207 pins and the device has 206/,
  ],
  [
    "too many clocks",
    `.inputs d\n${numbered(9, (n) => `.inputs c${n}\n.outputs q${n}\n.latch d q${n} re c${n} 0`)}`,
    [],
    1,
    /needs 9 clocks/,
  ],
  [
    "too much logic",
    `.inputs c q0\n.outputs q7681\n${numbered(7681, (n) => `.latch q${n} q${n + 1} re c 0`)}`,
    [],
    1,
    /needs 961 logic tiles and the device has 960/,
  ],
])("%s is refused", async (_, blif, flags, status, message) => {
  const run = await parlut([
    "place",
    saved("m.blif", `.model m\n${blif}\n.end\n`),
    ...ON_ICE40,
    "-o",
    scratchFolder(),
    ...flags,
  ]);
  expect(run.stderr).toMatch(message);
  expect(run.status).toBe(status);
});

test("eco refuses a build for the device", async () => {
  const [design, build] = [saved("m.blif", `.model m\n${WIRE}\n.end\n`), scratchFolder()];
  expect((await parlut(["place", design, ...ON_ICE40, "-o", build])).status).toBe(0);
  const run = await parlut(["eco", build, design, "-o", scratchFolder()]);
  expect(run.stderr).toMatch(/is a build for ice40-hx8k, which eco cannot patch/);
  expect(run.status).toBe(2);
});
