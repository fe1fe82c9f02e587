import type { LutDesign } from "./design.js";
import type { NetId } from "./lut-network.js";
import type { Mark } from "./marks.js";

/** A design's marks by net, each with the name that it is filed under among its aliases. */
export function markedNets({ inputs, registers, boxes, innerNames, marks }: LutDesign): Map<NetId, Mark> {
  const marked = new Map<NetId, Mark>();
  if (!marks?.size) return marked;
  const shell = [inputs, registers, ...boxes.map(({ outputs }) => outputs)].flat();
  for (const [net, name] of [...shell.map(({ source, name }): [number, string] => [source, name]), ...innerNames]) {
    const mark = marks.get(name);
    if (mark) marked.set(net, { ...mark, aliases: [name, ...mark.aliases] });
  }
  return marked;
}
