/** What Yosys does more for an iCE40: it infers block RAMs and carry chains, and leaves them as the device's cells. */
import type { Recipe } from "../../../shared/formats/options.js";

/** A narrower adder is as small and as fast in LUTs, where synthesis can also merge it with its neighbours. */
const NARROWEST_CHAIN = 5;

/** The RAMs' idle pins have no driver, so `check` warns of the user's own such nets before all are made undefined. */
const RAMS = `
check
opt -keepdc
memory -nomap
opt_clean
memory_libmap -lib +/ice40/brams.txt
techmap -map +/ice40/brams_map.v
ice40_braminit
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
  toGates: `alumacc${RAMS}\nmemory_collect\nmemory_map\nopt -keepdc${CHAINS}\ntechmap`,
};
