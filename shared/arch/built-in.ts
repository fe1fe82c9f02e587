import type { Arch } from "./arch.js";

/** VTR's k6_N10_40nm. */
export const K6N10: Arch = {
  name: "k6n10",
  lutSize: 6,
  clusterElements: 10,
  clusterInputs: 40,
  padsPerTile: 8,
  wireLength: 4,
  delays: {
    lut: 261,
    lutOutput: 25,
    clockToOutput: 169,
    setup: 66,
    feedback: 75,
    crossbar: 95,
    connectionBlock: 72,
    wire: 126,
    inputPad: 42,
    outputPad: 14,
  },
};

/** VTR's k4_N4_90nm. */
export const K4N4: Arch = {
  name: "k4n4",
  lutSize: 4,
  clusterElements: 4,
  clusterInputs: 10,
  padsPerTile: 3,
  wireLength: 1,
  delays: {
    lut: 225,
    lutOutput: 0,
    clockToOutput: 143,
    setup: 216,
    feedback: 54,
    crossbar: 57,
    connectionBlock: 80,
    wire: 62,
    inputPad: 95,
    outputPad: 27,
  },
};

export const BUILT_IN_ARCHS: readonly Arch[] = [K6N10, K4N4];
