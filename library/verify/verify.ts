import { Monitor } from "../../coordinator/monitor.js";
import { type InputOptions, readOptionsOf } from "../../coordinator/options.js";
import { type ReadOptions, readDesign } from "../../shared/formats/read.js";
import { proveByInduction } from "../../shared/logic/sequential/induction.js";
import { productOf } from "../../shared/logic/sequential/product.js";
import type { AigDesign } from "../../shared/netlist/design.js";
import { type Aligned, align, Mismatch } from "./align.js";
import { compareBetweenRegisters } from "./combinational.js";
import { isPlainlySynchronous, searchInstants } from "./instants.js";
import { type Counterexample, replay, searchAtRandom, searchFromPowerUp } from "./traces.js";

export type Verification =
  | { verdict: "proved"; method: "combinational" | "induction" }
  /** No proof was found, and no difference in this many clock cycles of 128 random histories. */
  | { verdict: "simulated"; cycles: number }
  | { verdict: "different"; counterexample: Counterexample }
  /** The ports or the black boxes do not correspond. */
  | { verdict: "mismatched"; reason: string };

export interface VerifyOptions extends InputOptions {
  /** Pairs ports by position, whatever their names. */
  byOrder?: boolean;
  /** Multiplies the work spent on simulation and on induction. */
  patience?: number;
  seed?: number;
}

/** A short simulation comes before the proof, since it finds most faults at once. */
const QUICK_CYCLES = 100;
const LONG_CYCLES = 2000;
/** In nodes simulated: enough for a retimed design of some tens of thousands of gates. */
const INDUCTION_WORK = 2e9;

/** Compares the behaviour of two netlists from power-up, an unknown initial value counting as 0. */
export async function verify(first: string, second: string, options: VerifyOptions = {}): Promise<Verification> {
  const monitor = new Monitor(options);
  const reading = readOptionsOf(options, monitor);
  const read = (file: string): Promise<AigDesign> => monitor.stage("read", () => readDesign([file], reading));
  const [a, b] = [await read(first), await read(second)];
  return monitor.stage("prove", () => verifyDesigns(a, b, { ...options, warn: reading.warn }));
}

/** The same for designs that are already read. */
export function verifyDesigns(
  first: AigDesign,
  second: AigDesign,
  options: VerifyOptions & Partial<ReadOptions> = {},
): Verification {
  const { byOrder = false, patience = 1, seed = 1, warn = (): void => {} } = options;
  let designs: Aligned;
  try {
    designs = align(first, second, byOrder, warn);
  } catch (error) {
    if (error instanceof Mismatch) return { verdict: "mismatched", reason: error.message };
    throw error;
  }
  const cut = compareBetweenRegisters(designs);
  if (cut?.verdict === "equal") return { verdict: "proved", method: "combinational" };
  const hasState = designs.some((design) => design.registers.length > 0);
  let counterexample =
    cut?.verdict === "different" && !hasState
      ? replay(designs, [cut.inputs.join("")])
      : searchAtRandom(designs, 2 * QUICK_CYCLES, seed);
  if (!counterexample && hasState) {
    const product = productOf(designs);
    if (proveByInduction(product, patience * INDUCTION_WORK, seed)) return { verdict: "proved", method: "induction" };
    if (!isPlainlySynchronous(product)) counterexample = searchInstants(designs);
    counterexample ??= searchFromPowerUp(designs, product);
  }
  const cycles = Math.ceil(patience * LONG_CYCLES);
  counterexample ??= searchAtRandom(designs, 2 * cycles, seed + 1);
  return counterexample ? { verdict: "different", counterexample } : { verdict: "simulated", cycles };
}
