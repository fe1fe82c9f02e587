/**
 * Whether a block can compute a function, by SAT (Ling, Singh and Brown, DAC 2005). The paper copies the block once
 * for every row of the table, which stops it at six inputs. Here a row joins the formula only when a configuration
 * that was found gets it wrong.
 */
import { Cadical, loadCadical } from "cadical-wasm";
import {
  type Block,
  blockValue,
  type Configuration,
  FIRST_VARIABLE,
  fanoutsOfPins,
  gateValue,
  type Rows,
  type Tie,
  variablesOf,
} from "./block.js";

const cadical = await loadCadical();

const TRUE = 1;
/** Several wrong rows at once save calls of the solver. */
const ROWS_PER_MODEL = 4;
/** For each call. Blocks of up to eight pins seldom need a thousandth of it. */
const MAX_CONFLICTS = 200_000;

export interface FitRules {
  /** Lets each variable, and the function, be inverted for free. */
  inverts?: boolean;
  /** The only tie that a pin may have, where there is one. `"constant"` allows 0 and 1. */
  ties?: readonly (Tie | "constant" | undefined)[];
}

export interface Fit extends Configuration {
  /** Bit i is set if the block is given variable i inverted. */
  invertedInputs: number;
  invertedOutput: number;
}

/** Dispose of it after use. */
export class FitProblem {
  /** Whether the solver gave up, so that "no" means "not known". */
  gaveUp: boolean = false;
  private readonly solver: Cadical = new Cadical(cadical, { quiet: true });
  private count: number = 0;
  /** Variables of the solver: by pin and tie, by cell, and by variable with the output last. */
  private readonly ties: number[][];
  private readonly settings: number[][];
  private readonly inversions: number[];

  /** The function must depend on all its variables. */
  constructor(
    private readonly block: Block,
    private readonly rows: Rows,
    rules: FitRules = {},
  ) {
    const variables = variablesOf(rows);
    this.solver.addClause(this.fresh(1));
    this.inversions = rules.inverts ? this.fresh(variables + 1) : new Array(variables + 1).fill(-TRUE);
    this.ties = block.pins.map((_, pin) => {
      const choices = this.oneOf(FIRST_VARIABLE + variables);
      const only = rules.ties?.[pin];
      if (only !== undefined)
        this.solver.addClause(only === "constant" ? choices.slice(0, FIRST_VARIABLE) : [choices[only]]);
      return choices;
    });
    this.settings = block.cells.map(({ type, inputs }) => {
      if (type === "lut") return this.fresh(1 << inputs.length);
      return type === "mux" ? this.oneOf(inputs.length) : [];
    });
    for (let at = 0; at < variables; at++) this.solver.addClause(this.ties.map((pin) => pin[FIRST_VARIABLE + at]));
    this.orderLikePins(rules);
  }

  /** A configuration that is right on every row, if there is one. */
  solve(): Fit | undefined {
    for (;;) {
      const verdict = this.solver.solve({ conflicts: MAX_CONFLICTS });
      this.gaveUp ||= verdict === "unknown";
      if (verdict !== "satisfiable") return undefined;
      const fit = this.model();
      const wrong = [...this.rows.keys()].filter(
        (row) => (blockValue(this.block, fit, row ^ fit.invertedInputs) ^ fit.invertedOutput) !== this.rows[row],
      );
      if (wrong.length === 0) return fit;
      for (let at = 0; at < wrong.length; at += Math.ceil(wrong.length / ROWS_PER_MODEL)) this.addRow(wrong[at]);
    }
  }

  /** Rules out the fits that agree with this one on the output's polarity, and on the variables at these pins. */
  exclude(fit: Fit, pins: number[]): void {
    const other = (variable: number, value: number): number => (value ? -variable : variable);
    const clause = [other(this.inversions[this.inversions.length - 1], fit.invertedOutput)];
    for (const pin of pins) {
      const variable = fit.ties[pin] - FIRST_VARIABLE;
      if (variable < 0) continue;
      clause.push(
        -this.ties[pin][fit.ties[pin]],
        other(this.inversions[variable], (fit.invertedInputs >> variable) & 1),
      );
    }
    this.solver.addClause(clause);
  }

  dispose(): void {
    this.solver.dispose();
  }

  private fresh(count: number): number[] {
    this.solver.ensureVars(this.count + count);
    return Array.from({ length: count }, () => ++this.count);
  }

  private oneOf(count: number): number[] {
    const choices = this.fresh(count);
    this.solver.addClause(choices);
    for (const [index, first] of choices.entries())
      for (const second of choices.slice(0, index)) this.solver.addClause([-first, -second]);
    return choices;
  }

  /**
   * Pins that feed one LUT and nothing else can be exchanged, so only one order of them is searched. They need not
   * repeat a variable, nor be tied to 1.
   */
  private orderLikePins({ ties }: FitRules): void {
    const latest = new Map<unknown, number[]>();
    for (const [pin, fanouts] of fanoutsOfPins(this.block).entries()) {
      const isPlain = fanouts.length === 1 && fanouts[0].type === "lut" && !this.block.cascade.includes(pin);
      if (!isPlain || ties?.[pin] !== undefined) continue;
      const [earlier, choices] = [latest.get(fanouts[0]) ?? [], this.ties[pin]];
      this.solver.addClause([-choices[1]]);
      for (let tie = 1; tie < earlier.length; tie++) this.solver.addClause([-earlier[tie], ...choices.slice(tie + 1)]);
      latest.set(fanouts[0], choices);
    }
  }

  private addRow(row: number): void {
    const { solver, inversions } = this;
    const follows = (conditions: number[], output: number, input: number): void => {
      const unless = conditions.map((condition) => -condition);
      solver.addClause([...unless, -input, output]);
      solver.addClause([...unless, input, -output]);
    };
    const carried = [-TRUE, TRUE, ...inversions.map((inverted, at) => ((row >> at) & 1 ? -inverted : inverted))];
    const wires = [-TRUE, TRUE];
    for (const choices of this.ties) {
      const [pin] = this.fresh(1);
      for (const [tie, chosen] of choices.entries()) follows([chosen], pin, carried[tie]);
      wires.push(pin);
    }
    for (const [index, cell] of this.block.cells.entries()) {
      const [output] = this.fresh(1);
      const [inputs, settings] = [cell.inputs.map((wire) => wires[wire]), this.settings[index]];
      if (cell.type === "mux") for (const [at, input] of inputs.entries()) follows([settings[at]], output, input);
      for (let bits = 0; cell.type !== "mux" && bits < 1 << inputs.length; bits++) {
        const value = cell.type === "lut" ? settings[bits] : gateValue(cell, bits) ? TRUE : -TRUE;
        follows(
          inputs.map((input, at) => ((bits >> at) & 1 ? input : -input)),
          output,
          value,
        );
      }
      wires.push(output);
    }
    const inverted = inversions[inversions.length - 1];
    follows([], wires[wires.length - 1], this.rows[row] ? -inverted : inverted);
  }

  private model(): Fit {
    const isSet = (variable: number): boolean => this.solver.value(Math.abs(variable)) === variable > 0;
    const inverted = this.inversions.map((variable) => Number(isSet(variable)));
    const invertedOutput = inverted.pop() as number;
    return {
      ties: this.ties.map((choices) => choices.findIndex(isSet)),
      settings: this.block.cells.map(({ type }, index) =>
        type === "mux"
          ? [this.settings[index].findIndex(isSet)]
          : this.settings[index].map((bit) => Number(isSet(bit))),
      ),
      invertedInputs: inverted.reduce((mask, bit, at) => mask | (bit << at), 0),
      invertedOutput,
    };
  }
}

export function fitOnce(block: Block, rows: Rows, rules?: FitRules): Fit | "no" | "unknown" {
  const problem = new FitProblem(block, rows, rules);
  try {
    return problem.solve() ?? (problem.gaveUp ? "unknown" : "no");
  } finally {
    problem.dispose();
  }
}
