/** ISCAS BENCH (Brglez, Bryan and Kozminski, ISCAS 1989), with the LUTs, multiplexers and constants that ABC adds. */
import type { InitialValue } from "../netlist/design.js";
import { quote } from "./messages.js";
import { rowsOfTable } from "./source/cover.js";
import type { Library, Module, Position, Wire } from "./source/module.js";
import { type InputFile, stemOf } from "./text/input-file.js";
import { Statements } from "./text/statements.js";

/** Gates of any width, as one cube: the value of every input in it, and whether it is the off-set. */
const CUBES: Map<string, [string, boolean]> = new Map([
  ["AND", ["1", false]],
  ["NAND", ["1", true]],
  ["OR", ["0", true]],
  ["NOR", ["0", false]],
]);

const FIXED_GATES: Map<string, [width: number, rows: string[]]> = new Map([
  ["BUF", [1, ["1"]]],
  ["BUFF", [1, ["1"]]],
  ["NOT", [1, ["0"]]],
  ["INV", [1, ["0"]]],
  ["MUX", [3, ["11-", "0-1"]]],
  ["GND", [0, []]],
  ["VDD", [0, [""]]],
]);

const REGISTERS: Map<string, InitialValue> = new Map<string, InitialValue>([
  ["DFF", "unknown"],
  ["DFF0", 0],
  ["DFF1", 1],
]);

export async function readBench(input: InputFile, library: Library): Promise<void> {
  const statements = new Statements(input);
  const base = library.beginFile(input.name);
  const reader = new BenchReader(statements, library, library.addModule(stemOf(input), base));
  await statements.visitAll(() => reader.read(base + statements.line));
  reader.finish();
  library.endFile(statements.line);
}

class BenchReader {
  private readonly outputs: Set<Wire> = new Set();
  /** The start of a statement whose bracket is still open, and where it began. */
  private pending: string = "";
  private position: Position = 0;

  constructor(
    private readonly statements: Statements,
    private readonly library: Library,
    private readonly module: Module,
  ) {}

  read(position: Position): void {
    const line = this.statements.rest(0);
    if (this.pending === "") this.position = position;
    const text = this.pending + line;
    this.pending = line.endsWith(",") ? text : "";
    if (this.pending !== "") return;

    const open = text.indexOf("(");
    const head = (open < 0 ? text : text.slice(0, open)).split("=").map((part) => part.trim());
    const inside = open < 0 ? "" : text.slice(open + 1, -1).trim();
    const nets = inside === "" ? [] : inside.split(",").map((net) => net.trim());
    const isWellFormed =
      (open < 0 || text.endsWith(")")) && [head[0], ...nets].every((name) => /^[^\s()=]+$/.test(name));
    const keyword = head[0].toUpperCase();
    if (isWellFormed && head.length === 2) this.define(this.wire(head[0]), head[1], nets);
    else if (isWellFormed && head.length === 1 && nets.length > 0 && (keyword === "INPUT" || keyword === "OUTPUT")) {
      for (const name of nets) this.addPort(name, keyword === "INPUT");
    } else this.fail(`expected INPUT(net), OUTPUT(net) or net = GATE(net, …), and found ${quote(text)}`);
    const excess = this.module.excess();
    if (excess) this.fail(`the design holds ${excess}`);
  }

  finish(): void {
    const { module, library } = this;
    if (this.pending !== "") this.fail("the file is cut short: a bracket is not closed");
    if (module.wires.size === 0) library.fail("holds no design", module.position);
    module.tieIfUndriven(new Map(Object.entries({ gnd: library.covers.zero, vdd: library.covers.one })));
  }

  private addPort(name: string, isInput: boolean): void {
    const port = { name, wire: this.wire(name), position: this.position };
    if (isInput) this.module.inputs.push(port);
    else if (!this.outputs.has(port.wire)) {
      this.outputs.add(port.wire);
      this.module.outputs.push(port);
    }
  }

  private define(output: Wire, gate: string, nets: string[]): void {
    let type = gate.toUpperCase();
    // ABC writes every register in this form, with its four controls tied off.
    if (type === "DFFRSE" && nets.slice(1).every((net) => net === "gnd")) [type, nets] = ["DFF", nets.slice(0, 1)];
    const fanins = nets.map((net) => this.wire(net));
    const expectInputs = (count: number): void => {
      if (fanins.length !== count) this.fail(`${type} takes ${count} inputs, not ${fanins.length}`);
    };
    const [cube, fixed, initial] = [CUBES.get(type), FIXED_GATES.get(type), REGISTERS.get(type)];
    if (initial !== undefined) {
      expectInputs(1);
      const register = { name: "", source: output, data: fanins[0], trigger: "rising" as const, initial };
      this.module.registers.push({ register, position: this.position });
    } else if (fixed) {
      expectInputs(fixed[0]);
      this.addGate(fanins, output, fixed[1]);
    } else if (/^LUT\s+0X[\dA-F]+$/.test(type)) {
      const digits = [...type.slice(type.indexOf("X") + 1)].reverse();
      const table = digits.flatMap((digit) =>
        [0, 1, 2, 3].map((bit) => String((Number.parseInt(digit, 16) >> bit) & 1)),
      );
      this.addGate(fanins, output, rowsOfTable(table, fanins.length) ?? this.fail("the LUT's table does not fit it"));
    } else if (!cube && !/^(XOR|XNOR|NXOR)$/.test(type)) this.fail(`${quote(gate)} is not a gate of BENCH`);
    else if (fanins.length === 0) this.fail(`${type} has no inputs`);
    else if (cube) this.addGate(fanins, output, [cube[0].repeat(fanins.length)], cube[1]);
    else {
      // Pairing from the front of a queue makes a balanced tree.
      for (let at = 0; at + 1 < fanins.length; at += 2) {
        fanins.push(this.addGate([fanins[at], fanins[at + 1]], this.module.wires.fresh(), ["10", "01"]));
      }
      this.addGate(fanins.slice(-1), output, ["1"], type !== "XOR");
    }
  }

  private addGate(fanins: Wire[], output: Wire, rows: string[], isOffSet?: boolean): Wire {
    return this.module.addGate(fanins, output, this.library.covers.of(rows, isOffSet), this.position);
  }

  private wire(name: string): Wire {
    return this.module.wires.internText(name);
  }

  private fail(cause: string): never {
    return this.library.fail(cause, this.position);
  }
}
