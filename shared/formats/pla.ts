/** Espresso's PLA format, for binary-valued functions. A don't-care output is taken as 0. */
import { numberedNames } from "../netlist/names.js";
import { LIMITS, overLimit } from "./limits.js";
import { quote } from "./messages.js";
import type { ReadOptions } from "./options.js";
import type { Library, Position } from "./source/module.js";
import { type InputFile, stemOf } from "./text/input-file.js";
import { Statements } from "./text/statements.js";

/** Directives that change what the cubes mean. */
const UNSUPPORTED: Set<string> = new Set([".mv", ".kiss", ".symbolic", ".symbolic-output", ".label", ".s", ".r"]);

export async function readPla(input: InputFile, library: Library, options: ReadOptions): Promise<void> {
  const statements = new Statements(input);
  const reader = new PlaReader(statements, library, library.beginFile(input.name), options);
  await statements.visitAll(() => reader.read());
  reader.finish(stemOf(input));
  library.endFile(statements.line);
}

class PlaReader {
  /** By directive: `.i`, `.o` and `.p`. */
  private readonly counts: Map<string, number> = new Map();
  /** By directive: `.ilb` and `.ob`. */
  private readonly labels: Map<string, { names: string[]; position: Position }> = new Map();
  private readonly ignored: Set<string> = new Set();
  private type: string = "fd";
  private hasEnded: boolean = false;
  private readonly cubes: string[] = [];
  /** A cube may run over several lines, but ends with one. */
  private partial: string = "";
  private partialPosition: Position = 0;

  constructor(
    private readonly words: Statements,
    private readonly library: Library,
    private readonly base: Position,
    private readonly options: ReadOptions,
  ) {}

  read(): void {
    const { words } = this;
    const text = words.rest(0);
    if (this.hasEnded) words.fail(`${quote(text)} comes after the end of the table`);
    if (text[0] === ".") {
      if (this.partial !== "") this.failCube();
      this.readDirective(words.word(0).toLowerCase());
      return;
    }
    if (!this.counts.has(".i") || !this.counts.has(".o")) words.fail(`expected .i and .o, and found ${quote(text)}`);
    if (this.partial === "") this.partialPosition = this.base + words.line;
    this.partial += text.replace(/[\s|]/g, "");
    const [inputs, outputs] = this.widths();
    if (this.partial.length > inputs + outputs) this.failCube();
    if (this.partial.length < inputs + outputs) return;
    const cube = this.partial.replaceAll("2", "-");
    if (/[^01-]/.test(cube.slice(0, inputs)) || /[^0134~-]/.test(cube.slice(inputs))) this.failCube();
    if (this.cubes.push(cube) > LIMITS.objects) words.fail(`the table holds ${overLimit("cubes", LIMITS.objects)}`);
    this.partial = "";
  }

  finish(name: string): void {
    const { library, base, cubes } = this;
    if (this.partial !== "") this.failCube();
    if (!this.counts.has(".i") || !this.counts.has(".o")) library.fail("has no .i and .o lines", base);
    const claimed = this.counts.get(".p") ?? cubes.length;
    const mismatch = `.p says ${claimed} cubes, and the table has ${cubes.length}`;
    if (claimed > cubes.length && !this.hasEnded) this.words.fail(`the file is cut short: ${mismatch}`);
    if (claimed !== cubes.length) this.options.warn(`${library.where(base)}: ${mismatch}`);

    const [inputCount, outputCount] = this.widths();
    const module = library.addModule(name, base);
    const port = (label: string): (typeof module.inputs)[0] => ({
      name: label,
      wire: module.wires.fresh(label),
      position: base,
    });
    for (const label of this.namesOf(".ilb", "x", inputCount)) module.inputs.push(port(label));
    // Without an on-set, the function is 1 wherever it is neither 0 nor free.
    const isOffSet = !this.type.includes("f");
    const marks = !isOffSet ? "14" : this.type.includes("d") ? "0-" : "0";
    let size = 0;
    for (const [index, label] of this.namesOf(".ob", "z", outputCount).entries()) {
      const own = cubes.filter((cube) => marks.includes(cube[inputCount + index]));
      size += own.length * inputCount;
      if (size > LIMITS.pins) library.fail(`the table expands to ${overLimit("literals", LIMITS.pins)}`, base);
      const rows = own.map((cube) => cube.slice(0, inputCount));
      const cover = rows.length === 0 && isOffSet ? library.covers.one : library.covers.of(rows, isOffSet);
      const fanins = rows.length === 0 ? [] : module.inputs.map(({ wire }) => wire);
      module.outputs.push(port(label));
      module.addGate(fanins, module.outputs[index].wire, cover, base);
    }
  }

  private widths(): [inputs: number, outputs: number] {
    return [this.counts.get(".i") ?? 0, this.counts.get(".o") ?? 0];
  }

  private readDirective(directive: string): void {
    const { words } = this;
    const argument = words.rest(1);
    const position = this.base + words.line;
    if (directive === ".i" || directive === ".o" || directive === ".p") {
      if (!/^\d+$/.test(argument)) words.fail(`${directive} takes a whole number, not ${quote(argument)}`);
      if (this.counts.has(directive)) words.fail(`${directive} is given twice`);
      if (Number(argument) > LIMITS.objects) words.fail(`${directive} claims ${overLimit("items", LIMITS.objects)}`);
      this.counts.set(directive, Number(argument));
    } else if (directive === ".ilb" || directive === ".ob") {
      const entry = this.labels.get(directive) ?? { names: [], position };
      for (let index = 1; index < words.count; index++) entry.names.push(words.word(index));
      this.labels.set(directive, entry);
    } else if (directive === ".type") {
      this.type = argument.toLowerCase();
      if (!/^(fd?r?|d?r)$/.test(this.type)) words.fail(`the type is ${quote(argument)}, not f, r, fd, fr, dr or fdr`);
    } else if (directive === ".e" || directive === ".end") this.hasEnded = true;
    else if (UNSUPPORTED.has(directive)) words.fail(`${directive} is not supported: only binary-valued tables are`);
    else if (!this.ignored.has(directive)) {
      this.ignored.add(directive);
      this.options.warn(`${this.library.where(position)}: ignoring ${quote(directive)}`);
    }
  }

  private namesOf(directive: string, prefix: string, count: number): string[] {
    const { names, position } = this.labels.get(directive) ?? { names: numberedNames(prefix, count), position: 0 };
    if (names.length !== count) this.library.fail(`${directive} has ${names.length} names, not ${count}`, position);
    return names;
  }

  private failCube(): never {
    const [inputs, outputs] = this.widths();
    const wanted = `${inputs} inputs of 0, 1 or -, and then ${outputs} outputs of 0, 1, - or ~`;
    return this.library.fail(`the cube ${quote(this.partial)} should have ${wanted}`, this.partialPosition);
  }
}
