/** Practice jobs for a thread that has no real one yet, so that V8 has compiled the hot loops when one comes. */
import { Aig } from "../shared/aig/aig.js";
import type { Literal } from "../shared/aig/literal.js";
import { withoutDeadNodes } from "../shared/aig/traverse.js";
import { mapToLuts } from "../shared/mapping/map.js";
import { encodeJob, type Schedule } from "../shared/protocol/job.js";
import { Random } from "../shared/util/random.js";

/** Each job is short, since a real one has to wait for it to end. */
const WIDTH = 12;
const STAGES = 2;
/** After about this many, little more gets compiled. */
const JOBS = 16;

/** Adders and multiplexers, with some redundancy for each pass to find. */
function datapath(random: Random): Aig {
  const aig = new Aig(8 * WIDTH);
  const signals = Array.from({ length: aig.inputCount }, (_, index) => aig.input(index));
  const pick = (): Literal => signals[random.below(signals.length)] ^ random.below(2);
  for (let stage = 0; stage < STAGES; stage++) {
    const select = aig.and(pick(), aig.and(pick(), pick()));
    for (let bit = 0, carry = pick(); bit < WIDTH; bit++) {
      const [a, b] = [pick(), pick()];
      signals.push(aig.mux(select, aig.xor(aig.xor(a, b), carry), aig.or(aig.and(a, pick()), aig.and(a, b))));
      carry = aig.or(aig.and(a, b), aig.or(aig.and(a, carry), aig.and(b, carry)));
    }
  }
  aig.outputs = signals.slice(aig.inputCount);
  return withoutDeadNodes(aig);
}

export function* practiceJobs(): Iterable<Uint8Array> {
  for (let seed = 0; seed < JOBS; seed++) {
    const structure = datapath(new Random(seed));
    const incumbent = mapToLuts(structure, { lutSize: 6, thoroughness: 0 });
    const at = (depth: number): Schedule => ({
      arrivals: new Int32Array(structure.inputCount),
      deadlines: new Int32Array(structure.outputs.length).fill(depth),
    });
    const fromDepth = incumbent.depth();
    const target = { ...at(fromDepth - 1), fromDepth, toDepth: fromDepth - 1, price: incumbent.size };
    const settings = { lutSize: 6, goal: "balanced", effort: "default", engines: ["aig"], seed } as const;
    yield encodeJob({ ...settings, round: 0, polish: true, structure, incumbent, limit: at(fromDepth), target });
  }
}
