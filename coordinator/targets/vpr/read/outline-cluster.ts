import type { Arch, ArchDelays } from "../../../../shared/device/arch.js";
import { type Element, picoseconds } from "./xml.js";

interface ClusterOutline extends Pick<Arch, "lutSize" | "clusterElements" | "clusterInputs"> {
  delays: Pick<ArchDelays, "lut" | "lutOutput" | "clockToOutput" | "setup" | "feedback" | "crossbar">;
}

function pinCount(block: Element, kind: "input" | "output" | "clock"): number {
  return block.children(kind).reduce((sum, port) => sum + port.number("num_pins"), 0);
}

/** The blocks that a list of ports belongs to: `clb.I fle[9:0].out` gives clb and fle. */
function blocksIn(ports: string = ""): string[] {
  return ports.split(/\s+/).map((port) => port.replace(/[[.].*/, ""));
}

/** What holds a block's children and wiring: its only mode, or the block itself. */
function bodyOf(block: Element): Element {
  const modes = block.children("mode");
  if (modes.length <= 1) return modes[0] ?? block;
  const names = modes.map((mode) => mode.name).join(", ");
  throw block.refusal(`a block with several modes, such as a fracturable LUT: ${block.name} has ${names}`);
}

/** The blocks from the cluster down to the element, which is the first with more than one child. */
function pathToElement(cluster: Element): Element[] {
  const path = [cluster];
  for (
    let inner = bodyOf(cluster).children("pb_type");
    inner.length === 1;
    inner = bodyOf(inner[0]).children("pb_type")
  ) {
    path.push(inner[0]);
  }
  return path;
}

function lutAndRegister(element: Element): [lut: Element, register: Element] {
  const parts = bodyOf(element).children("pb_type");
  const [lut, register] = [".names", ".latch"].map((model) =>
    parts.find((part) => part.attribute("blif_model") === model && part.number("num_pb", 1) === 1),
  );
  if (!lut || !register || parts.length > 2) {
    throw element.refusal(`an element that is not one LUT and one flip-flop: ${element.name}`);
  }
  if (pinCount(element, "output") > 1) throw element.refusal(`an element with several outputs: ${element.name}`);
  return [lut, register];
}

/** A LUT's pins differ in speed and the router chooses among them, so the middle one stands for all. */
function lutDelay(lut: Element): number {
  const delays = [
    ...lut.children("delay_matrix").flatMap((matrix) => matrix.text.trim().split(/\s+/).map(Number)),
    ...lut.children("delay_constant").map((constant) => constant.number("max")),
  ].sort((a, b) => a - b);
  if (delays.length === 0 || delays.some(Number.isNaN)) throw lut.error(`${lut.name} needs a delay`);
  return delays[(delays.length - 1) >> 1];
}

function requireFullCrossbar(cluster: Element, slot: Element): void {
  const feeds = bodyOf(cluster)
    .child("interconnect")
    .children()
    .filter((wiring) => slot.children("input").some((port) => wiring.attribute("output")?.includes(`.${port.name}`)))
    .filter((wiring) => blocksIn(wiring.attribute("output")).includes(slot.name));
  const ports = feeds[0]?.attribute("input")?.trim().split(/\s+/) ?? [];
  const hasWhole = (block: Element, port: Element): boolean =>
    ports.some((text) => text.replace(/\[[\d:]+\]\./, ".") === `${block.name}.${port.name}`);
  const isFull =
    cluster.children("input").every((port) => hasWhole(cluster, port)) && hasWhole(slot, slot.child("output"));
  if (feeds.length !== 1 || feeds[0].tag !== "complete" || !isFull) {
    throw (feeds[0] ?? cluster).refusal(`a cluster whose crossbar is not complete: ${cluster.name}`);
  }
}

/** Reads a cluster of identical elements, each a LUT and a flip-flop with one output, behind a full crossbar. */
export function outlineCluster(cluster: Element): ClusterOutline {
  const path = pathToElement(cluster);
  const element = path[path.length - 1];
  const [lut, register] = lutAndRegister(element);
  const slot = path[1];
  if (!slot) throw cluster.refusal(`a tile with no cluster round its LUT: ${cluster.name}`);
  const clusterElements = path.slice(1).reduce((count, block) => count * block.number("num_pb", 1), 1);
  if (clusterElements !== slot.number("num_pb", 1)) throw slot.refusal(`clusters within a cluster: ${slot.name}`);
  if (pinCount(cluster, "clock") > 1) throw cluster.refusal(`a cluster with several clocks: ${cluster.name}`);
  if (pinCount(cluster, "output") < clusterElements) {
    throw cluster.refusal(`a cluster with fewer outputs than elements: ${cluster.name}`);
  }
  requireFullCrossbar(cluster, slot);

  const arcs = { crossbar: 0, feedback: 0, lutOutput: 0, registerOutput: 0 };
  const known: [arc: keyof typeof arcs, from: Element, to: Element][] = [
    ["crossbar", cluster, slot],
    ["feedback", slot, slot],
    ["lutOutput", lut, element],
    ["registerOutput", register, element],
  ];
  for (const wiring of cluster.descendants("interconnect")) {
    for (const matrix of wiring.descendants("delay_matrix")) throw matrix.refusal("a matrix of interconnect delays");
    for (const delay of wiring.descendants("delay_constant")) {
      const [from, to] = [delay.attribute("in_port"), delay.attribute("out_port")];
      const matches = known.filter(([, a, b]) => blocksIn(from).includes(a.name) && blocksIn(to).includes(b.name));
      if (matches.length === 0 && delay.number("max", 0) > 0) throw delay.refusal(`a delay from ${from} to ${to}`);
      for (const [arc] of matches) arcs[arc] = Math.max(arcs[arc], delay.number("max", 0));
    }
  }
  return {
    lutSize: pinCount(lut, "input"),
    clusterElements,
    clusterInputs: pinCount(cluster, "input"),
    delays: {
      lut: picoseconds(lutDelay(lut)),
      lutOutput: picoseconds(arcs.lutOutput),
      clockToOutput: picoseconds(register.child("T_clock_to_Q").number("max") + arcs.registerOutput),
      setup: picoseconds(register.child("T_setup").number("value")),
      feedback: picoseconds(arcs.feedback),
      crossbar: picoseconds(arcs.crossbar),
    },
  };
}
