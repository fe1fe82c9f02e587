/** VTR's hard blocks, which any netlist may use at any width without defining them. */
import { splitPin } from "../../device/cells.js";

interface Primitive {
  /** In the order of a Verilog instance that does not name them. */
  parameters: string[];
  ports: string[];
  outputs: string[];
}

const WIDEST_PORT = 2 ** 16;

const RAM_PARAMETERS = ["ADDR_WIDTH", "DATA_WIDTH"];

export const PRIMITIVES: Map<string, Primitive> = new Map([
  ["adder", { parameters: ["WIDTH"], ports: ["a", "b", "cin", "cout", "sumout"], outputs: ["cout", "sumout"] }],
  ["multiply", { parameters: ["WIDTH"], ports: ["a", "b", "out"], outputs: ["out"] }],
  ["single_port_ram", { parameters: RAM_PARAMETERS, ports: ["clk", "addr", "data", "we", "out"], outputs: ["out"] }],
  [
    "dual_port_ram",
    {
      parameters: RAM_PARAMETERS,
      ports: ["clk", "addr1", "addr2", "data1", "data2", "we1", "we2", "out1", "out2"],
      outputs: ["out1", "out2"],
    },
  ],
]);

/** Yosys's word-level arithmetic, which a recipe may keep for the device to build. */
export const WORD_CELLS: Set<string> = new Set(["$add", "$sub", "$neg", "$mul"]);

/** Undefined if the primitive has no such pin. */
export function isOutputOf(type: string, pin: string): boolean | undefined {
  const { ports, outputs } = PRIMITIVES.get(type) as Primitive;
  const [port, bit] = splitPin(pin);
  return ports.includes(port) && Number.isInteger(bit) && bit >= 0 && bit < WIDEST_PORT
    ? outputs.includes(port)
    : undefined;
}

/** Declarations that give Yosys the ports' order and direction. It is told to leave their widths alone. */
export function primitivesInVerilog(): string {
  const modules = [...PRIMITIVES].map(([name, { parameters, ports, outputs }]) => {
    const declared = ports.map((port) => `${outputs.includes(port) ? "output" : "input"} ${port}`);
    const defaults = parameters.map((parameter) => `parameter ${parameter} = 0;`);
    return `(* parlut_primitive *) module ${name} (${declared.join(", ")}); ${defaults.join(" ")} endmodule\n`;
  });
  return modules.join("");
}
