import type { Placement } from "../../shared/device/placement.js";
import {
  type AtomId,
  type Connection,
  FEEDER,
  LUT,
  NONE,
  PLAIN,
  REGISTER,
  type RegisterType,
  sinkOf,
} from "../../shared/netlist/atoms/atom.js";
import type { AtomNetlist } from "../../shared/netlist/atoms/atom-netlist.js";
import { renumberControls } from "../../shared/netlist/atoms/controls.js";
import type { Version } from "../../shared/netlist/atoms/journal.js";
import { faninsOf, isBuffer, lutOf, type SmallLut, substituted, tidied } from "../../shared/netlist/atoms/small-lut.js";
import type { WrittenAtoms } from "../../shared/netlist/atoms/to-design.js";
import { MAX_LUT_SIZE } from "../../shared/netlist/lut-network.js";
import type { PlacedNetlist } from "../../shared/timing/timed.js";
import type { Derivation, Signal, Step } from "../check/derivation.js";

/** What is fixed before the first edit. Both columns cover the atoms of that moment. */
export interface Origin {
  /** Each atom's net in the netlist that the derivation starts from. */
  netOf: Int32Array;
  /** Above 0 for the atoms that must stay as they are. */
  frozen: Uint8Array;
}

/** A state that a circuit can be put back in. */
export interface SavedCircuit {
  version: Version;
  steps: Step[];
  placement: Placement;
}

/**
 * A placed netlist under edit, with the derivation that proves each edit. An atom's function never changes: an edit
 * adds atoms at preferred locations, claims that one of them equals an old one, and moves sinks across.
 */
export class Circuit implements PlacedNetlist {
  /** LUTs whose fanins changed, and so may now have one twice. */
  private untidy: AtomId[] = [];
  timer?: PlacedNetlist["timer"];

  constructor(
    readonly netlist: AtomNetlist,
    public placement: Placement,
    private readonly origin: Origin,
    private steps: Step[] = [],
  ) {}

  save(): SavedCircuit {
    return { version: this.netlist.journal.save(), steps: this.steps.slice(), placement: this.placement.clone() };
  }

  /** Undoes and redoes edits until the circuit is as it was saved. */
  restore({ version, steps, placement }: SavedCircuit): void {
    this.netlist.journal.restore(version);
    this.steps = steps.slice();
    this.placement = placement.clone();
    this.untidy = [];
  }

  /** The first atom that an edit added. */
  get firstAdded(): AtomId {
    return this.origin.netOf.length;
  }

  /** The LUTs of a carry chain count too, since only retiming's group moves may touch them. */
  isFrozen(atom: AtomId): boolean {
    return this.isProtected(atom) || this.netlist.isChained(atom);
  }

  isFreeLut(atom: AtomId): boolean {
    return this.netlist.kinds[atom] === LUT && !this.isFrozen(atom);
  }

  isFreeRegister(atom: AtomId): boolean {
    return this.netlist.kinds[atom] === REGISTER && !this.isFrozen(atom);
  }

  /** A copy of the list of connections that read an atom, safe to edit by. */
  fanoutsOf(atom: AtomId): Connection[] {
    const { firstFanouts, nextFanouts } = this.netlist;
    const sinks: Connection[] = [];
    for (let at = firstFanouts[atom]; at !== NONE; at = nextFanouts[at]) sinks.push(at);
    return sinks;
  }

  /** The new LUT prefers the tile of `beside`. */
  addLut({ fanins, low, high }: SmallLut, beside: AtomId): AtomId {
    const atom = this.netlist.addLut(fanins, low, high);
    this.steps.push({ kind: "lut", signal: this.signal(atom), fanins: this.signals(fanins), low, high });
    this.untidy.push(atom);
    return this.placed(atom, beside);
  }

  addRegister(fanins: AtomId[], clock: AtomId, type: RegisterType, beside: AtomId): AtomId {
    const atom = this.netlist.addRegister(fanins, clock, type);
    const storage = {
      data: this.signal(fanins[0]),
      clock: clock === NONE ? undefined : this.signal(clock),
      trigger: type.trigger,
      initial: type.initial,
      ...renumberControls(type.controls, (pin) => this.signal(fanins[pin])),
    };
    this.steps.push({ kind: "register", signal: this.signal(atom), storage });
    return this.placed(atom, beside);
  }

  /** An equal LUT or register that nothing reads yet. */
  copy(atom: AtomId, beside: AtomId): AtomId {
    const { netlist } = this;
    const twin =
      netlist.kinds[atom] === LUT
        ? this.addLut(lutOf(netlist, atom), beside)
        : this.addRegister(faninsOf(netlist, atom), netlist.clocks[atom], netlist.registerType(atom), beside);
    this.claimTwins(atom, twin);
    return twin;
  }

  claimTwins(first: AtomId, second: AtomId): void {
    if (this.netlist.kinds[first] === LUT) this.claimRewrite(first, second, [first, second]);
    else this.steps.push({ kind: "twin", first: this.signal(first), second: this.signal(second) });
  }

  /** `luts`, in topological order, are what must be looked into to see that the two are equal. */
  claimRewrite(first: AtomId, second: AtomId, luts: AtomId[]): void {
    const window = luts.map((lut) => ({ signal: this.signal(lut), fanins: this.signals(faninsOf(this.netlist, lut)) }));
    this.steps.push({ kind: "rewrite", first: this.signal(first), second: this.signal(second), window });
  }

  /** `after` reads only registers, and equals `register`, which reads the same LUT. */
  claimRetiming(after: AtomId, register: AtomId): void {
    this.steps.push({
      kind: "retime",
      registers: this.signals(faninsOf(this.netlist, after)),
      after: this.signal(after),
      before: this.signal(this.netlist.fanin(register, 0)),
      register: this.signal(register),
    });
  }

  /** `luts` are those that are constant while the registers are, and no edit may have touched them yet. */
  claimStuck(registers: AtomId[], constants: AtomId[], luts: AtomId[]): void {
    const signals = {
      registers: this.signals(registers),
      constants: this.signals(constants),
      luts: this.signals(luts),
    };
    this.steps.push({ kind: "stuck", ...signals });
  }

  claimOpening(enabled: AtomId, plain: AtomId): void {
    const multiplexer = this.signal(this.netlist.fanin(plain, 0));
    this.steps.push({ kind: "open", enabled: this.signal(enabled), plain: this.signal(plain), multiplexer });
  }

  /** Moves sinks of `old`, by default all, to an atom that is claimed equal. Whatever loses its last sink goes. */
  replace(old: AtomId, equal: AtomId, sinks: Connection[] = this.fanoutsOf(old)): void {
    const { netlist } = this;
    // The atoms of a chain's element share their pins, so none may move to a copy alone.
    const isPartial = sinks.length < netlist.fanoutCounts[old];
    for (const connection of sinks) {
      if (isPartial && netlist.isChained(sinkOf(connection))) continue;
      // A LUT that is held cannot be rewritten to lose a repeated fanin.
      if (this.isHeldLut(sinkOf(connection)) && faninsOf(netlist, sinkOf(connection)).includes(equal)) continue;
      netlist.connect(connection, equal);
      this.untidy.push(sinkOf(connection));
    }
    if (netlist.fanoutCounts[old] === 0 && !this.isProtected(old)) {
      netlist.setName(equal, netlist.names[equal] ?? this.nameFor(equal, old));
    }
    this.release(old);
  }

  /** Removes an atom if nothing reads it, and then those that only it read. */
  release(first: AtomId): void {
    const { netlist } = this;
    const pending = [first];
    for (const atom of pending) {
      if (!netlist.isLogic(atom) || netlist.fanoutCounts[atom] > 0 || this.isProtected(atom)) continue;
      pending.push(...faninsOf(netlist, atom));
      netlist.remove(atom);
    }
  }

  /** Rewrites the LUTs that edits have left as buffers, or with constant, repeated or idle fanins. */
  tidy(): void {
    const { netlist } = this;
    for (const atom of this.untidy) {
      const role = netlist.roles[atom];
      if (netlist.kinds[atom] !== LUT || (role !== PLAIN && role !== FEEDER) || this.isProtected(atom)) continue;
      const lut = lutOf(netlist, atom);
      const constants = this.isFrozen(atom) ? [] : lut.fanins.filter((fanin) => this.netlist.isConstant(fanin));
      const simple = constants.reduce(
        (outer, fanin) => substituted(outer, fanin, lutOf(netlist, fanin), MAX_LUT_SIZE) as SmallLut,
        tidied(lut),
      );
      if (simple === lut && !isBuffer(lut)) continue;
      const equal = isBuffer(simple) ? simple.fanins[0] : this.addLut(simple, atom);
      if (!isBuffer(simple)) netlist.setRole(equal, role);
      this.claimRewrite(atom, equal, [...constants, atom, ...(isBuffer(simple) ? [] : [equal])]);
      this.replace(atom, equal);
    }
    this.untidy = [];
  }

  /** Takes constants into the LUTs that read them, since a constant fanin has no register to push forward. */
  foldConstants(): void {
    for (let atom = 0; atom < this.netlist.size; atom++) {
      if (!this.netlist.isConstant(atom)) continue;
      for (const connection of this.fanoutsOf(atom)) this.untidy.push(sinkOf(connection));
    }
    this.tidy();
  }

  /** The proof for `written`, which is this netlist as a design. */
  derivation(written: WrittenAtoms): Derivation {
    const signalOfNet = new Int32Array(written.design.logic.size);
    for (const [atom, net] of written.netOf.entries()) if (net !== NONE) signalOfNet[net] = this.signal(atom);
    return { steps: this.steps, signalOfNet };
  }

  /** Tools keep registers' names and make up their own for LUTs, so a register with a LUT's very name can clash there. */
  private nameFor(heir: AtomId, old: AtomId): string | undefined {
    const { kinds, names } = this.netlist;
    const isRetimed = kinds[heir] === REGISTER && kinds[old] === LUT;
    return isRetimed ? names[old]?.replace(/(_reg)?$/, "_reg") : names[old];
  }

  private isHeldLut(atom: AtomId): boolean {
    return this.netlist.kinds[atom] === LUT && this.isProtected(atom);
  }

  private isProtected(atom: AtomId): boolean {
    return atom < this.firstAdded && this.origin.frozen[atom] > 0;
  }

  /** There are no more original nets than original atoms, so an added atom's id is free to be its signal. */
  private signal(atom: AtomId): Signal {
    return atom < this.firstAdded ? this.origin.netOf[atom] : atom;
  }

  private signals(atoms: AtomId[]): Signal[] {
    return atoms.map((atom) => this.signal(atom));
  }

  private placed(atom: AtomId, beside: AtomId): AtomId {
    this.placement.place(atom, this.placement.xs[beside], this.placement.ys[beside]);
    return atom;
  }
}
