/** The hierarchy of a `<pb_type>`, as the file has it. */
import type { Element } from "./xml.js";

export interface Port {
  name: string;
  kind: "input" | "output" | "clock";
  width: number;
  /** Its `port_class`. */
  role?: string;
  /** The place of its first pin among the block's. */
  offset: number;
}

export interface Mode {
  name: string;
  children: BlockType[];
  wiring: Element[];
}

export interface BlockType {
  name: string;
  /** How many of it its parent has. */
  count: number;
  /** For a primitive: `.names`, `.latch`, `.input`, `.output`, or the name of a model. */
  model?: string;
  /** VPR gives a `lut` or a `memory` further levels of its own. */
  kind?: string;
  ports: Port[];
  pinCount: number;
  modes: Mode[];
  element: Element;
}

/** Far above any real block, and within what a graph of all its pins can hold. */
const MOST_OF_A_KIND = 2 ** 14;

function countOf(element: Element, attribute: string, fallback?: number): number {
  const count = element.number(attribute, fallback);
  if (Number.isInteger(count) && count >= 1 && count <= MOST_OF_A_KIND) return count;
  throw element.error(`${attribute} must be a whole number from 1 to ${MOST_OF_A_KIND}`);
}

export function readBlockType(element: Element): BlockType {
  let pinCount = 0;
  const ports = element.children().flatMap((child): Port[] => {
    const { tag: kind, name } = child;
    if (kind !== "input" && kind !== "output" && kind !== "clock") return [];
    const port: Port = {
      name,
      kind,
      width: countOf(child, "num_pins"),
      role: child.attribute("port_class"),
      offset: pinCount,
    };
    pinCount += port.width;
    return [port];
  });
  const model = element.attribute("blif_model")?.replace(/^\.subckt\s+/, "");
  const named = element.children("mode");
  const bodies = model !== undefined ? [] : named.length > 0 ? named : [element];
  const modes = bodies.map((body) => ({
    name: body === element ? "default" : body.name,
    children: body.children("pb_type").map(readBlockType),
    wiring: body.children("interconnect").flatMap((list) => list.children()),
  }));
  const count = countOf(element, "num_pb", 1);
  return { name: element.name, count, model, kind: element.attribute("class"), ports, pinCount, modes, element };
}

export function holds(type: BlockType, model: string): boolean {
  return type.model === model || type.modes.some(({ children }) => children.some((child) => holds(child, model)));
}

/** A memory is made of slices, each with one pin of every data port. */
export function isSliced(type: BlockType, port: Port): boolean {
  return type.kind === "memory" && port.role?.startsWith("data") === true;
}
