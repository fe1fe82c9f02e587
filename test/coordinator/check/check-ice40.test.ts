import { expect, test } from "vitest";
import { checkIce40 } from "../../../coordinator/check/check-ice40.js";
import { implement } from "../../../coordinator/implement.js";
import { Monitor } from "../../../coordinator/monitor.js";
import { configure } from "../../../coordinator/targets/ice40/configure.js";
import { ICE40_HX8K } from "../../../coordinator/targets/ice40/device.js";
import { writeChip } from "../../../coordinator/targets/ice40/write-chip.js";
import { readMappedDesign } from "../../../shared/formats/read.js";
import { designOf } from "../../../shared/netlist/atoms/to-design.js";
import { QUIET, saved } from "../../support/netlists.js";

const BITS = Array.from({ length: 12 }, (_, n) => n);
/** An accumulator with an enable and a reset, registers that power up as 1, a RAM, and ports with awkward names. */
const DESIGN = [
  ".model m\n.inputs clk e r c0 7 __proto__\n.outputs y z w 7",
  `.inputs ${BITS.map((n) => `d[${n + 2}]`).join(" ")}`,
  ...BITS.flatMap((n) => [
    `.outputs q[${n}]\n.subckt $_SDFFCE_PP0P_ C=clk E=e R=r D=s${n} Q=q[${n}]`,
    `.names d[${n + 2}] q[${n}] c${n} s${n}\n100 1\n010 1\n001 1\n111 1`,
    `.names d[${n + 2}] q[${n}] c${n} c${n + 1}\n11- 1\n1-1 1\n-11 1`,
  ]),
  ".subckt $_DFF_NP0_ C=clk R=r D=7 Q=y\n.attr init 1",
  ".latch __proto__ z re clk 1",
  ".subckt SB_RAM40_4K RCLK=clk RE=e RADDR[0]=y RADDR[2]=z RDATA[1]=w\n.param INIT_0 0110\n.end",
  ".model SB_RAM40_4K\n.inputs RCLK RE RADDR[0] RADDR[2]\n.outputs RDATA[1]\n.blackbox\n.end\n",
].join("\n");

test("it proves the text that is written, and refuses each kind of fault in it", async () => {
  const mapped = await readMappedDesign(saved("m.blif", DESIGN), { ...QUIET, keepControls: true });
  const options = { arch: ICE40_HX8K, seed: 1, effort: "fast", physical: [] };
  const { netlist, placement } = (await implement(mapped, options, new Monitor())).derived.circuit;
  const written = designOf(netlist);
  const { json, names: hints } = writeChip(configure(netlist, placement, ICE40_HX8K), written);
  const check = (spoil) => () => {
    const [file, names] = [JSON.parse(json), structuredClone(hints)];
    const { cells, ports } = file.modules.m;
    const first = (type) => Object.values(cells).find((cell) => cell.type === type);
    spoil({ first, cells, ports, names });
    checkIce40(JSON.stringify(file), written.design, names);
  };
  const retype =
    (from, type) =>
    ({ first }) =>
      Object.assign(first(from), { type });
  const rewire =
    (type, pins) =>
    ({ first }) =>
      Object.assign(first(type).connections, pins(first(type).connections));
  const set =
    (type, parameters) =>
    ({ first }) =>
      Object.assign(first(type).parameters, parameters);
  const faults = [
    [retype("SB_DFFESR", "SB_DFFNESR"), /the clock of q/],
    [retype("SB_DFFESR", "SB_DFFSR"), /the enable of q/],
    [retype("SB_DFFESR", "SB_DFFER"), /the reset of q/],
    [retype("SB_DFFNS", "SB_DFFNSS"), /the set of y/],
    [retype("SB_DFFNS", "SB_DFFN"), /the preset of y/],
    [retype("SB_GB", "SB_PLL40_CORE"), /device lacks/],
    [retype("SB_RAM40_4K", "SB_RAM40_4KNR"), /type or the parameters/],
    [set("SB_RAM40_4K", { INIT_0: "0111" }), /type or the parameters/],
    [({ cells }) => Object.assign(cells["q[5]$inner$lut"].parameters, { LUT_INIT: "1".repeat(16) }), /data of q\[5/],
    [set("SB_IO", { PIN_TYPE: "000000" }), /no plain pad/],
    [rewire("SB_CARRY", () => ({ CI: ["0"] })), /the data of q/],
    [rewire("SB_GB", () => ({ USER_SIGNAL_TO_GLOBAL_BUFFER: ["0"] })), /the clock of/],
    [rewire("SB_RAM40_4K", ({ RADDR }) => ({ RADDR: RADDR.toReversed() })), /differs at .*RADDR/],
    [rewire("SB_RAM40_4K", ({ RADDR }) => ({ RADDR: RADDR.with(1, "1") })), /should be open/],
    [rewire("SB_RAM40_4K", ({ RDATA }) => ({ RDATA: RDATA.toReversed() })), /differs at w/],
    [rewire("SB_LUT4", ({ O }) => ({ I0: O })), /combinational loop/],
    [rewire("SB_LUT4", () => ({ I0: [9999] })), /no driver/],
    [rewire("SB_LUT4", () => ({ I0: ["x"] })), /not connected/],
    [({ first, cells }) => Object.assign(cells, { twin: first("SB_CARRY") }), /two drivers/],
    [({ first }) => Object.assign(first("SB_CARRY").port_directions, { CI: "output" }), /is no input/],
    [({ ports }) => ports.q.bits.reverse(), /differs at q/],
    [({ ports }) => Object.assign(ports.d, { offset: 0 }), /lacks input/],
    [({ ports }) => Object.assign(ports.e, { direction: "output" }), /no pad of its kind/],
    [({ names }) => names.registers.reverse(), /differs/],
    [({ names }) => names.registers.fill(names.registers[0]), /lacks register/],
    [
      ({ ports, names }) => {
        [ports.e, ports.r] = [ports.r, ports.e];
        names.inputs.splice(1, 2, "r", "e");
      },
      /renames port e/,
    ],
    // A flip-flop that holds the register itself, not its complement, would power up wrong.
    [
      ({ first, cells }) => {
        const { D, Q } = first("SB_DFF").connections;
        for (const { type, connections, parameters } of Object.values(cells)) {
          if (type !== "SB_LUT4") continue;
          if (connections.O[0] === D[0] || connections.I3[0] === Q[0])
            parameters.LUT_INIT = parameters.LUT_INIT.replace(/./g, (bit) => 1 - bit);
        }
      },
      /differs at z/,
    ],
  ];
  check(() => {})();
  for (const [spoil, message] of faults) expect(check(spoil), `${message}`).toThrow(message);
});
