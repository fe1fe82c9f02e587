/** BLIF (Berkeley, 1992), with the extensions that Yosys and VPR write. */

import { grown } from "../../util/int-vector.js";
import { LIMITS, overLimit } from "../limits.js";
import { listSome, quote } from "../messages.js";
import type { ReadOptions } from "../options.js";
import { DASH, ONE, ROW_OFF, ROW_ON, ZERO } from "../source/cover.js";
import type { Instance, Library, Module, Note, Port, Position, Wire } from "../source/module.js";
import { type InputFile, stemOf } from "../text/input-file.js";
import { Statements } from "../text/statements.js";
import { describeInstance, isDescription, noteOf, readInstance } from "./instance.js";
import { readLatch } from "./latch.js";

const DOT = ".".charCodeAt(0);
const NAMES = Buffer.from(".names");

/** Directives of other dialects that carry logic: skipping one would change the circuit. */
const UNSUPPORTED: Set<string> = new Set([".mlatch", ".flop", ".mv", ".table", ".def", ".default", ".reset", ".r"]);

/** Adds a file's models to the library, and returns the files that it asks for with `.search`. */
export async function readBlif(input: InputFile, library: Library, options: ReadOptions): Promise<string[]> {
  const statements = new Statements(input);
  const reader = new BlifReader(statements, library, input, options);
  await statements.visitAll(() => reader.read());
  reader.finish();
  library.endFile(statements.line);
  return reader.searched;
}

class BlifReader {
  readonly searched: string[] = [];
  private readonly base: Position;
  private current?: Module;
  private hasModel: boolean = false;
  private clocks: Port[] = [];
  /** The instance that `.param`, `.attr` and `.cname` now describe. */
  private instance?: Instance;
  /** Or else the gate or latch. */
  private described?: Note;
  /** The directive that ends a section being skipped. */
  private skipTo?: string;
  private stateTable?: Position;
  private readonly ignored: Map<string, Position> = new Map();
  /** The gate whose rows are being read; its width is −1 when there is none. */
  private width: number = -1;
  private output: Wire = 0;
  private gatePosition: Position = 0;
  private rows: Uint8Array = new Uint8Array(256);
  private rowBytes: number = 0;

  constructor(
    private readonly words: Statements,
    private readonly library: Library,
    private readonly input: InputFile,
    private readonly options: ReadOptions,
  ) {
    this.base = library.beginFile(input.name);
  }

  read(): void {
    const { words } = this;
    if (words.bytes[words.starts[0]] !== DOT) {
      if (this.skipTo === undefined) this.readRow();
      return;
    }
    this.closeGate();
    const directive = this.isNames() ? ".names" : words.word(0).toLowerCase();
    if (this.skipTo !== undefined) {
      if (directive !== this.skipTo && directive !== ".model") return;
      this.skipTo = undefined;
    }
    if (directive === ".names") this.openGate();
    else if (!isDescription(directive)) this.readDirective(directive);
    else if (this.instance) describeInstance(words, directive, this.instance);
    else {
      const note = noteOf(words, directive);
      if (this.described && (note.name || note.hold)) this.module.notes.push({ ...this.described, ...note });
    }
    const excess = this.current?.excess();
    if (excess) words.fail(`the model holds ${excess}`);
  }

  finish(): void {
    const { library, options } = this;
    this.closeGate();
    if (!this.hasModel && this.searched.length === 0) library.fail("holds no design", this.base);
    const isOpen = this.current !== undefined;
    this.closeModel();
    if (isOpen) options.warn(`${this.input.name}: the last model has no .end; check that the file is whole`);
    for (const position of this.ignored.values()) {
      options.warn(`${library.where(position)}: ignoring ${listSome([...this.ignored.keys()], String)}`);
      break;
    }
  }

  private get position(): Position {
    return this.base + this.words.line;
  }

  /** The first model may go without a `.model` line. */
  private get module(): Module {
    if (this.current) return this.current;
    if (this.hasModel) this.words.fail(`${quote(this.words.word(0))} comes after .end, outside any model`);
    return this.openModel("");
  }

  private readDirective(directive: string): void {
    const { words } = this;
    this.instance = this.described = undefined;
    switch (directive) {
      case ".model":
        this.closeModel();
        this.openModel(words.rest(1));
        break;
      case ".inputs":
      case ".input":
        this.readPorts(this.module.inputs);
        break;
      case ".outputs":
      case ".output":
        this.readPorts(this.module.outputs);
        break;
      case ".clock":
        this.readPorts(this.clocks);
        break;
      case ".latch":
        this.addLatch();
        break;
      case ".subckt":
      case ".gate":
        this.instance = readInstance(words, this.module, this.position);
        this.module.instances.push(this.instance);
        break;
      case ".conn":
      case ".barbuf":
        if (words.count !== 3) words.fail(`${directive} takes two nets`);
        this.module.addGate([this.wire(1)], this.wire(2), this.library.covers.buffer, this.position);
        break;
      case ".blackbox":
        this.module.isBlackBox = true;
        break;
      case ".search":
        if (words.count < 2) words.fail(".search takes a file's name");
        this.searched.push(words.rest(1).replace(/^"(.*)"$/, "$1"));
        break;
      case ".exdc":
        this.skipTo = ".end";
        break;
      case ".start_kiss":
        this.skipTo = ".end_kiss";
        this.stateTable = this.position;
        break;
      case ".end":
        this.closeModel();
        break;
      default:
        if (UNSUPPORTED.has(directive)) words.fail(`${directive} is not supported: write plain .names and .latch`);
        if (!this.ignored.has(directive) && this.ignored.size < LIMITS.objects)
          this.ignored.set(directive, this.position);
    }
  }

  private openModel(name: string): Module {
    this.hasModel = true;
    this.current = this.library.addModule(name || stemOf(this.input), this.position);
    return this.current;
  }

  private closeModel(): void {
    const { current: module, library } = this;
    if (!module) return;
    const isEmpty = module.gateCount + module.registers.length + module.instances.length === 0;
    if (isEmpty && this.stateTable !== undefined) {
      library.fail("the model is only a state table: encode it as logic first", this.stateTable);
    }
    const isDriven = module.drivenWires();
    for (const clock of this.clocks) if (!isDriven[clock.wire]) module.inputs.push(clock);
    this.dropRepeats(module.inputs);
    this.dropRepeats(module.outputs);
    // Yosys can leave its constants undefined.
    const { zero, one } = library.covers;
    module.tieIfUndriven(new Map(Object.entries({ $false: zero, $true: one, $undef: zero })));
    this.clocks = [];
    this.current = this.stateTable = undefined;
  }

  private readPorts(ports: Port[]): void {
    const { words, position } = this;
    if (words.count > LIMITS.objects) words.fail(`the model holds ${overLimit("ports", LIMITS.objects)}`);
    for (let index = 1; index < words.count; index++) {
      ports.push({ name: words.word(index), wire: this.wire(index), position });
    }
  }

  private dropRepeats(ports: Port[]): void {
    const isListed = new Uint8Array(this.module.wires.size);
    const repeats: Port[] = [];
    let kept = 0;
    for (const port of ports) {
      if (isListed[port.wire]) repeats.push(port);
      else ports[kept++] = port;
      isListed[port.wire] = 1;
    }
    ports.length = kept;
    if (repeats.length === 0) return;
    const names = listSome(repeats, (port) => port.name);
    this.options.warn(`${this.library.where(repeats[0].position)}: a port listed twice counts once: ${names}`);
  }

  private addLatch(): void {
    const { module, position } = this;
    const high = (): Wire => module.addGate([], module.wires.fresh(), this.library.covers.one, position);
    const register = readLatch(this.words, (word) => this.wire(word), high);
    module.registers.push({ register, position });
    this.described = { wire: register.source };
  }

  private openGate(): void {
    const { words, module } = this;
    if (words.count < 2) words.fail(".names takes at least an output");
    this.width = words.count - 2;
    for (let index = 1; index <= this.width; index++) module.fanins.push(this.wire(index));
    this.output = this.wire(words.count - 1);
    this.gatePosition = this.position;
    this.rowBytes = 0;
    this.instance = undefined;
    this.described = { wire: this.output, isLut: true };
  }

  /** A row's inputs may be in several words, since a continuation line can split them. */
  private readRow(): void {
    const { words, width } = this;
    const { bytes, starts, ends } = words;
    if (width < 0) words.fail(`expected a directive, and found ${quote(words.rest(0))}`);
    const last = words.count - 1;
    let columns = 0;
    for (let index = 0; index < last; index++) columns += ends[index] - starts[index];
    const value = bytes[starts[last]];
    if (columns !== width || ends[last] - starts[last] !== 1 || (value !== ZERO && value !== ONE)) {
      words.fail(`the row ${quote(words.rest(0))} should have ${width} inputs and then an output of 0 or 1`);
    }
    let size = this.rowBytes;
    const close = value === ONE ? ROW_ON : ROW_OFF;
    if (size > 0 && this.rows[size - 1] !== close) words.fail("the cover mixes rows that give 1 with rows that give 0");
    if (size + width >= this.rows.length) {
      if (size > LIMITS.lineBytes) words.fail(`the cover holds ${overLimit("bytes", LIMITS.lineBytes)}`);
      this.rows = grown(this.rows, size + width + 1);
    }
    for (let index = 0; index < last; index++) {
      for (let at = starts[index]; at < ends[index]; at++) {
        const byte = bytes[at];
        if (byte !== ZERO && byte !== ONE && byte !== DASH) {
          words.fail(`the row ${quote(words.rest(0))} may hold only 0, 1 and -`);
        }
        this.rows[size++] = byte;
      }
    }
    this.rows[size] = close;
    this.rowBytes = size + 1;
  }

  private closeGate(): void {
    if (this.width < 0) return;
    this.module.closeGate(this.output, this.library.covers.intern(this.rows, 0, this.rowBytes), this.gatePosition);
    this.width = -1;
  }

  private isNames(): boolean {
    const { bytes, starts, ends } = this.words;
    if (ends[0] - starts[0] !== NAMES.length) return false;
    for (let at = 1; at < NAMES.length; at++) if (bytes[starts[0] + at] !== NAMES[at]) return false;
    return true;
  }

  private wire(index: number): Wire {
    const { bytes, starts, ends } = this.words;
    return this.module.wires.intern(bytes, starts[index], ends[index]);
  }
}
