/** A design that is being rebuilt round new cells and registers, whose number is not known until the end. */
import { Aig } from "../../../shared/logic/aig/aig.js";
import { FALSE, type Literal, translate } from "../../../shared/logic/aig/literal.js";
import type { AigDesign, BlackBox, Register, Sink } from "../../../shared/netlist/design.js";
import { rewireRegister } from "../../../shared/netlist/rewire.js";

export type Word = Literal[];

interface DraftCell {
  box: Omit<BlackBox, "inputs" | "outputs">;
  inputs: [pin: string, value: Literal][];
  outputs: [pin: string, value: Literal, name?: string][];
}

interface DraftRegister {
  name: string;
  value: Literal;
  data: Literal;
  clock: Literal;
}

/** A LUT's level holds about this many ANDs in a row. */
const AND_LEVELS = 1 / 2.5;

export class Draft {
  /** Its inputs are the old design's sources. A new source is a node that reads nothing. */
  readonly aig: Aig;
  private readonly cells: DraftCell[] = [];
  private readonly registers: DraftRegister[] = [];
  /** By new source: the values that keeping it needs. */
  private readonly needs: Map<number, () => Literal[]> = new Map();
  /** By node that was made before it was known: its value. */
  private readonly definitions: Map<number, Literal> = new Map();
  /** By node: about when it comes, in levels of LUTs. */
  private readonly times: number[];
  private readonly counts: Map<string, number> = new Map();

  constructor(private readonly old: AigDesign) {
    this.aig = new Aig(old.logic.inputCount, old.logic.andCount);
    this.times = new Array(this.aig.size).fill(0);
  }

  timeOf(value: Literal): number {
    const { aig, times } = this;
    for (let node = times.length; node < aig.size; node++) {
      times.push(AND_LEVELS + Math.max(times[aig.fanin0[node] >> 1], times[aig.fanin1[node] >> 1]));
    }
    return times[value >> 1];
  }

  /** A value that comes at `time`. It is a source, unless `define` says what it is. */
  fresh(time: number = 0): Literal {
    const value = this.aig.append(FALSE, FALSE);
    this.timeOf(value);
    this.times[value >> 1] = time;
    return value;
  }

  delay(fresh: Literal, levels: number): void {
    this.times[fresh >> 1] += levels;
  }

  define(fresh: Literal, value: Literal): void {
    this.definitions.set(fresh >> 1, value);
  }

  /** `stem` and a number that no other name with that stem has. */
  nameFrom(stem: string): string {
    const count = this.counts.get(stem) ?? 0;
    this.counts.set(stem, count + 1);
    return `${stem}${count}`;
  }

  /** Returns its outputs, which come `delay` levels after its inputs. It is dropped if nothing reads them. */
  addCell(name: string, type: string, inputs: DraftCell["inputs"], pins: string[], delay: number): Word {
    const time = delay + inputs.reduce((latest, [, value]) => Math.max(latest, this.timeOf(value)), 0);
    const outputs = pins.map((pin): [string, Literal] => [pin, this.fresh(time)]);
    this.cells.push({ box: { name, type, parameters: new Map() }, inputs, outputs });
    for (const [, value] of outputs) this.needs.set(value >> 1, () => inputs.map(([, input]) => input));
    return outputs.map(([, value]) => value);
  }

  addRegister(name: string, clock: Literal, next: (value: Literal) => Literal): Literal {
    const value = this.fresh();
    const data = next(value);
    this.registers.push({ name, value, data, clock });
    this.needs.set(value >> 1, () => [data, clock]);
    return value;
  }

  /**
   * `copies` has the value of each old node. The old design's ports stay, with the boxes in `kept` and the `keptRegisters`.
   * `names` has the old names of values that are now driven by new cells.
   */
  finish(
    copies: Int32Array,
    kept: BlackBox[],
    names: Map<Literal, string>,
    keptRegisters: Register[] = this.old.registers,
  ): AigDesign {
    const old = { ...this.old, registers: keptRegisters };
    const literalAt = (sink: Sink): Literal => translate(copies, old.logic.outputs[sink]);
    const roots = [...old.outputs, ...kept.flatMap(({ inputs }) => inputs)].map(({ sink }) => literalAt(sink));
    for (const register of old.registers) rewireRegister(register, 0, (sink) => roots.push(literalAt(sink)));
    const live = this.liveFrom(roots);
    const isLive = (value: Literal): boolean => live[value >> 1] === 1;
    const registers = this.registers.filter(({ value }) => isLive(value));
    const cells = this.cells
      .map((cell) => ({ ...cell, outputs: cell.outputs.filter(([, value]) => isLive(value)) }))
      .filter(({ outputs }) => outputs.length > 0);
    const oldSources = [...old.inputs, ...old.registers, ...kept.flatMap(({ outputs }) => outputs)];
    const sources = [
      ...oldSources.map(({ source }) => this.aig.input(source)),
      ...registers.map(({ value }) => value),
      ...cells.flatMap(({ outputs }) => outputs.map(([, value]) => value)),
    ];
    const logic = new Aig(sources.length, this.aig.andCount);
    const places = new Int32Array(this.aig.size).fill(-1, 1);
    for (const [index, value] of sources.entries()) places[value >> 1] = logic.input(index);
    const sourceOf = (value: Literal): number => (places[value >> 1] >> 1) - 1;
    const moved = (source: number): number => sourceOf(this.aig.input(source));
    const sinks = new Map<Literal, Sink>();
    const ownSink = (value: Literal): Sink => logic.addOutput(this.copy(value, logic, places));
    // Boxes' pins share their sinks, since the slices of a RAM have the same many times over.
    const sinkOf = (value: Literal): Sink => sinks.get(value) ?? (sinks.set(value, ownSink(value)).get(value) as Sink);
    const design: AigDesign = {
      name: old.name,
      inputs: old.inputs.map((port) => ({ ...port, source: moved(port.source) })),
      outputs: old.outputs.map((port) => ({ ...port, sink: ownSink(literalAt(port.sink)) })),
      registers: [
        ...old.registers.map((it) =>
          rewireRegister(
            it,
            moved(it.source),
            (sink) => sinkOf(literalAt(sink)),
            (sink) => ownSink(literalAt(sink)),
          ),
        ),
        ...registers.map(
          ({ name, value, data, clock }): Register => ({
            name,
            source: sourceOf(value),
            data: ownSink(data),
            clock: sinkOf(clock),
            trigger: "rising",
            initial: "unknown",
          }),
        ),
      ],
      boxes: [
        ...kept.map((box) => ({
          ...box,
          inputs: box.inputs.map((pin) => ({ ...pin, sink: sinkOf(literalAt(pin.sink)) })),
          outputs: box.outputs.map((pin) => ({ ...pin, source: moved(pin.source) })),
        })),
        ...cells.map(({ box, inputs, outputs }) => ({
          ...box,
          inputs: inputs.map(([pin, value]) => ({ pin, sink: sinkOf(value) })),
          outputs: outputs.map(([pin, value]) => ({
            pin,
            name: names.get(value) ?? `${box.name}.${pin}`,
            source: sourceOf(value),
          })),
        })),
      ],
      logic,
      innerNames: new Map(),
      marks: old.marks,
    };
    const named = [...old.innerNames].filter(([literal]) => copies[literal >> 1] >= 0);
    for (const [value, name] of [
      ...named.map(([literal, text]): [Literal, string] => [translate(copies, literal), text]),
      ...names,
    ]) {
      if (places[value >> 1] >= 2 * logic.firstAnd) design.innerNames.set(translate(places, value), name);
    }
    return design;
  }

  private faninsOf(node: number): Literal[] {
    const definition = this.definitions.get(node);
    return definition !== undefined
      ? [definition]
      : this.aig.isAnd(node)
        ? [this.aig.fanin0[node], this.aig.fanin1[node]]
        : [];
  }

  private liveFrom(roots: Literal[]): Uint8Array {
    const live = new Uint8Array(this.aig.size);
    for (let value = roots.pop(); value !== undefined; value = roots.pop()) {
      const node = value >> 1;
      if (live[node]) continue;
      live[node] = 1;
      for (const fanin of this.needs.get(node)?.() ?? this.faninsOf(node)) roots.push(fanin);
    }
    return live;
  }

  private copy(root: Literal, logic: Aig, places: Int32Array): Literal {
    for (const path = [root >> 1]; places[root >> 1] < 0; ) {
      const node = path[path.length - 1];
      const fanins = this.faninsOf(node);
      const waiting = fanins.find((fanin) => places[fanin >> 1] < 0);
      if (waiting !== undefined) path.push(waiting >> 1);
      else
        places[path.pop() as number] = logic.and(
          translate(places, fanins[0]),
          translate(places, fanins[1] ?? fanins[0]),
        );
    }
    return translate(places, root);
  }
}
