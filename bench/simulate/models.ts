/** Verilog for both sides of a comparison. Each is a module with all inputs in `i` and all outputs in `o`. */
import { splitPin } from "../../shared/device/cells.js";
import type { BlackBox, LutDesign } from "../../shared/netlist/design.js";

function ramModel(name: string, suffixes: string[]): string {
  const each = (text: (suffix: string) => string): string => suffixes.map(text).join("");
  return `module ${name} #(parameter ADDR_WIDTH = 1, DATA_WIDTH = 1) (input clk
  ${each((n) => `, input [ADDR_WIDTH-1:0] addr${n}`)}${each((n) => `, input [DATA_WIDTH-1:0] data${n}`)}
  ${each((n) => `, input we${n}`)}${each((n) => `, output reg [DATA_WIDTH-1:0] out${n} = 0`)});
  reg [DATA_WIDTH-1:0] words [0:(1 << ADDR_WIDTH) - 1];
  integer at;
  initial for (at = 0; at < 1 << ADDR_WIDTH; at = at + 1) words[at] = 0;
  always @(posedge clk) begin ${each((n) => `out${n} <= words[addr${n}]; if (we${n}) words[addr${n}] <= data${n}; `)}end
endmodule\n`;
}

/** VTR's primitives. A RAM starts as zeros, and a read gives the old data. */
export const PRIMITIVE_MODELS: string = `${ramModel("single_port_ram", [""])}${ramModel("dual_port_ram", ["1", "2"])}
module multiply #(parameter WIDTH = 1) (input [WIDTH-1:0] a, b, output [2*WIDTH-1:0] out); assign out = a * b; endmodule
module adder #(parameter WIDTH = 1) (input [WIDTH-1:0] a, b, input cin, output cout, output [WIDTH-1:0] sumout);
  assign {cout, sumout} = a + b + cin;
endmodule\n`;

function header(name: string, { inputs, outputs }: LutDesign): string {
  return `module ${name} (input [${inputs.length - 1}:0] i, output [${outputs.length - 1}:0] o);\n`;
}

/** By port: its bits, the lowest first. */
function portsOf(bits: [pin: string, text: string][], place?: (pin: string) => number): Map<string, string[]> {
  const ports = new Map<string, string[]>();
  for (const [pin, text] of bits) {
    const [name] = splitPin(pin);
    const port = ports.get(name) ?? [];
    port[place?.(pin) ?? port.length] = text;
    ports.set(name, port);
  }
  return ports;
}

function connections(ports: Map<string, string[]>): string {
  return [...ports].map(([name, bits]) => `.${name}({${bits.toReversed().join(", ")}})`).join(", ");
}

/** The design's top module, wired by the ports of its result. */
export function sourceWrapper(result: LutDesign): string {
  const bits = (ports: { name: string }[], bus: string): [string, string][] =>
    ports.map(({ name }, at) => [name, `${bus}[${at}]`]);
  const ports = portsOf([...bits(result.inputs, "i"), ...bits(result.outputs, "o")]);
  return `${header("parlut_source", result)}${result.name} top (${connections(ports)});\nendmodule\n`;
}

function instance({ type, inputs, outputs }: BlackBox, index: number, netOf: (sink: number) => string): string {
  const bitOf = (pin: string): number => splitPin(pin)[1];
  const read = portsOf(
    inputs.map(({ pin, sink }) => [pin, netOf(sink)]),
    bitOf,
  );
  const driven = portsOf(
    outputs.map(({ pin, source }) => [pin, `n${source}`]),
    bitOf,
  );
  // Written out, since a simulator is slow to build so many instances.
  if (type === "adder") {
    const [a, b, carry] = ["a", "b", "cin"].map((port) => read.get(port)?.[0] ?? "1'b0");
    const formulas: Record<string, string> = {
      sumout: `${a} ^ ${b} ^ ${carry}`,
      cout: `${a} == ${b} ? ${a} : ${carry}`,
    };
    return [...driven].map(([port, [net]]) => `assign ${net} = ${formulas[port]};\n`).join("");
  }
  const widthOf = (...ports: string[]): number => Math.max(1, ...ports.map((port) => read.get(port)?.length ?? 0));
  const widths = {
    multiply: { a: widthOf("a", "b"), b: widthOf("a", "b") },
    single_port_ram: { addr: widthOf("addr"), data: 1, we: 1 },
    dual_port_ram: {
      addr1: widthOf("addr1", "addr2"),
      addr2: widthOf("addr1", "addr2"),
      data1: 1,
      data2: 1,
      we1: 1,
      we2: 1,
    },
  }[type];
  if (!widths) throw new Error(`there is no model of ${type}`);
  for (const [port, width] of Object.entries(widths)) {
    read.set(
      port,
      Array.from({ length: width }, (_, at) => read.get(port)?.[at] ?? "1'b0"),
    );
  }
  const idle: string[] = [];
  for (const [port, bits] of driven) {
    const length = type === "multiply" ? 2 * widthOf("a") : 1;
    driven.set(
      port,
      Array.from({ length }, (_, at) => bits[at] ?? idle[idle.push(`idle${index}_${at}`) - 1]),
    );
  }
  const wires = idle.map((name) => `wire ${name};\n`).join("");
  return `${wires}${type} #(${Object.values(widths)[0]}) cell${index} (${connections(new Map([...read, ...driven]))});\n`;
}

/** Its registers must be plain flip-flops. */
export function netlistModel(result: LutDesign): string {
  const { logic, inputs, outputs, registers, boxes } = result;
  const netOf = (sink: number): string => `n${logic.outputs[sink]}`;
  const starts = new Map(registers.map(({ source, initial }) => [source, Number(initial === 1)]));
  const lines = [header("parlut_result", result)];
  for (let net = 0; net < logic.size; net++)
    lines.push(starts.has(net) ? `reg n${net} = ${starts.get(net)};\n` : `wire n${net};\n`);
  for (const [at, { source }] of inputs.entries()) lines.push(`assign n${source} = i[${at}];\n`);
  lines.push(
    `assign o = {${outputs
      .map(({ sink }) => netOf(sink))
      .reverse()
      .join(", ")}};\n`,
  );
  for (let net = logic.inputCount; net < logic.size; net++) {
    const fanins = Array.from({ length: logic.faninCounts[net] }, (_, pin) => `n${logic.fanin(net, pin)}`);
    const table = [1, 0].map((half) => (logic.truths[2 * net + half] >>> 0).toString(16).padStart(8, "0")).join("");
    lines.push(`assign n${net} = 64'h${table} >> {${fanins.reverse().join(", ") || "1'b0"}};\n`);
  }
  const byClock = new Map<string, string[]>();
  for (const { source, data, clock } of registers) {
    const [edge, step] = [netOf(clock as number), `n${source} <= ${netOf(data)};\n`];
    if (!byClock.get(edge)?.push(step)) byClock.set(edge, [step]);
  }
  for (const [clock, steps] of byClock) lines.push(`always @(posedge ${clock}) begin\n${steps.join("")}end\n`);
  return `${lines.join("")}${boxes.map((box, index) => instance(box, index, netOf)).join("")}endmodule\n`;
}
