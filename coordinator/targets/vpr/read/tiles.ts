import { BlockGraph } from "./block-graph.js";
import { holds, readBlockType } from "./block-type.js";
import type { Element } from "./xml.js";

export interface Tile {
  element: Element;
  capacity: number;
  graph: BlockGraph;
}

export interface Tiles {
  pads: Tile;
  cluster: Tile;
  hard: Tile[];
  /** The row that a direct link takes a cluster's carry to, less its own; absent if there is no such link. */
  carryStep?: number;
}

/** Only a tile's first kind of site is used. */
function readTile(element: Element, root: Element): Tile {
  if (element.number("width", 1) !== 1) throw element.refusal(`a tile wider than one column: ${element.name}`);
  const height = element.number("height", 1);
  if (!Number.isInteger(height) || height < 1) throw element.error("height must be a whole number from 1");
  const subTile = element.children("sub_tile")[0] ?? element;
  const block = root
    .child("complexblocklist")
    .named("pb_type", subTile.child("equivalent_sites").child("site").attribute("pb_type"));
  return { element, capacity: subTile.number("capacity", 1), graph: new BlockGraph(readBlockType(block)) };
}

function carryStepOf(root: Element, { element }: Tile): number | undefined {
  const isOwn = (link: Element, end: string): boolean => link.attribute(end)?.replace(/[[.].*/, "") === element.name;
  const links = root.children("directlist").flatMap((list) => list.children("direct"));
  const own = links.filter((link) => isOwn(link, "from_pin") && isOwn(link, "to_pin") && link.number("x_offset") === 0);
  return own.map((link) => link.number("y_offset")).find((step) => Math.abs(step) === 1);
}

export function readTiles(root: Element): Tiles {
  const list = root.child("tiles");
  const tiles = list.children("tile").map((tile) => readTile(tile, root));
  const [padTiles, clusters] = [".input", ".names"].map((model) =>
    tiles.filter(({ graph }) => holds(graph.root.type, model)),
  );
  const [[pads], [cluster]] = [padTiles, clusters];
  if (!pads || !cluster || pads === cluster) throw list.error("there must be a tile of pads and a tile of LUTs");
  const second = padTiles[1] ?? clusters[1];
  if (second) throw second.element.refusal(`several kinds of pad or of cluster: ${second.element.name}`);
  if (!holds(pads.graph.root.type, ".output"))
    throw pads.element.refusal(`pads that are only inputs: ${pads.element.name}`);
  if (cluster.capacity > 1) throw cluster.element.refusal(`several clusters on one tile: ${cluster.element.name}`);
  const tall = [pads, cluster].find(({ element }) => element.number("height", 1) > 1);
  if (tall) throw tall.element.refusal(`a large tile of pads or LUTs: ${tall.element.name}`);
  return {
    pads,
    cluster,
    hard: tiles.filter((tile) => tile !== pads && tile !== cluster),
    carryStep: carryStepOf(root, cluster),
  };
}
