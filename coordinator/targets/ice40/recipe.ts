/** What Yosys does more for an iCE40: it infers block RAMs and carry chains, and leaves them as the device's cells. */
import type { Recipe } from "../../../shared/formats/options.js";
import { READ_REGISTERS } from "../../../shared/formats/verilog/keep.js";
import { MEMORIES_TO_LOGIC } from "../../../shared/formats/verilog/sizes.js";

/** A narrower adder is as small and as fast in LUTs, where synthesis can also merge it with its neighbours. */
const NARROWEST_CHAIN = 5;

/** Four times the registers of the largest iCE40, since some of a memory's bits may be unused. */
const MOST_MEMORY_REGISTERS = 2 ** 15;

/**
 * The steps of Yosys's `memory` but for `opt_mem`, which would take a memory's unknown contents for whatever is written.
 * The RAMs' idle pins have no driver, so `check` warns of the user's own such nets before all are made undefined.
 */
const RAMS = `
check
opt -keepdc
opt_mem_priority
opt_mem_feedback
memory_bmux2rom
${READ_REGISTERS}
opt_clean
memory_share
opt_mem_widen
opt_clean
memory_collect
opt_clean
memory_libmap -lib +/ice40/brams.txt
techmap -map +/ice40/brams_map.v
ice40_braminit
setparam -unset INIT_FILE t:SB_RAM40_4K*
setundef -undriven -undef`;

const CHAINS = `
maccmap
techmap -map +/ice40/arith_map.v t:$alu r:Y_WIDTH>=${NARROWEST_CHAIN} %i
techmap -map adder.v`;

/** adder.v: one bit of Yosys's adder, as the two cells that it stands for. */
const ADDER = `
(* techmap_celltype = "$__ICE40_CARRY_WRAPPER" *)
module adder_bit (input A, B, CI, I0, I3, output CO, O);
  parameter LUT = 0, I3_IS_CI = 1;
  SB_CARRY carry (.I0(A), .I1(B), .CI(CI), .CO(CO));
  SB_LUT4 #(.LUT_INIT(LUT)) sum (.I0(I0), .I1(A), .I2(B), .I3(CI), .O(O));
endmodule
`;

export const ICE40_RECIPE: Recipe = {
  files: { "adder.v": ADDER },
  library: "read_verilog -lib -nooverwrite +/ice40/cells_sim.v",
  toGates: `alumacc${RAMS}\n${MEMORIES_TO_LOGIC}\nopt -keepdc${CHAINS}\ntechmap`,
  initFileTypes: ["", "NR", "NW", "NRNW"].map((edges) => `SB_RAM40_4K${edges}`),
  mostMemoryRegisters: MOST_MEMORY_REGISTERS,
};
