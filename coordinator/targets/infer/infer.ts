/** Builds a design's sums, products and RAMs from what the device has. Constants are known by then, and so cost nothing. */
import type { Arch, Grid } from "../../../shared/device/arch.js";
import { ADDER_PINS } from "../../../shared/device/cells.js";
import { TileMap } from "../../../shared/device/tile-map.js";
import { PRIMITIVES, WORD_CELLS } from "../../../shared/formats/source/primitives.js";
import { FALSE, type Literal, translate } from "../../../shared/logic/aig/literal.js";
import { fanoutCounts } from "../../../shared/logic/aig/traverse.js";
import { modelsOf } from "../../../shared/netlist/atoms/cells.js";
import type { AigDesign, BlackBox } from "../../../shared/netlist/design.js";
import { add } from "./adder.js";
import { Draft, type Word } from "./draft.js";
import { fitted, type Operator, operatorsOf, widthOf } from "./operators.js";
import { LOGIC_BIAS, multipliersOf, type ProductRules, productOf } from "./product.js";
import { buildRam, RAM_PORTS } from "./ram.js";
import { type Schedule, scheduleOf } from "./schedule.js";
import { build, rangeOf, type Sum, type SumRules, scaled, sumOf, total } from "./sum.js";

export interface InferOptions {
  arch: Arch;
  grid?: Grid;
  /** With false, `adder`s that pass on a carry stay apart, which a loop between their words needs. */
  joinsAdders: boolean;
}

/** Where the grid is still open, a chain is kept to this many clusters. */
const TALLEST_CHAIN = 16;

class Inference {
  private readonly draft: Draft;
  /** By old node. */
  private readonly copies: Int32Array;
  /** By old node: how many gates, ports and pins of other operators than `takers` read it. */
  private readonly uses: Int32Array;
  /** By the first bit of an operator's result: the sum that it is, where only one other operator reads it. */
  private readonly sums: Map<Literal, { sum: Sum; result: (Literal | undefined)[] }> = new Map();

  constructor(
    private readonly design: AigDesign,
    private readonly arch: Arch,
    private readonly schedule: Schedule,
    private readonly rules: SumRules & ProductRules,
  ) {
    this.draft = new Draft(design);
    this.copies = new Int32Array(design.logic.size).map((_, node) => (design.logic.isAnd(node) ? -1 : 2 * node));
    this.uses = fanoutCounts(design.logic);
  }

  run(operators: Operator[], kept: BlackBox[]): AigDesign {
    const { draft, copies, design } = this;
    const { logic } = design;
    const rams = operators.filter(({ type }) => RAM_PORTS.has(type));
    // A RAM's outputs are needed before its inputs are known.
    for (const ram of rams)
      for (const word of ram.outputs.values())
        this.drive(
          word,
          word.map(() => draft.fresh(RAM_LEVELS)),
        );
    for (const item of this.schedule.order) {
      if (typeof item === "number")
        copies[item] = draft.aig.and(translate(copies, logic.fanin0[item]), translate(copies, logic.fanin1[item]));
      else if (item.type === "adder") this.buildAdder(item);
      else this.buildArithmetic(item);
    }
    const names = new Map<Literal, string>();
    const defined = new Map(rams.flatMap((ram) => this.buildRam(ram)));
    for (const { source, name } of design.boxes.flatMap(({ outputs }) => outputs)) {
      const value = copies[logic.input(source) >> 1];
      if (!name.includes("$")) names.set(defined.get(value) ?? value, name);
    }
    return draft.finish(copies, kept, names);
  }

  private word(old: Word = []): Word {
    return old.map((bit) => translate(this.copies, bit));
  }

  private drive(old: (Literal | undefined)[] = [], values: Word): void {
    for (const [at, bit] of old.entries()) if (bit !== undefined) this.copies[bit >> 1] = values[at] ?? FALSE;
  }

  /** The user asked for this one, so it goes on a chain if there is any. */
  private buildAdder({ name, inputs, outputs }: Operator): void {
    const [a, b] = ["a", "b"].map((port) => [...this.word(inputs.get(port)), FALSE]);
    const [carry = FALSE] = this.word(inputs.get(ADDER_PINS.carryIn));
    const sums = add(this.draft, name, a, b, carry, this.rules, true);
    this.drive(outputs.get(ADDER_PINS.carryOut), [sums.pop() as Literal]);
    this.drive(outputs.get(ADDER_PINS.sum), sums);
  }

  private buildArithmetic(operator: Operator): void {
    const { name, type, inputs, outputs, parameters } = operator;
    const isPrimitive = type === "multiply";
    const result = outputs.get(isPrimitive ? "out" : "Y") ?? [];
    const width = result.findLastIndex((bit) => bit !== undefined && this.uses[bit >> 1] > 0) + 1;
    const isSigned = parameters.get("A_SIGNED") === 1 && parameters.get("B_SIGNED") !== 0;
    const isUrgent = this.schedule.urgent.has(operator);
    const [a, b] = (isPrimitive ? ["a", "b"] : ["A", "B"]).map((port) => {
      const word = fitted(inputs.get(port), widthOf(operator, isPrimitive ? "WIDTH" : `${port}_WIDTH`, [port]), FALSE);
      const merged = isUrgent && !/mul/.test(type) ? this.sumBehind(word, isSigned, width) : undefined;
      return merged ?? sumOf(this.word(word), isSigned, width);
    });
    let sum = total(type === "$neg" ? [scaled(a, 0, true)] : [a, scaled(b, 0, type === "$sub")]);
    // A multiplier that the user asked for is taken wherever there is one.
    if (/mul/.test(type))
      sum = productOf(
        this.draft,
        name,
        a,
        b,
        width,
        isPrimitive ? { ...this.rules, bias: this.rules.bias - LOGIC_BIAS } : this.rules,
      );
    this.drive(result, build(this.draft, name, sum, width, this.rules, isUrgent));
    if (result[0] !== undefined) this.sums.set(result[0], { sum, result: result.slice(0, width) });
  }

  /** The terms of the operator whose result an operand is, if nothing else reads that and no bit that counts was cut off. */
  private sumBehind(word: Word, isSigned: boolean, width: number): Sum | undefined {
    const [term] = sumOf(word, isSigned, width).terms;
    const behind = term && this.sums.get(term.bits[0]);
    if (!behind || term.bits.some((bit, at) => bit !== behind.result[at])) return undefined;
    const isOnlyOurs = (bit?: Literal): boolean =>
      bit === undefined || this.uses[bit >> 1] === word.filter((it) => it === bit).length;
    if (!behind.result.every(isOnlyOurs)) return undefined;
    const [least, most] = rangeOf(behind.sum);
    const [lowest, highest] = rangeOf({ terms: [{ ...term, shift: 0 }], constant: 0n });
    const isExact = term.shift + term.bits.length >= width || (least >= lowest && most <= highest);
    return isExact ? scaled(behind.sum, term.shift, false) : undefined;
  }

  /** Returns what each of its outputs has turned out to be. */
  private buildRam(operator: Operator): [fresh: Literal, value: Literal][] {
    const { name, type, inputs, outputs } = operator;
    const suffixes = RAM_PORTS.get(type) as string[];
    const all = (...stems: string[]): string[] => stems.flatMap((stem) => suffixes.map((suffix) => stem + suffix));
    const [addressBits, width] = [
      widthOf(operator, "ADDR_WIDTH", all("addr")),
      widthOf(operator, "DATA_WIDTH", all("data", "out")),
    ];
    const input = (port: string, bits: number): Word => this.word(fitted(inputs.get(port), bits, FALSE));
    const ports = suffixes.map((suffix) => ({
      address: input(`addr${suffix}`, addressBits),
      data: input(`data${suffix}`, width),
      write: input(`we${suffix}`, 1)[0],
      isRead: fitted(outputs.get(`out${suffix}`), width, undefined).map(
        (bit) => bit !== undefined && this.uses[bit >> 1] > 0,
      ),
    }));
    const words = buildRam(
      this.draft,
      { name: this.draft.nameFrom(`${name}~mem`), clock: input("clk", 1)[0], ports },
      this.arch,
    );
    return suffixes.flatMap((suffix, at) =>
      (outputs.get(`out${suffix}`) ?? []).flatMap((bit, index): [Literal, Literal][] => {
        if (bit === undefined) return [];
        this.draft.define(this.copies[bit >> 1], words[at][index] ?? FALSE);
        return [[this.copies[bit >> 1], words[at][index] ?? FALSE]];
      }),
    );
  }
}

/** In levels of LUTs: from a RAM's clock to its data. */
const RAM_LEVELS = 3;

/** Whether the design has more multipliers than the grid has room for. */
function lacksMultipliers({ boxes }: AigDesign, arch: Arch, grid?: Grid): boolean {
  const multipliers = multipliersOf(arch);
  if (!grid || multipliers.length === 0) return false;
  const sites = new TileMap(arch, grid).hardSites;
  const room = (arch.hardTiles ?? []).reduce(
    (sum, { modes, height }, tile) =>
      sum + (modes.some(({ model }) => model === "multiply") ? sites[tile].length * height * arch.clusterElements : 0),
    0,
  );
  const areaOf = ({ type, inputs }: BlackBox): number =>
    type === "multiply" ? (multipliers.find(({ a, b }) => a + b === inputs.length)?.area ?? 0) : 0;
  return boxes.reduce((sum, box) => sum + areaOf(box), 0) > room;
}

/** Throws an `OperatorLoop` if the words form a loop. A design with nothing to build is returned as it is. */
export function inferCells(design: AigDesign, { arch, grid = arch.grid, joinsAdders }: InferOptions): AigDesign {
  const models = modelsOf(arch);
  const isOurs = ({ type, isPrimitive }: BlackBox): boolean =>
    isPrimitive || WORD_CELLS.has(type) || (PRIMITIVES.has(type) && models.has(type));
  if (!design.boxes.some(isOurs)) return design;
  const operators = operatorsOf(design, design.boxes.filter(isOurs), joinsAdders);
  const schedule = scheduleOf(design.logic, operators);
  const kept = design.boxes.filter((box) => !isOurs(box));
  const rows = grid ? grid.height - 2 : TALLEST_CHAIN;
  const adders = arch.clusterElements * (arch.carry?.addersPerElement ?? 0);
  const nets = Math.max(2, Math.floor((arch.clusterInputs + (arch.usableInputs ?? arch.clusterInputs)) / 2));
  const rules = {
    longest: rows * Math.min(adders, nets >> 1),
    perCluster: { adders, nets },
    lutSize: arch.lutSize,
    multipliers: multipliersOf(arch),
  };
  // The products that gain least from a multiplier give theirs up first.
  for (let bias = LOGIC_BIAS; ; bias *= 1.25) {
    const built = new Inference(design, arch, schedule, { ...rules, bias }).run(operators, kept);
    if (!lacksMultipliers(built, arch, grid)) return built;
  }
}
