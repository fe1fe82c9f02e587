/** Reads a VPR architecture into the device model. */

import { parse } from "node:path";
import type { Arch } from "../../../../shared/device/arch.js";
import { CLUSTER_TILE, PAD_TILE } from "../../../../shared/device/cells.js";
import { validArch } from "../../../../shared/device/schema.js";
import { InputError } from "../../../../shared/errors.js";
import { modesWith, pinsOf, primitivesIn } from "./block-graph.js";
import { readCluster } from "./cluster.js";
import { readHardTile } from "./hard-tile.js";
import { readLayout } from "./layout.js";
import { readOutline } from "./outline.js";
import { readRouting, routesOf } from "./routing.js";
import { readTiles, type Tile } from "./tiles.js";
import { type Element, parseXml } from "./xml.js";

/** The share of a cluster's inputs that VPR's own packer aims to use. With more, a full channel leaves some out of reach. */
const USABLE_INPUTS = 0.8;

function padDelay({ graph, element }: Tile, model: ".input" | ".output"): number {
  const [pad] = primitivesIn(graph.root).filter(({ type }) => type.model === model);
  const kind = model === ".input" ? "output" : "input";
  const delays = graph.reach(pinsOf(pad, kind), modesWith(pad), model === ".output");
  const least = Math.min(...pinsOf(graph.root, kind).map((pin) => delays.get(pin) ?? Infinity));
  if (least === Infinity) throw element.refusal(`a pad that is not wired to its tile's pins: ${element.name}`);
  return least;
}

function readWhole(root: Element, file: string): Arch {
  for (const noc of root.children("noc")) throw noc.refusal("a network on chip");
  const { pads, cluster, hard, carryStep } = readTiles(root);
  const numbers = new Map(hard.map(({ element }, index) => [element.name, index]));
  const { grid, rules } = readLayout(
    root,
    numbers.set(pads.element.name, PAD_TILE).set(cluster.element.name, CLUSTER_TILE),
  );
  const { delays, lutPinDelays, fracture, carry, ...sizes } = readCluster(cluster.graph, carryStep);
  const { wireLength, ...wires } = readRouting(root);
  const plain = {
    name: parse(file).name,
    ...sizes,
    padsPerTile: pads.capacity,
    wireLength,
    grid,
    delays: { ...delays, ...wires, inputPad: padDelay(pads, ".input"), outputPad: padDelay(pads, ".output") },
  };
  // A tile that the layout leaves out has no site.
  const hardTiles = hard.map(({ element, graph }, index) => {
    const tile = readHardTile(element, graph, root.child("models"));
    return rules?.some((rule) => rule.tile === index) ? tile : { ...tile, modes: [], mixes: [] };
  });
  const usableInputs = Math.min(
    Math.max(Math.ceil(USABLE_INPUTS * sizes.clusterInputs), 2 * sizes.lutSize + 1),
    sizes.clusterInputs,
  );
  return {
    ...validArch(plain, file),
    usableInputs,
    routes: routesOf(plain),
    lutPinDelays,
    fracture,
    carry,
    layout: rules,
    hardTiles: rules && hardTiles,
  };
}

export function architectureIn(text: string, file: string): Element {
  return parseXml(text, file).child("architecture");
}

export function readVprArch(text: string, file: string): Arch {
  const root = architectureIn(text, file);
  try {
    return { ...readWhole(root, file), vprXml: text };
  } catch (error) {
    const outline = error instanceof InputError && readOutline(root, file);
    if (!outline) throw error;
    return { ...outline, vprXml: text, outlineFault: error.message };
  }
}
