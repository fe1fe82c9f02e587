/** A netlist as its file has it: named nets, gates in any order, and instances. Every reader but AIGER's makes these. */

import { InputError, type SourceLocation } from "../../errors.js";
import type { Register } from "../../netlist/design.js";
import type { Hold } from "../../netlist/marks.js";
import { IntVector } from "../../util/int-vector.js";
import { LIMITS, overLimit } from "../limits.js";
import { quote } from "../messages.js";
import { NameTable } from "../text/name-table.js";
import { CoverTable } from "./cover.js";

/** A net of a module. */
export type Wire = number;

/** A line, counted on through all the files of a library, so that one number says where a gate came from. */
export type Position = number;

export interface Connection {
  name: string;
  wire: Wire;
}

export interface Port extends Connection {
  position: Position;
}

/** A register whose source and sinks are still wires. An empty name stands for that of its wire. */
export interface WiredRegister {
  register: Register;
  position: Position;
}

/** Another name for a wire, or what an attribute asks for it. */
export interface Note {
  wire: Wire;
  name?: string;
  hold?: Hold;
  /** Whether it is about the instantiated LUT that drives the wire. */
  isLut?: boolean;
  /** Whether the name is of an instance's input, and so of something outside the instance. */
  isInput?: boolean;
}

export interface Instance {
  name?: string;
  type: string;
  pins: Connection[];
  /** Spelled as BLIF does: bits, a real number, or a string in quotes. */
  parameters?: Map<string, string>;
  /** The power-up value, if it is one of Yosys's registers. */
  initial?: 0 | 1;
  hold?: Hold;
  position: Position;
}

export interface WiredBox {
  name: string;
  type: string;
  inputs: Connection[];
  outputs: Connection[];
  parameters: Map<string, string>;
  isPrimitive?: boolean;
  position: Position;
}

export class Module {
  readonly wires: NameTable = new NameTable();
  readonly inputs: Port[] = [];
  readonly outputs: Port[] = [];
  readonly registers: WiredRegister[] = [];
  readonly boxes: WiredBox[] = [];
  readonly notes: Note[] = [];
  instances: Instance[] = [];
  /** What its own attributes ask for its instances. */
  hold?: Hold;
  isBlackBox: boolean = false;
  /** Gate g reads `fanins` from `faninBounds[g]` up to `faninBounds[g + 1]`. */
  readonly fanins: IntVector = new IntVector();
  readonly faninBounds: IntVector = new IntVector();
  readonly gateOutputs: IntVector = new IntVector();
  readonly gateCovers: IntVector = new IntVector();
  readonly gatePositions: IntVector = new IntVector();

  constructor(
    readonly name: string,
    readonly position: Position,
  ) {
    this.faninBounds.push(0);
  }

  get gateCount(): number {
    return this.gateOutputs.length;
  }

  /** Adds a gate on the wires pushed to `fanins` since the last one. */
  closeGate(output: Wire, cover: number, position: Position): void {
    this.faninBounds.push(this.fanins.length);
    this.gateOutputs.push(output);
    this.gateCovers.push(cover);
    this.gatePositions.push(position);
  }

  addGate(fanins: Iterable<Wire>, output: Wire, cover: number, position: Position): Wire {
    for (const wire of fanins) this.fanins.push(wire);
    this.closeGate(output, cover, position);
    return output;
  }

  /** 1 for each wire that an input, a gate or a register drives. */
  drivenWires(): Uint8Array {
    const isDriven = new Uint8Array(this.wires.size);
    for (let gate = 0; gate < this.gateCount; gate++) isDriven[this.gateOutputs.data[gate]] = 1;
    for (const { wire } of this.inputs) isDriven[wire] = 1;
    for (const { register } of this.registers) isDriven[register.source] = 1;
    return isDriven;
  }

  /** Gives each name that a format reserves for a constant its cover, unless the file drives it. */
  tieIfUndriven(constants: Map<string, number>): void {
    const known = this.wires.size;
    const isDriven = this.drivenWires();
    for (const [name, cover] of constants) {
      const wire = this.wires.internText(name);
      if (wire < known && !isDriven[wire]) this.addGate([], wire, cover, this.position);
    }
  }

  /** Which limit the module has outgrown, if any. */
  excess(): string | undefined {
    if (this.gateCount > LIMITS.gates || this.wires.size > LIMITS.gates) return overLimit("gates", LIMITS.gates);
    if (this.fanins.length > LIMITS.pins) return overLimit("gate inputs", LIMITS.pins);
    const objects = Math.max(this.inputs.length, this.outputs.length, this.registers.length, this.instances.length);
    return objects > LIMITS.objects ? overLimit("ports, registers or instances", LIMITS.objects) : undefined;
  }
}

/** The modules of all the files of one design. */
export class Library {
  readonly modules: Map<string, Module> = new Map();
  readonly covers: CoverTable = new CoverTable();
  /** The top module, where a file marks one. */
  markedTop?: string;
  private readonly files: { file: string; base: Position }[] = [];
  private end: Position = 0;

  /** Starts a file. Its line n is at the returned position plus n; the position itself is the file as a whole. */
  beginFile(file: string): Position {
    this.files.push({ file, base: this.end });
    return this.end;
  }

  endFile(lines: number): void {
    this.end += lines + 1;
  }

  addModule(name: string, position: Position): Module {
    const earlier = this.modules.get(name);
    if (earlier) this.fail(`model ${quote(name)} is already defined at ${this.where(earlier.position)}`, position);
    const module = new Module(name, position);
    this.modules.set(name, module);
    return module;
  }

  where(position: Position): string {
    const { file, line } = this.locate(position);
    return line === undefined ? file : `${file}:${line}`;
  }

  fail(cause: string, position: Position): never {
    throw new InputError(cause, this.locate(position));
  }

  private locate(position: Position): SourceLocation {
    const { file, base } = this.files.findLast((entry) => entry.base <= position) ?? this.files[0];
    return { file, line: position > base ? position - base : undefined };
  }
}
