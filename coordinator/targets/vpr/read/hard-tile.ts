import type { CellMode, CellPort, HardTile } from "../../../../shared/device/cells.js";
import { type BlockGraph, type Instance, modesWith, pinsOf, primitivesIn } from "./block-graph.js";
import { type BlockType, isSliced, type Port } from "./block-type.js";
import { type Element, picoseconds } from "./xml.js";

/** The first of each type of primitive that is an instance of a model. Their order is that of the tile's modes. */
export function hardPrimitives(graph: BlockGraph): Instance[] {
  const primitives = primitivesIn(graph.root).filter(({ type }) => !type.model?.startsWith("."));
  return primitives.filter((block) => primitives.find(({ type }) => type === block.type) === block);
}

/** Those of the counts that no other is at least as large as throughout. */
function fullest(mixes: number[][]): number[][] {
  const distinct = [...new Map(mixes.map((mix) => [`${mix}`, mix])).values()];
  return distinct.filter(
    (mix) => !distinct.some((other) => other !== mix && mix.every((count, at) => count <= other[at])),
  );
}

function mixesOf(type: BlockType, kinds: BlockType[]): number[][] {
  const alone = kinds.map((kind) => Number(kind === type));
  const byMode = type.modes.flatMap(({ children }) => {
    let mixes = [alone];
    for (const child of children) {
      const ofChild = mixesOf(child, kinds);
      for (let copy = 0; copy < child.count; copy++) {
        mixes = fullest(mixes.flatMap((mix) => ofChild.map((more) => mix.map((count, at) => count + more[at]))));
      }
    }
    return mixes;
  });
  return fullest([alone, ...byMode]);
}

function readMode(graph: BlockGraph, block: Instance, model: Element): CellMode {
  const { type } = block;
  const modes = modesWith(block);
  const arcs = graph.arcsOf(block);
  const fromTile = graph.reach([...pinsOf(graph.root, "input"), ...pinsOf(graph.root, "clock")], modes);
  const toTile = graph.reach(pinsOf(graph.root, "output"), modes, true);
  const portOf = (port: Port): CellPort => {
    const { name, kind: direction } = port;
    const pins = pinsOf(block, port);
    const clock = model
      .descendants("port")
      .find((it) => it.name === name)
      ?.attribute("clock");
    const [tag, attribute] = direction === "output" ? ["T_clock_to_Q", "max"] : ["T_setup", "value"];
    const timing = type.element.children(tag).find((it) => it.attribute("port")?.replace(/.*\.|\[.*/g, "") === name);
    const wiring = (direction === "output" ? toTile : fromTile).get(pins[0]) ?? 0;
    const delay = wiring + (clock === undefined ? 0 : picoseconds(timing?.number(attribute) ?? 0));
    const sliced = isSliced(type, port);
    const read: CellPort = { name, direction, width: sliced ? 1 : port.width, clock, isSliced: sliced, delay };
    if (direction !== "output" || clock !== undefined) return read;
    const slowest = (input: Port): number =>
      pinsOf(block, input).reduce(
        (most, from) => pins.reduce((own, to) => Math.max(own, arcs.get(`${from} ${to}`) ?? -1), most),
        -1,
      );
    const all = type.ports.map((input): [string, number] => [input.name, slowest(input)]);
    return { ...read, arcs: all.filter(([, time]) => time >= 0) };
  };
  const slices = type.ports.find((port) => isSliced(type, port))?.width ?? 1;
  return { name: type.name, model: type.model as string, ports: type.ports.map(portOf), slices };
}

export function readHardTile(tile: Element, graph: BlockGraph, models: Element): HardTile {
  const primitives = hardPrimitives(graph);
  return {
    name: tile.name,
    height: tile.number("height", 1),
    modes: primitives.map((block) => readMode(graph, block, models.named("model", block.type.model))),
    mixes: mixesOf(
      graph.root.type,
      primitives.map(({ type }) => type),
    ),
  };
}
