import type { Arch } from "./arch.js";

/** VPR's files leave the width to its command line, and this is the one that docs/architectures.md gives there. */
export const DEFAULT_CHANNEL_WIDTH = 120;

/** VTR's k6_N10_40nm. */
export const K6N10: Arch = {
  name: "k6n10",
  lutSize: 6,
  clusterElements: 10,
  clusterInputs: 40,
  padsPerTile: 8,
  wireLength: 4,
  channelWidth: DEFAULT_CHANNEL_WIDTH,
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
  channelWidth: DEFAULT_CHANNEL_WIDTH,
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
