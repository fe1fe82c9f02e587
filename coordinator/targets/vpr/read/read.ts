/** Reads the plain kind of VPR architecture: one kind of cluster inside a ring of pads, and one kind of wire. */
import { parse } from "node:path";
import type { Arch, Grid } from "../../../../shared/device/arch.js";
import { validArch } from "../../../../shared/device/schema.js";
import { readCluster } from "./cluster.js";
import { type Element, parseXml, picoseconds } from "./xml.js";

interface Tile {
  tile: Element;
  capacity: number;
  block: Element;
}

/** The sections that, unless empty, describe what we have no model of. */
const REFUSED_SECTIONS: Map<string, string> = new Map([
  ["models", "hard blocks"],
  ["directlist", "direct links between tiles, such as carry chains"],
  ["noc", "a network on chip"],
]);

function holds(block: Element, model: string): boolean {
  return block.descendants("pb_type").some((part) => part.attribute("blif_model") === model);
}

function named(list: Element, tag: string, name: string | undefined): Element {
  const found = list.children(tag).find((child) => child.name === name);
  if (!found) throw list.error(`<${list.tag}> has no <${tag}> named ${name}`);
  return found;
}

function readTile(tile: Element, root: Element): Tile {
  if (tile.number("width", 1) * tile.number("height", 1) > 1) throw tile.refusal(`a large tile: ${tile.name}`);
  const sites = tile.descendants("site");
  if (sites.length !== 1) throw tile.refusal(`a tile that has not exactly one kind of site: ${tile.name}`);
  const capacity = (tile.children("sub_tile")[0] ?? tile).number("capacity", 1);
  return { tile, capacity, block: named(root.child("complexblocklist"), "pb_type", sites[0].attribute("pb_type")) };
}

function padsAndCluster(root: Element): [pads: Tile, cluster: Tile] {
  const tiles = root
    .child("tiles")
    .children("tile")
    .map((tile) => readTile(tile, root));
  const pads = tiles.find(({ block }) => holds(block, ".input") && holds(block, ".output"));
  const cluster = tiles.find(({ block }) => holds(block, ".names"));
  const other = tiles.find((tile) => tile !== pads && tile !== cluster);
  if (other) throw other.tile.refusal(`tiles other than one kind of pad and one of cluster: ${other.tile.name}`);
  if (!pads || !cluster || pads === cluster)
    throw root.child("tiles").error("there must be a tile of pads and a tile of LUTs");
  if (cluster.capacity > 1) throw cluster.tile.refusal(`several clusters on one tile: ${cluster.tile.name}`);
  return [pads, cluster];
}

/** Checks the first layout, and returns its size if it fixes one. */
function readLayout(root: Element, pads: Tile, cluster: Tile): Grid | undefined {
  const [layout] = root.child("layout").children();
  if (layout?.tag !== "auto_layout" && layout?.tag !== "fixed_layout") {
    throw root.child("layout").error("<layout> must start with <auto_layout> or <fixed_layout>");
  }
  const wanted = new Map([
    ["fill", cluster.tile.name],
    ["perimeter", pads.tile.name],
    ["corners", "EMPTY"],
  ]);
  for (const rule of layout.children()) {
    const type = rule.attribute("type");
    if (type === undefined || wanted.get(rule.tag) !== type) {
      throw rule.refusal(`the layout rule <${rule.tag}>${type === undefined ? "" : ` for ${type}`}`);
    }
  }
  const [fill, perimeter, corners] = [...wanted.keys()].map((tag) => layout.child(tag).number("priority"));
  if (fill >= perimeter || perimeter >= corners)
    throw layout.refusal("a layout without a ring of pads and empty corners");
  return layout.tag === "fixed_layout" ? { width: layout.number("width"), height: layout.number("height") } : undefined;
}

/** The span of the one kind of wire, and its Elmore delay with the switch that drives it. */
function readWire(root: Element): { length: number; delay: number } {
  const list = root.child("segmentlist");
  const segment = list.child("segment");
  if (list.children("segment").length > 1) throw list.refusal("several kinds of routing wire");
  if (segment.attribute("length") === "longline") throw segment.refusal("wires that span the whole device");
  const length = segment.number("length");
  const switchName = (segment.children("wire_switch")[0] ?? segment.child("mux")).name;
  const driver = named(root.child("switchlist"), "switch", switchName);
  const capacitance = length * segment.number("Cmetal", 0);
  const resistance = driver.number("R", 0) + (length * segment.number("Rmetal", 0)) / 2;
  return { length, delay: picoseconds(switchDelay(driver) + resistance * capacitance) };
}

function switchDelay(element: Element): number {
  if (element.children("Tdel").length > 0)
    throw element.refusal(`a delay that depends on fan-in: switch ${element.name}`);
  return element.number("Tdel", 0);
}

function padDelay(block: Element, model: string): number {
  const mode = block.children("mode").find((candidate) => holds(candidate, model));
  if (!mode) throw block.refusal(`a pad that is an input and an output at once: ${block.name}`);
  return picoseconds(mode.descendants("delay_constant").reduce((sum, delay) => sum + delay.number("max", 0), 0));
}

export function readVprArch(text: string, file: string): Arch {
  const root = parseXml(text, file).child("architecture");
  for (const section of root.children()) {
    const feature = REFUSED_SECTIONS.get(section.tag);
    const names = section.children().map((child) => child.name || child.tag);
    if (feature && names.length > 0) throw section.refusal(`${feature}: ${names.join(", ")}`);
  }
  const [pads, cluster] = padsAndCluster(root);
  const { delays, ...sizes } = readCluster(cluster.block);
  const wire = readWire(root);
  const inputSwitch = root.child("device").child("connection_block").attribute("input_switch_name");
  const fields = {
    name: parse(file).name,
    ...sizes,
    padsPerTile: pads.capacity,
    wireLength: wire.length,
    grid: readLayout(root, pads, cluster),
    delays: {
      ...delays,
      connectionBlock: picoseconds(switchDelay(named(root.child("switchlist"), "switch", inputSwitch))),
      wire: wire.delay,
      inputPad: padDelay(pads.block, ".input"),
      outputPad: padDelay(pads.block, ".output"),
    },
  };
  return { ...validArch(fields, file), vprXml: text };
}
