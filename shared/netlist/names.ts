import type { LutDesign } from "./design.js";
import type { NetId } from "./lut-network.js";

/** The names in a written netlist. No two different things share one. */
export interface DesignNames {
  /** By net. */
  nets: string[];
  /** In the order of the design's own lists. An output has its net's name unless a wire joins the two. */
  inputs: string[];
  outputs: string[];
  boxes: string[];
  /** Takes one more name: the one asked for, or that with a suffix. */
  claim(name: string): string;
}

/** Turns a name into one that a format can hold, leaving it alone if it can. */
export type Spelling = (name: string) => string;

/** BLIF has no escapes: blanks part words, `#` starts a comment, and a last backslash joins lines. */
export function blifSpelling(name: string): string {
  return name === "NIL" ? "NIL_" : name.replace(/[\s\p{Cc}\p{Cs}#]|\\$/gu, "_");
}

/** `prefix` and an index, padded to one length. */
export function numberedNames(prefix: string, count: number): string[] {
  const digits = String(count - 1).length;
  return Array.from({ length: count }, (_, index) => prefix + String(index).padStart(digits, "0"));
}

/** The design's name in a file that also declares its boxes' types. */
export function topName(design: LutDesign, spell: Spelling): string {
  const types = new Set(design.boxes.map((box) => spell(box.type)));
  let name = spell(design.name) || "top";
  while (types.has(name)) name += "_";
  return name;
}

/** The name of every net, as the BLIF writer spells it. */
export function netNames(design: LutDesign): string[] {
  return designNames(design).nets;
}

/**
 * Names everything in a design. Where two things want one name, inputs come first, then outputs, registers, boxes
 * and inner nets, and the loser gets a suffix. Names are made up only once every name of the user's is placed.
 */
export function designNames(design: LutDesign, spell: Spelling = blifSpelling): DesignNames {
  const { logic } = design;
  const nets: string[] = new Array(logic.size).fill("");
  const outputs: string[] = new Array(design.outputs.length).fill("");
  const boxes: string[] = new Array(design.boxes.length).fill("");
  const namer = new Namer(spell);

  const sourceNames: string[] = new Array(logic.inputCount).fill("");
  const inner = [design.registers, ...design.boxes.map((box) => box.outputs)].flat();
  for (const { name, source } of [...design.inputs, ...inner]) sourceNames[source] = name;
  for (const { name, source } of design.inputs) namer.ask(name, nets, source);

  /** The output that each net is named after, where there is one. */
  const namesakes = new Map<number, number>();
  const sharers: [output: number, net: NetId][] = [];
  const isInput = new Set<number>(design.inputs.map((port) => port.source));
  for (const [index, { name, sink }] of design.outputs.entries()) {
    const net = logic.outputs[sink];
    const isNamesake = !namesakes.has(net) && (logic.isLut(net) || sourceNames[net] === name);
    if (isNamesake) namesakes.set(net, index);
    if (isNamesake) sharers.push([index, net]);
    if (!isNamesake) namer.ask(name, outputs, index);
    else if (!isInput.has(net)) namer.ask(name, nets, net);
  }
  for (const { name, source } of inner) if (!namesakes.has(source)) namer.ask(name, nets, source);
  for (let net = logic.inputCount; net < logic.size; net++) {
    const name = design.innerNames.get(net);
    if (name !== undefined && !namesakes.has(net)) namer.ask(name, nets, net);
  }
  for (const [index, box] of design.boxes.entries()) namer.ask(box.name, boxes, index);
  namer.settle();
  for (let net = 0; net < logic.size; net++) nets[net] ||= namer.claim(`n${net}`);
  for (const [index, net] of sharers) outputs[index] = nets[net];
  const claim = (name: string): string => namer.claim(name);
  return { nets, inputs: design.inputs.map((port) => nets[port.source]), outputs, boxes, claim };
}

class Namer {
  private readonly taken: Set<string> = new Set();
  private readonly refused: [name: string, list: string[], index: number][] = [];
  private readonly nextSuffixes: Map<string, number> = new Map();

  constructor(private readonly spell: Spelling) {}

  /** Puts the name in `list` now if it can stand as it is, and else something like it on `settle`. */
  ask(name: string, list: string[], index: number): void {
    const spelled = this.spell(name) || "n";
    if (spelled !== name || this.taken.has(name)) this.refused.push([spelled, list, index]);
    else {
      this.taken.add(name);
      list[index] = name;
    }
  }

  settle(): void {
    for (const [name, list, index] of this.refused) list[index] = this.claim(name);
  }

  claim(wanted: string): string {
    let name = wanted;
    while (this.taken.has(name)) {
      const suffix = this.nextSuffixes.get(wanted) ?? 1;
      this.nextSuffixes.set(wanted, suffix + 1);
      name = `${wanted}_${suffix}`;
    }
    this.taken.add(name);
    return name;
  }
}
