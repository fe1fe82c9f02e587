/**
 * The ways to expand a window about its late leaves. Each member that depends on them gets a *form*: one LUT's worth of
 * logic in which late leaves choose among early signals. The root's form is the last LUT of the plan.
 */
import type { AtomId } from "../../../shared/netlist/atoms/atom.js";
import {
  cofactorOf,
  composed,
  keyOf,
  type SmallLut,
  sorted,
  substituted,
  tabulate,
  tidied,
  valueAt,
} from "../../../shared/netlist/atoms/small-lut.js";
import type { Plan } from "./plan.js";
import type { Shape } from "./plan-book.js";

/** The most LUTs that a window may become. */
const MAX_LUTS = 6;

/** How many ways to treat the members so far are followed up: those that leave the most inputs free. */
const WAYS = 3;

type Forms = Map<AtomId, SmallLut>;

function widthOf(forms: Forms): number {
  return [...forms.values()].reduce((sum: number, form) => sum + form.fanins.length, 0);
}

export function expansionsOf(shape: Shape): Plan[] {
  const { levels, lutSize } = shape;
  const late = [...levels.keys()].filter((leaf) => leaf === 0 || levels[leaf] < 2);
  const expansion = new Expansion(shape);
  const plans = expansion.about(late);
  // The next leaf has time for a cofactor's LUT, but choosing by it too may gain more, or make the cofactors fit.
  const next = levels.findIndex((_, leaf) => !late.includes(leaf));
  if (next >= 0 && late.length + 1 < lutSize) plans.push(...expansion.about([...late, next]));
  return [...new Map(plans.map((plan) => [`${plan.map(keyOf)}`, plan])).values()];
}

class Expansion {
  /** The cofactors made so far, for any of the ways. LUT i is named ~i. */
  private readonly luts: Plan = [];
  private readonly names: Map<string, AtomId> = new Map();
  private readonly levels: Map<AtomId, number>;

  constructor(private readonly shape: Shape) {
    this.levels = new Map(shape.levels.entries());
  }

  about(late: AtomId[]): Plan[] {
    const { luts, levels } = this.shape;
    let ways: Forms[] = [new Map()];
    for (const [index, lut] of luts.entries()) {
      ways = ways.flatMap((forms) =>
        this.formsOf(lut, forms, late).map((form): Forms => new Map(forms).set(levels.length + index, form)),
      );
      if (index + 1 < luts.length) ways = ways.sort((a, b) => widthOf(a) - widthOf(b)).slice(0, WAYS);
    }
    const roots = ways.map((forms) => this.merged(forms.get(levels.length + luts.length - 1) as SmallLut));
    return roots.map((root) => withoutUnread([...this.luts, root])).filter((plan) => plan.length <= MAX_LUTS);
  }

  /** A member as it is; expanded about its own late fanins; and expanded, with all before it, about the late leaves. */
  private formsOf(lut: SmallLut, forms: Forms, late: AtomId[]): SmallLut[] {
    const { lutSize } = this.shape;
    const own = lut.fanins.filter((fanin) => forms.has(fanin) || late.includes(fanin));
    const sides = lut.fanins.length - own.length;
    const alone = sides > 1 ? this.choice(own, (row) => cofactorOf(lut, own, row)) : undefined;
    const found = [lut, alone].map((it) => it && composed(it, forms, lutSize));
    const inner = own.filter((fanin) => forms.has(fanin));
    if (inner.length > 0) {
      const reads = (leaf: AtomId): boolean => own.some((it) => it === leaf || forms.get(it)?.fanins.includes(leaf));
      const selects = late.filter(reads);
      const cofactorAt = (row: number): SmallLut => {
        const partOf = (fanin: AtomId): SmallLut =>
          this.signalFor(cofactorOf(forms.get(fanin) as SmallLut, selects, row));
        const parts: Forms = new Map(inner.map((fanin) => [fanin, partOf(fanin)]));
        return composed(cofactorOf(lut, selects, row), parts, lutSize) as SmallLut;
      };
      found.push(this.choice(selects, cofactorAt));
    }
    const distinct = found.filter((form) => form !== undefined).map(sorted);
    return [...new Map(distinct.map((form) => [keyOf(form), form])).values()];
  }

  /** The multiplexer by which `selects` choose among cofactors, if few enough differ and all can be ready in time. */
  private choice(selects: AtomId[], cofactorAt: (row: number) => SmallLut): SmallLut | undefined {
    const fanins = [...selects];
    const data: SmallLut[] = [];
    for (let row = 0; row < 1 << selects.length; row++) {
      const signal = this.signalFor(cofactorAt(row));
      if (this.levelOf(signal) < 1) return undefined;
      for (const fanin of signal.fanins) if (!fanins.includes(fanin)) fanins.push(fanin);
      if (fanins.length > this.shape.lutSize) return undefined;
      data.push(signal);
    }
    const pins = data.map((signal) => Math.max(0, fanins.indexOf(signal.fanins[0])));
    const mask = data.length - 1;
    return tidied(tabulate(fanins, (row) => valueAt(data[row & mask], (row >> pins[row & mask]) & 1)));
  }

  /** A constant, wire or inverter that gives `lut`. Cofactors that are equal or opposite share one LUT. */
  private signalFor(lut: SmallLut): SmallLut {
    const whole = this.merged(lut);
    if (whole.fanins.length < 2) return whole;
    const { fanins, low, high } = sorted(whole);
    const flip = -(low & 1);
    const upright = { fanins, low: low ^ flip, high: high ^ flip };
    const key = keyOf(upright);
    const name = this.names.get(key) ?? ~(this.luts.push(upright) - 1);
    this.names.set(key, name);
    this.levels.set(name, this.levelOf(whole) - 1);
    return tabulate([name], (row) => row ^ (flip & 1));
  }

  /** How many LUTs the latest input of `lut` has time to go through. */
  private levelOf({ fanins }: SmallLut): number {
    return Math.min(...fanins.map((fanin) => this.levels.get(fanin) as number));
  }

  /** Recovers area: takes in each cofactor that fits, the smallest first. */
  private merged(lut: SmallLut): SmallLut {
    const sizeOf = (name: AtomId): number => this.luts[~name].fanins.length;
    let result = lut;
    for (const name of lut.fanins.filter((it) => it < 0).sort((a, b) => sizeOf(a) - sizeOf(b))) {
      result = substituted(result, name, this.luts[~name], this.shape.lutSize) ?? result;
    }
    return result;
  }
}

function withoutUnread(luts: Plan): Plan {
  const read = new Set([~(luts.length - 1)]);
  for (const name of read) for (const fanin of luts[~name].fanins) if (fanin < 0) read.add(fanin);
  const kept = [...read].sort((a, b) => b - a);
  return kept.map((name) => ({
    ...luts[~name],
    fanins: luts[~name].fanins.map((it) => (it < 0 ? ~kept.indexOf(it) : it)),
  }));
}
