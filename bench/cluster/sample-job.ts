import { encodeJob, type Job } from "../../shared/jobs/job.js";
import { Aig } from "../../shared/logic/aig/aig.js";
import { LutNetwork, MAX_LUT_SIZE } from "../../shared/netlist/lut-network.js";
import { Random } from "../../shared/util/random.js";

/** For each LUT, as in the first round's partitions of the OpenCores design vga_lcd, which encode to 246 kB. */
const SHAPE = { inputs: 1.21, outputs: 0.73, ands: 4.47 };

function jobOf(luts: number): Job {
  const random = new Random(1);
  const [inputs, outputs, ands] = [SHAPE.inputs, SHAPE.outputs, SHAPE.ands].map((share) => Math.ceil(share * luts));
  const incumbent = new LutNetwork(inputs, luts);
  for (let lut = 0; lut < luts; lut++) {
    const count = 4 + random.below(MAX_LUT_SIZE - 3);
    const fanins = Array.from({ length: count }, () => random.below(incumbent.size));
    incumbent.addLut(fanins, count, random.bits(), random.bits());
  }
  incumbent.outputs = Array.from({ length: outputs }, (_, output) => incumbent.size - 1 - output);
  // The coordinator only encodes the structure, so it need not compute what the LUTs do.
  const structure = new Aig(inputs, ands);
  while (structure.andCount < ands) structure.and(random.below(2 * structure.size), random.below(2 * structure.size));
  structure.outputs = Array.from({ length: outputs }, (_, output) => 2 * (structure.size - 1 - output));
  const limit = { arrivals: new Int32Array(inputs), deadlines: new Int32Array(outputs).fill(incumbent.depth()) };
  const settings = { lutSize: MAX_LUT_SIZE, goal: "area", effort: "fast", seed: 0 } as const;
  return { ...settings, round: 0, resubstitute: true, incumbent, structure, limit };
}

/** A job of random logic that encodes to about so many bytes. */
export function sampleJob(bytes: number): Job {
  const trial = 1000;
  return jobOf(Math.ceil((trial * bytes) / encodeJob(jobOf(trial)).length));
}
