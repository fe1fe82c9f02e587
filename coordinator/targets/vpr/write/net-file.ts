/** One site in the XML of VPR's packed netlist. */
import type { NetId } from "../../../../shared/netlist/lut-network.js";
import { type Edge, type Instance, pinsOf } from "../read/block-graph.js";
import { isSliced, type Port } from "../read/block-type.js";
import type { SiteRoutes } from "./site-router.js";
import type { Occupant, Site } from "./sites.js";

const OPEN = "open";
const SECTIONS: [kind: Port["kind"], tag: string][] = [
  ["input", "inputs"],
  ["output", "outputs"],
  ["clock", "clocks"],
];
const ESCAPES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

export function escaped(name: string): string {
  return name.replace(/[&<>"]/g, (character) => ESCAPES[character]);
}

/** `wordOf` says what is on a pin. `extra` goes in with the inputs. */
function portsText(ports: Port[], wordOf: (port: Port, bit: number) => string, extra: string = ""): string {
  let text = "";
  for (const [kind, tag] of SECTIONS) {
    text += `<${tag}>`;
    for (const port of ports) {
      if (port.kind !== kind) continue;
      text += `<port name="${port.name}">${wordOf(port, 0)}`;
      for (let bit = 1; bit < port.width; bit++) text += ` ${wordOf(port, bit)}`;
      text += "</port>";
    }
    text += `${kind === "input" ? extra : ""}</${tag}>`;
  }
  return `${text}\n`;
}

function opening(name: string, instance: string, mode?: string): string {
  return `<block name="${escaped(name)}" instance="${instance}"${mode === undefined ? "" : ` mode="${mode}"`}>\n`;
}

function parametersText({ parameters }: Occupant): string {
  const items = [...(parameters ?? [])].map(
    ([name, value]) => `<parameter name="${escaped(name)}">${escaped(value)}</parameter>`,
  );
  return items.length > 0 ? `<parameters>${items.join("")}</parameters>\n` : "";
}

export class SiteWriter {
  /** By block: the first atom inside it. */
  private readonly names: Map<Instance, string> = new Map();
  private readonly carriers: Set<Instance> = new Set();

  constructor(
    private readonly site: Site,
    private readonly routes: SiteRoutes,
    private readonly netNames: string[],
  ) {
    for (const [primitive, [{ name }]] of site.occupants) {
      for (let block: Instance | undefined = primitive; block && !this.names.has(block); block = block.parent)
        this.names.set(block, name);
    }
    for (const pin of routes.pins.keys()) this.carriers.add(site.graph.owners[pin]);
  }

  get name(): string {
    return this.names.get(this.site.graph.root) as string;
  }

  text(index: number, block: Instance = this.site.graph.root): string {
    const { type } = block;
    const instance = `${type.name}[${index}]`;
    const name = this.names.get(block) ?? OPEN;
    if (name === OPEN && !this.carriers.has(block)) return `<block name="${OPEN}" instance="${instance}"/>\n`;
    const occupants = this.site.occupants.get(block);
    if (occupants && type.kind === "lut") return this.lutText(block, instance, occupants[0]);
    if (occupants && type.kind === "memory") return this.memoryText(block, instance, occupants);
    const ports = portsText(type.ports, (port, bit) => this.wordAt(block, port, bit));
    if (occupants) return `${opening(name, instance)}${parametersText(occupants[0])}${ports}</block>\n`;
    if (type.kind === "lut") return `${opening(name, instance, "wire")}${ports}</block>\n`;
    const mode = this.routes.modes.get(block) ?? 0;
    const children = block.children[mode].map((child) => this.text(child.index, child));
    return `${opening(name, instance, type.modes[mode].name)}${ports}${children.join("")}</block>\n`;
  }

  private netAt(block: Instance, { offset }: Port, bit: number): NetId | undefined {
    return this.routes.pins.get(block.firstPin + offset + bit)?.net;
  }

  /** The pin and the wire that drive a pin; where there is none, its net. */
  private wordAt(block: Instance, { offset }: Port, bit: number): string {
    const use = this.routes.pins.get(block.firstPin + offset + bit);
    return !use ? OPEN : use.via ? this.driverText(use.via) : escaped(this.netNames[use.net]);
  }

  private driverText({ from, name, owner }: Edge): string {
    const { graph } = this.site;
    const block = graph.owners[from];
    const [port, bit] = graph.portAt(from);
    return `${block.type.name}${block === owner ? "" : `[${block.index}]`}.${port.name}[${bit}]-&gt;${name}`;
  }

  /** VPR has the LUT proper one level down, and is told which of the table's inputs each pin has. */
  private lutText(block: Instance, instance: string, { name, fanins = [] }: Occupant): string {
    const { type } = block;
    const inner = type.name === "lut" ? "lut_child" : "lut";
    const link = (from: string, port: Port, bit: number): string =>
      this.netAt(block, port, bit) === undefined ? OPEN : `${from}.${port.name}[${bit}]-&gt;direct:${type.name}`;
    const unplaced: (NetId | undefined)[] = [...fanins];
    const rotation = pinsOf(block, "input").map((pin) => {
      const net = this.routes.pins.get(pin)?.net;
      if (net === undefined) return OPEN;
      const index = unplaced.indexOf(net);
      unplaced[index] = undefined;
      return index;
    });
    const input = type.ports.find(({ kind }) => kind === "input") as Port;
    const map = `<port_rotation_map name="${input.name}">${rotation.join(" ")}</port_rotation_map>`;
    const outer = portsText(type.ports, (port, bit) =>
      port === input ? this.wordAt(block, port, bit) : link(`${inner}[0]`, port, bit),
    );
    const own = portsText(
      type.ports,
      (port, bit) => (port === input ? link(type.name, port, bit) : this.wordAt(block, port, bit)),
      map,
    );
    return `${opening(name, instance, type.name)}${outer}${opening(name, `${inner}[0]`)}${own}</block></block>\n`;
  }

  /** VPR has the slices one level down, and numbers their wires: one for a data port, and one a slice for any other. */
  private memoryText(block: Instance, instance: string, slices: Occupant[]): string {
    const { type } = block;
    const inner = type.name === "memory_slice" ? "memory_slice_1bit" : "memory_slice";
    const width = type.ports.find((port) => isSliced(type, port))?.width ?? 1;
    const firstWires = new Map<string, number>();
    let wires = 0;
    for (const port of SECTIONS.flatMap(([kind]) => type.ports.filter((it) => it.kind === kind))) {
      firstWires.set(port.name, wires);
      wires += isSliced(type, port) ? 1 : width;
    }
    const wireOf = (port: Port, slice: number): string => {
      const first = firstWires.get(port.name) as number;
      return isSliced(type, port) ? `direct${first}` : `direct${first + slice}_${slice}`;
    };
    const outer = portsText(type.ports, (port, bit) => {
      if (port.kind !== "output" || this.netAt(block, port, bit) === undefined) return this.wordAt(block, port, bit);
      const [slice, own] = isSliced(type, port) ? [bit, 0] : [0, bit];
      return `${inner}[${slice}].${port.name}[${own}]-&gt;${wireOf(port, slice)}`;
    });
    const ports = type.ports.map((port) => (isSliced(type, port) ? { ...port, width: 1 } : port));
    const children = Array.from({ length: width }, (_, slice) => {
      if (slice >= slices.length) return `<block name="${OPEN}" instance="${inner}[${slice}]"/>\n`;
      const own = portsText(ports, (port, ownBit) => {
        const bit = isSliced(type, port) ? slice : ownBit;
        if (port.kind === "output" || this.netAt(block, port, bit) === undefined) return this.wordAt(block, port, bit);
        return `${type.name}.${port.name}[${bit}]-&gt;${wireOf(port, slice)}`;
      });
      return `${opening(slices[slice].name, `${inner}[${slice}]`)}${parametersText(slices[slice])}${own}</block>\n`;
    });
    return `${opening(slices[0].name, instance, inner)}${outer}${children.join("")}</block>\n`;
  }
}
