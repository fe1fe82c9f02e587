import type { Arch, RouteTable } from "../../../../shared/device/arch.js";
import { type Element, picoseconds } from "./xml.js";

export interface Routing {
  wireLength: number;
  wire: number;
  connectionBlock: number;
}

/**
 * In wires, fitted to what VPR routes on its 40 nm architectures. A route's delay grows evenly with its length, since
 * wires start at every tile, and it takes more than the fewest to reach a track and to leave it.
 */
const ROUTE = { first: 1.45, perWire: 1.1, hardInput: 1.2, timingShare: 0.4, tracksPerEstimate: 1.2 };

export function routesOf({ delays, wireLength }: Pick<Arch, "delays" | "wireLength">): RouteTable {
  const farTile = Math.round((ROUTE.perWire * delays.wire) / wireLength);
  const next = Math.round(ROUTE.first * delays.wire) + farTile + delays.connectionBlock + delays.crossbar;
  return {
    delays: [
      [next, next],
      [next, next + farTile],
    ],
    farTile,
    timingShare: ROUTE.timingShare,
    tracksPerEstimate: ROUTE.tracksPerEstimate,
    hardInput: Math.round(ROUTE.hardInput * delays.wire),
  };
}

/** Where the delay depends on the fan-in, the middle one stands for all. */
export function switchDelay(element: Element): number {
  const delays = element.children("Tdel").map((delay) => delay.number("delay"));
  return delays.sort((a, b) => a - b)[delays.length >> 1] ?? element.number("Tdel", 0);
}

/** The commonest kind of wire stands for all: its span, and its Elmore delay with the switch that drives it. */
export function readRouting(root: Element): Routing {
  const list = root.child("segmentlist");
  const switches = root.child("switchlist");
  const kinds = list.children("segment").filter((kind) => kind.attribute("length") !== "longline");
  const [segment] = kinds.sort((a, b) => b.number("freq", 1) - a.number("freq", 1));
  if (!segment) throw list.refusal("a device whose wires all span the whole of it");
  const length = segment.number("length");
  const drivers = ["wire_switch", "mux", "mux_inc"].flatMap((tag) => segment.children(tag));
  const driver = switches.named("switch", (drivers[0] ?? segment.child("mux")).name);
  const capacitance = length * segment.number("Cmetal", 0);
  const resistance = driver.number("R", 0) + (length * segment.number("Rmetal", 0)) / 2;
  const entry = root.child("device").child("connection_block").attribute("input_switch_name");
  return {
    wireLength: length,
    wire: picoseconds(switchDelay(driver) + resistance * capacitance),
    connectionBlock: picoseconds(switchDelay(switches.named("switch", entry))),
  };
}
