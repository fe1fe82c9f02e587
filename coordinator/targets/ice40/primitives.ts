/** Yosys's `SB_LUT4` and `SB_CARRY` pass through synthesis as black boxes, so that an adder keeps its shape. */
import type { BlackBox } from "../../../shared/netlist/design.js";
import type { BoxLut } from "../target.js";

export function primitiveLut({ type, parameters }: BlackBox): BoxLut | undefined {
  if (type === "SB_CARRY") return { pins: ["I0", "I1", "CI"], table: "11101000" };
  return type === "SB_LUT4" ? { pins: ["I0", "I1", "I2", "I3"], table: parameters.get("LUT_INIT") ?? "" } : undefined;
}
