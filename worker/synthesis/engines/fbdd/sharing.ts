/**
 * FBDD's main loop: takes out the extractors that several functions share, splits each function once, and repeats.
 * All functions live in one manager over generic variables, so equal functions are one edge and are analysed once.
 */
import type { NodeId } from "../../../../shared/logic/aig/literal.js";
import { Bdd, type Edge } from "../../../../shared/logic/bdd/bdd.js";
import { widthOf } from "../../../../shared/logic/bdd/inspect.js";
import type { Meter } from "../../../../shared/logic/bdd/meter.js";
import { load, store } from "../../../../shared/logic/bdd/stored.js";
import { type Split, splitOf } from "../bds/dominators.js";
import { type Cone, coneOf, MAX_CONE_WIDTH } from "../common/cone.js";
import { type Extractor, exactExtractors, fastExtractors, remainderOf, updatedExtractors } from "./extractors.js";

/** A function of signals: variable i is `leaves[i]`. */
interface Instance {
  root: NodeId;
  f: Edge;
  leaves: NodeId[];
  extractors: Extractor[];
}

export class SharingNetwork {
  private readonly bdd: Bdd;
  private readonly instances: Instance[] = [];
  /** The instances that may still be split. */
  private open: Instance[] = [];
  /** The instances that have each extractor, by its gate and signals. */
  private readonly holders: Map<string, Set<Instance>> = new Map();
  /** The signal of each function that has been given one, by its edge and leaves. */
  private readonly signals: Map<string, NodeId> = new Map();
  private readonly foldedExtractors: Map<Edge, Extractor[]> = new Map();
  private readonly foldedSplits: Map<Edge, Split> = new Map();

  /** `nextSignal` is the first id that no node has. */
  constructor(
    private nextSignal: NodeId,
    meter: Meter,
    private readonly exact: boolean,
  ) {
    this.bdd = new Bdd(MAX_CONE_WIDTH, meter);
  }

  add(cone: Cone): void {
    this.addOpen(cone.roots[0], load(this.bdd, cone.bdd)[0], cone.leaves);
  }

  /** The network as it stands, which is whole even if `decompose` gave up. */
  cones(): Cone[] {
    return this.instances.map(({ root, f, leaves }) => coneOf(this.bdd, [f], [root], leaves));
  }

  decompose(): void {
    while (this.open.length > 0) {
      this.extractShared();
      const { open } = this;
      this.open = [];
      for (const instance of open) if (widthOf(this.bdd, instance.f) > 2) this.split(instance);
    }
  }

  /** Takes out extractors with two holders or more, those with the most first. */
  extractShared(): void {
    for (;;) {
      const shared = [...this.holders].filter(([, holders]) => holders.size > 1);
      this.bdd.meter.charge(this.holders.size >> 2);
      if (shared.length === 0) return;
      shared.sort(([, a], [, b]) => b.size - a.size);
      for (const [key, holders] of shared) {
        if (holders.size > 1) for (const holder of [...holders]) this.extract(holder, key);
      }
    }
  }

  private extract(instance: Instance, key: string): void {
    const { bdd } = this;
    const taken = instance.extractors.find((each) => this.keyOf(instance, each) === key) as Extractor;
    const f = remainderOf(bdd, instance.f, taken);
    const extractors = updatedExtractors(bdd, f, instance.extractors, taken);
    const literals = this.literalsOf(instance, taken);
    const [a, b] = literals.map((literal, variable) => bdd.variable(variable) ^ (literal & 1));
    const gate = bdd[taken.gate](a, b);
    const leaves = literals.map((literal) => literal >> 1);
    let signal = this.signals.get(key);
    if (signal === undefined) {
      signal = this.nextSignal++;
      this.signals.set(key, signal);
      this.instances.push({ root: signal, f: gate, leaves, extractors: [] });
    }
    // The function may read that signal already; it then keeps its own copy, and offers the extractor no more.
    if (instance.leaves.includes(signal))
      this.set(instance, { extractors: instance.extractors.filter((each) => each !== taken) });
    else this.set(instance, { f, extractors, leaves: instance.leaves.with(taken.a >> 1, signal) });
  }

  private split(instance: Instance): void {
    const { bdd } = this;
    const split = this.foldedSplits.get(instance.f) ?? splitOf(bdd, instance.f);
    this.foldedSplits.set(instance.f, split);
    const leaves = split.parts.map((part) => this.signalOf(part & ~1, instance.leaves));
    const [a, b, c] = split.parts.map((part, variable) => bdd.variable(variable) ^ (part & 1));
    const f = split.gate === "mux" || split.gate === "majority" ? bdd.ite(a, b, c) : bdd[split.gate](a, b);
    this.set(instance, { f, leaves, extractors: [] });
  }

  private signalOf(f: Edge, leaves: readonly NodeId[]): NodeId {
    const { stored, support } = store(this.bdd, [f]);
    const own = support.map((variable) => leaves[variable]);
    if (own.length === 1) return own[0];
    const [generic] = load(this.bdd, stored);
    const key = `${generic}@${own}`;
    const signal = this.signals.get(key) ?? this.nextSignal++;
    if (!this.signals.has(key)) this.addOpen(signal, generic, own);
    this.signals.set(key, signal);
    return signal;
  }

  private addOpen(root: NodeId, f: Edge, leaves: NodeId[]): void {
    const extractors = this.foldedExtractors.get(f) ?? (this.exact ? exactExtractors : fastExtractors)(this.bdd, f);
    this.foldedExtractors.set(f, extractors);
    const instance: Instance = { root, f, leaves, extractors: [] };
    this.set(instance, { extractors });
    this.instances.push(instance);
    this.open.push(instance);
  }

  private set(instance: Instance, change: Partial<Instance>): void {
    for (const extractor of instance.extractors) this.holders.get(this.keyOf(instance, extractor))?.delete(instance);
    Object.assign(instance, change);
    for (const extractor of instance.extractors) {
      const key = this.keyOf(instance, extractor);
      this.holders.set(key, (this.holders.get(key) ?? new Set<Instance>()).add(instance));
    }
  }

  /** An extractor's inputs as literals of signals, in ascending order. */
  private literalsOf({ leaves }: Instance, { a, b }: Extractor): number[] {
    return [a, b].map((literal) => 2 * leaves[literal >> 1] + (literal & 1)).sort((x, y) => x - y);
  }

  private keyOf(instance: Instance, extractor: Extractor): string {
    return `${extractor.gate} ${this.literalsOf(instance, extractor)}`;
  }
}
