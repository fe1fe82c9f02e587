import { MAX_LUT_SIZE } from "../../netlist/lut-network.js";
import { Random } from "../../util/random.js";
import { type Block, FIRST_VARIABLE, type Rows, type Tie } from "./block.js";
import { classOf, dependsOnAll } from "./classes.js";
import { type Fit, type FitRules, fitOnce } from "./fit-problem.js";

/** Fits functions that depend on all their variables, and solves each class of them once. */
export class Fitter {
  private readonly answers: Map<string, ReturnType<typeof fitOnce>> = new Map();

  constructor(private readonly block: Block) {}

  fit(member: Rows, { inverts = false, ties }: FitRules = {}): Fit | "no" | "unknown" {
    const { key, rows, order, invertedInputs, invertedOutput } = classOf(member, inverts);
    const isVariable = (tie: unknown): tie is Tie => typeof tie === "number" && tie >= FIRST_VARIABLE;
    const rules = {
      inverts,
      ties: ties?.map((tie) => (isVariable(tie) ? FIRST_VARIABLE + order.indexOf(tie - FIRST_VARIABLE) : tie)),
    };
    const question = `${key} ${inverts} ${rules.ties}`;
    const answer = this.answers.get(question) ?? fitOnce(this.block, rows, rules);
    this.answers.set(question, answer);
    if (typeof answer === "string") return answer;
    return {
      ties: answer.ties.map((tie) => (isVariable(tie) ? FIRST_VARIABLE + order[tie - FIRST_VARIABLE] : tie)),
      settings: answer.settings,
      invertedInputs: order.reduce(
        (mask, own, at) => mask ^ (((answer.invertedInputs >> at) & 1) << own),
        invertedInputs,
      ),
      invertedOutput: answer.invertedOutput ^ invertedOutput,
    };
  }
}

/** The rules for a block whose cascade pins are not in use. */
export function withoutCascade(block: Block): FitRules {
  return { ties: block.pins.map((_, pin) => (block.cascade.includes(pin) ? "constant" : undefined)) };
}

/** Random functions are the hardest to fit, so a block that is no LUT of some size fails one of these at once. */
const TRIALS = 48;

/** The largest LUT that the block can be without its cascade pins, as far as random functions show; 0 if none. */
export function lutSizeOf(block: Block): number {
  const random = new Random(1);
  const fits = (size: number): boolean => {
    for (let trial = 0; trial < TRIALS; ) {
      const rows = new Uint8Array(1 << size).map(() => random.below(2));
      if (!dependsOnAll(rows)) continue;
      if (typeof fitOnce(block, rows, withoutCascade(block)) === "string") return false;
      trial++;
    }
    return true;
  };
  let size = 0;
  while (size < Math.min(MAX_LUT_SIZE, block.pins.length - block.cascade.length) && fits(size + 1)) size++;
  return size;
}
