import type { CellMode, CellPort, HardTile } from "../../../shared/device/cells.js";

/** From a RAM's clock to its data; and from the routing to a pin, with its set-up time. */
const CLOCK_TO_OUTPUT = 2150;
const SETUP = 480;

const READ_PORTS = { RCLKE: 1, RE: 1, RADDR: 11 };
const WRITE_PORTS = { WCLKE: 1, WE: 1, WADDR: 11, MASK: 16, WDATA: 16 };

function side(clock: string, widths: Record<string, number>): CellPort[] {
  return [
    { name: clock, direction: "clock", width: 1, delay: 0, isFalling: clock.endsWith("N") },
    ...Object.entries(widths).map(
      ([name, width]): CellPort => ({ name, direction: "input", width, clock, delay: SETUP }),
    ),
  ];
}

/** Each pair of clock edges is a type of its own. */
const MODES = ["", "NR", "NW", "NRNW"].map((edges): CellMode => {
  const [read, write] = [edges.includes("NR") ? "RCLKN" : "RCLK", edges.includes("NW") ? "WCLKN" : "WCLK"];
  const data: CellPort = { name: "RDATA", direction: "output", width: 16, clock: read, delay: CLOCK_TO_OUTPUT };
  const model = `SB_RAM40_4K${edges}`;
  return { name: model, model, slices: 1, ports: [...side(read, READ_PORTS), ...side(write, WRITE_PORTS), data] };
});

export const RAM_TILE: HardTile = {
  name: "block RAM",
  height: 2,
  modes: MODES,
  mixes: MODES.map((mode) => MODES.map((other) => Number(other === mode))),
};

export function isRam(type: string): boolean {
  return MODES.some(({ model }) => model === type);
}

export function isRamClock(pin: string): boolean {
  return /^[RW]CLKN?$/.test(pin);
}
