/** What Yosys does for an architecture with hard blocks: it finds the memories' ports, and leaves sums and products whole. */
import type { Arch } from "../../../shared/device/arch.js";
import { modesFor } from "../../../shared/device/cells.js";
import type { Recipe } from "../../../shared/formats/options.js";
import { WORD_CELLS } from "../../../shared/formats/source/primitives.js";
import { READ_REGISTERS } from "../../../shared/formats/verilog/keep.js";
import { MEMORIES_TO_LOGIC } from "../../../shared/formats/verilog/sizes.js";
import { modelsOf } from "../../../shared/netlist/atoms/cells.js";
import { addressBitsOf, RAM_PORTS } from "../infer/ram.js";

/**
 * Yosys counts a bit of memory in logic as 1, and it takes about an element. A RAM's tile is priced below the elements of
 * its area, since a column of RAMs is of no use to anything else.
 */
const COST_PER_ELEMENT = 0.6;

/** Each mode is a RAM of Yosys's library, and a rule that turns it into VTR's primitive. None can hold initial contents. */
function memoryFiles({ hardTiles = [], clusterElements }: Arch): Record<string, string> {
  const [library, rules] = [[], []] as string[][];
  for (const [model, suffixes] of RAM_PORTS) {
    for (const { shape, area } of modesFor(hardTiles, model)) {
      const [name, bits, width] = [`$__PARLUT_RAM${library.length}_`, addressBitsOf(shape), shape.slices];
      const ports = suffixes.map((_, index) => "AB"[index]);
      // The primitives give a read the old data, whichever port writes.
      const across = ports.length > 1 ? "wrtrans all old;" : "";
      const cost = Math.ceil(COST_PER_ELEMENT * area * clusterElements);
      library.push(
        `ram block ${name} { abits ${bits}; width ${width}; cost ${cost}; init none;
          port srsw ${ports.map((port) => `"${port}"`).join(" ")} { clock posedge "C"; rdwr old; ${across} } }`,
      );
      const declared = ports.map(
        (port) => `input PORT_${port}_CLK, PORT_${port}_WR_EN, input [${bits - 1}:0] PORT_${port}_ADDR,
          input [${width - 1}:0] PORT_${port}_WR_DATA, output [${width - 1}:0] PORT_${port}_RD_DATA`,
      );
      const wired = suffixes.map(
        (suffix, at) => `.addr${suffix}(PORT_${ports[at]}_ADDR), .data${suffix}(PORT_${ports[at]}_WR_DATA),
          .we${suffix}(PORT_${ports[at]}_WR_EN), .out${suffix}(PORT_${ports[at]}_RD_DATA)`,
      );
      rules.push(
        `module \\${name} (input CLK_C, ${declared.join(", ")}); ${model} _TECHMAP_REPLACE_ (.clk(CLK_C), ${wired.join(", ")}); endmodule`,
      );
    }
  }
  return library.length > 0 ? { "rams.txt": library.join("\n"), "rams.v": rules.join("\n") } : {};
}

/**
 * A port's address and data matter only while it writes, so there an `x` is a free choice. `opt_mem` is left out, since
 * it would take a memory's unknown contents for whatever is written.
 */
const MEMORIES = `
opt_expr -mux_undef t:$memwr_v2 %ci*:+$memwr_v2,$mux[ADDR,DATA,A,B,Y]
opt -keepdc
opt_mem_priority
opt_mem_feedback
${READ_REGISTERS}
opt_clean
memory_share
memory_collect
opt_clean
memory_libmap -lib rams.txt
techmap -map rams.v`;

export function recipeFor(arch: Arch): Recipe | undefined {
  const models = modelsOf(arch);
  if (models.size === 0) return undefined;
  const files = memoryFiles(arch);
  const others = `${[...WORD_CELLS].map((type) => `t:${type}`).join(" ")} %% %n`;
  // With unknown values set to 0, as parlut takes them, Yosys merges equal registers and narrows the words behind them.
  const toGates = `${"rams.txt" in files ? MEMORIES : ""}
${MEMORIES_TO_LOGIC}
setundef -zero -init
opt -keepdc -nodffe -nosdff
wreduce -keepdc
opt_clean`;
  return { files, toGates: `${toGates}\ntechmap ${others}`, keepsArithmetic: true };
}
