/**
 * Reads a file that only outlines a plain device: it has the sizes and delays of one kind of cluster and of pad, but not
 * all their pins and wires. VPR takes no such file, but it is enough to place on.
 */

import { parse } from "node:path";
import type { Arch } from "../../../../shared/device/arch.js";
import { CLUSTER_TILE, PAD_TILE } from "../../../../shared/device/cells.js";
import { validArch } from "../../../../shared/device/schema.js";
import { InputError } from "../../../../shared/errors.js";
import { readLayout } from "./layout.js";
import { outlineCluster } from "./outline-cluster.js";
import { readRouting } from "./routing.js";
import { type Element, picoseconds } from "./xml.js";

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

function readTile(tile: Element, root: Element): Tile {
  if (tile.number("width", 1) * tile.number("height", 1) > 1) throw tile.refusal(`a large tile: ${tile.name}`);
  const sites = tile.descendants("site");
  if (sites.length !== 1) throw tile.refusal(`a tile that has not exactly one kind of site: ${tile.name}`);
  const capacity = (tile.children("sub_tile")[0] ?? tile).number("capacity", 1);
  return { tile, capacity, block: root.child("complexblocklist").named("pb_type", sites[0].attribute("pb_type")) };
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

function padDelay(block: Element, model: string): number {
  const mode = block.children("mode").find((candidate) => holds(candidate, model));
  if (!mode) throw block.refusal(`a pad that is an input and an output at once: ${block.name}`);
  return picoseconds(mode.descendants("delay_constant").reduce((sum, delay) => sum + delay.number("max", 0), 0));
}

function outlineOf(root: Element, file: string): Arch {
  for (const section of root.children()) {
    const feature = REFUSED_SECTIONS.get(section.tag);
    const names = section.children().map((child) => child.name || child.tag);
    if (feature && names.length > 0) throw section.refusal(`${feature}: ${names.join(", ")}`);
  }
  const [pads, cluster] = padsAndCluster(root);
  const { delays, ...sizes } = outlineCluster(cluster.block);
  const { wireLength, ...wires } = readRouting(root);
  const { grid, rules } = readLayout(
    root,
    new Map([
      [pads.tile.name, PAD_TILE],
      [cluster.tile.name, CLUSTER_TILE],
    ]),
  );
  if (rules) throw root.child("layout").refusal("a layout other than clusters inside a ring of pads");
  const fields = {
    name: parse(file).name,
    ...sizes,
    padsPerTile: pads.capacity,
    wireLength,
    grid,
    delays: {
      ...delays,
      ...wires,
      inputPad: padDelay(pads.block, ".input"),
      outputPad: padDelay(pads.block, ".output"),
    },
  };
  return validArch(fields, file);
}

/** Undefined if the file is no such outline. One whose wires name no pins can be nothing else, so its faults are thrown. */
export function readOutline(root: Element, file: string): Arch | undefined {
  try {
    return outlineOf(root, file);
  } catch (error) {
    const isWired = root.descendants("direct").every((wire) => wire.attribute("input") || wire.attribute("from_pin"));
    if (error instanceof InputError && isWired) return undefined;
    throw error;
  }
}
