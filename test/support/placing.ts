import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { implement } from "../../coordinator/implement.js";
import { Monitor } from "../../coordinator/monitor.js";
import { K6N10 } from "../../shared/device/built-in.js";
import { writeBlif } from "../../shared/formats/blif/writer.js";
import { readMappedDesign } from "../../shared/formats/read.js";
import { Random } from "../../shared/util/random.js";
import { scratchFolder } from "./cli.js";

export function designFromBlif(text) {
  const file = join(scratchFolder(), "design.blif");
  writeFileSync(file, text);
  return readMappedDesign(file, { warn() {} });
}

export function andGate(fanins, output) {
  return `.names ${fanins.join(" ")} ${output}\n${"1".repeat(fanins.length)} 1`;
}

/** Random LUTs that mostly read recent nets, with registers on several clocks. Some of the logic is dead. */
export function randomLutBlif(seed, { luts = 200, lutSize = 4, clocks = 2, outputs = 12 } = {}) {
  const random = new Random(seed);
  const numbered = (prefix, count) => Array.from({ length: count }, (_, index) => prefix + index);
  const registers = numbered("q", luts >> 2);
  const nets = [...numbered("i", 10), ...registers];
  const lines = [`.model r\n.inputs ${[...numbered("i", 10), ...numbered("c", clocks)].join(" ")}`];
  lines.push(`.outputs ${numbered("o", outputs).join(" ")}`);
  const pick = () => nets[nets.length - 1 - random.below(random.below(3) ? Math.min(30, nets.length) : nets.length)];
  for (const lut of numbered("n", luts)) {
    const fanins = new Set();
    for (const count = 2 + random.below(lutSize - 1); fanins.size < count; ) fanins.add(pick());
    lines.push(andGate([...fanins], lut));
    nets.push(lut);
  }
  for (const q of registers) lines.push(`.latch ${nets[random.below(nets.length)]} ${q} re c${random.below(clocks)} 0`);
  for (const output of numbered("o", outputs)) lines.push(`.names ${pick()} ${output}\n1 1`);
  return `${lines.join("\n")}\n.end\n`;
}

/** A square of registered cells that each read their four neighbours, listed in a scrambled order. */
export function meshBlif(side) {
  const cells = [];
  const random = new Random(5);
  for (let x = 0; x < side; x++) {
    for (let y = 0; y < side; y++) {
      const around = [`${x - 1}_${y}`, `${x + 1}_${y}`, `${x}_${y - 1}`, `${x}_${y + 1}`];
      const fanins = around.filter((at) => at.split("_").every((place) => place >= 0 && place < side));
      const text = `${andGate(
        fanins.map((at) => `q${at}`),
        `d${x}_${y}`,
      )}\n.latch d${x}_${y} q${x}_${y} re clk 1`;
      cells.splice(random.below(cells.length + 1), 0, text);
    }
  }
  return `.model mesh\n.inputs clk\n.outputs q0_0\n${cells.join("\n")}\n.end\n`;
}

/** Places a BLIF text with no physical synthesis, and returns the result with the text of its two files. */
export async function placeBlif(text, options = {}) {
  const monitor = new Monitor();
  const settings = { arch: K6N10, seed: 1, effort: "fast", physical: [], ...options };
  const result = await implement(await designFromBlif(text), settings, monitor);
  const [blif, fplace] = [writeBlif(result.design), result.placement].map((chunks) => [...chunks].join(""));
  return { ...result, blif, fplace, warnings: monitor.warnings };
}

function parseBlif(blif) {
  const atoms = new Map();
  const wires = new Map();
  const lines = blif.replaceAll("\\\n", " ").split("\n");
  for (const [index, line] of lines.entries()) {
    const [head, ...words] = line.trim().split(/\s+/);
    if (head === ".inputs") for (const name of words) atoms.set(name, { kind: "input", fanins: [] });
    if (head === ".outputs") for (const name of words) atoms.set(`out:${name}`, { kind: "output", fanins: [name] });
    if (head === ".latch") atoms.set(words[1], { kind: "register", fanins: [words[0]] });
    if (head === ".names" && words.length === 2 && lines[index + 1] === "1 1") wires.set(words[1], words[0]);
    else if (head === ".names") atoms.set(words.pop(), { kind: "lut", fanins: words });
  }
  for (const atom of atoms.values()) atom.fanins = atom.fanins.map((net) => wires.get(net) ?? net);
  return atoms;
}

/** The wirelength and period by the manual's definitions, from the text of the two files alone. */
export function measureFiles({ blif, fplace }, { wireLength, delays }) {
  const atoms = parseBlif(blif);
  const rows = fplace.trim().split("\n").slice(1);
  const sites = new Map(rows.map((row) => row.split(" ")).map(([name, x, y]) => [name, [Number(x), Number(y)]]));
  const sinks = new Map([...atoms.keys()].map((name) => [name, []]));
  for (const [name, { fanins }] of atoms) for (const net of fanins) sinks.get(net).push(name);
  let wirelength = 0;
  for (const [net, names] of sinks) {
    for (const axis of names.length > 0 ? [0, 1] : []) {
      const places = [net, ...names].map((name) => sites.get(name)[axis]);
      wirelength += Math.max(...places) - Math.min(...places);
    }
  }

  const wiresBetween = (a, b) =>
    [0, 1].reduce((sum, axis) => sum + Math.ceil(Math.abs(sites.get(a)[axis] - sites.get(b)[axis]) / wireLength), 0);
  const route = (a, b) => Math.max(1, wiresBetween(a, b)) * delays.wire + delays.connectionBlock;
  const atLut = (net, to) =>
    arrival(net) + (wiresBetween(net, to) ? route(net, to) + delays.crossbar : delays.feedback);
  const arrival = (net) => {
    const atom = atoms.get(net);
    if (atom.kind !== "lut") return atom.kind === "input" ? delays.inputPad : delays.clockToOutput;
    atom.arrival ??= Math.max(...atom.fanins.map((fanin) => atLut(fanin, net))) + delays.lut + delays.lutOutput;
    return atom.arrival;
  };
  const ends = [...atoms].map(([name, { kind, fanins }]) => {
    const [net] = fanins;
    if (kind === "output") return arrival(net) + route(net, name) + delays.outputPad;
    if (kind !== "register") return 0;
    const isPaired = atoms.get(net).kind === "lut" && sinks.get(net).length === 1 && !wiresBetween(net, name);
    return (isPaired ? arrival(net) - delays.lutOutput : atLut(net, name) + delays.lut) + delays.setup;
  });
  return { wirelength, periodPs: Math.max(0, ...ends) };
}
