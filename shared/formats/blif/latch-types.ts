import type { Trigger } from "../../netlist/design.js";

export const LATCH_TYPES: Record<Trigger, string> = {
  rising: "re",
  falling: "fe",
  high: "ah",
  low: "al",
};
