/** Finds the ports, cells, nets and pins of a netlist by any name that they had in the source. */
import {
  type AtomId,
  CELL_LAUNCH,
  CELL_OUTPUT,
  INPUT_PAD,
  LUT,
  NONE,
  OUTPUT_PAD,
  REGISTER,
  REMOVED,
} from "../../netlist/atoms/atom.js";
import type { AtomNetlist } from "../../netlist/atoms/atom-netlist.js";
import { matches, pathsOf, plainPath } from "../../netlist/name-patterns.js";

export type ObjectKind = "clock" | "port" | "cell" | "net" | "pin";

/** `boundary` is a pin of a module, which is one branch of a net; `logic` is an input of a LUT. */
export type PinRole = "output" | "clock" | "input" | "logic" | "boundary";

export interface SdcObject {
  kind: ObjectKind;
  name: string;
  /** An atom, or a clock's index. NONE for a cell that is an instance of a module or a box. */
  id: number;
  role?: PinRole;
  /** Which `input` of a register it is. */
  pin?: number;
}

type Control = "enable" | "reset" | "clear" | "preset";

/** The names that Vivado, Quartus, VPR and Yosys give to a register's pins. The first is ours. */
const REGISTER_PINS: [PinRole | Control, string[]][] = [
  ["input", ["D", "DATAIN"]],
  ["output", ["Q", "REGOUT"]],
  ["clock", ["C", "CLK", "CK", "G"]],
  ["enable", ["CE", "E", "EN", "ENA"]],
  ["reset", ["R", "S", "SR", "SCLR", "SRST"]],
  ["clear", ["CLR", "CLRN", "ACLR", "ARST"]],
  ["preset", ["PRE", "PRN", "SET"]],
];
const LUT_PINS: [PinRole, string[]][] = [
  ["output", ["O", "OUT", "Y", "COMBOUT"]],
  ["logic", ["IN", ..."012345".split("").map((it) => `I${it}`), ..."ABCDEF".split("").map((it) => `DATA${it}`)]],
];

/** A pattern as a `plainPath`, without Quartus's `entity:` before each instance. */
export function plainPattern(pattern: string): string {
  return plainPath(pattern.replace(/\\(?=[[\]$.|/])/g, "").replace(/(^|\|)[\w*]+:(?=[^|]*\|)/g, "$1"));
}

/** The pattern's cell, and which of the usual names its pin could have. */
export function splitPin(pattern: string): { owner: string; pinNames: string[] } | undefined {
  const [, owner, pin] = /^(.+)\/([^/[]+)(?:\[[\d*]+\])?$/s.exec(plainPattern(pattern)) ?? [];
  if (owner === undefined) return undefined;
  const pinNames = [...REGISTER_PINS, ...LUT_PINS].flatMap(([, names]) => names);
  return { owner, pinNames: pinNames.filter((name) => matches(pin.toUpperCase(), name)) };
}

interface Entry {
  atom: AtomId;
  name: string;
  isAlias: boolean;
}

export class ObjectFinder {
  private readonly byPath: Map<string, Entry[]> = new Map();
  private readonly ports: Set<AtomId>;
  /** The pins of boxes, whether or not they have a site. */
  private readonly boxPins: Set<AtomId> = new Set();

  constructor(private readonly netlist: AtomNetlist) {
    const { inputs, outputs, cells, marks } = netlist.boundary;
    this.ports = new Set([...inputs, ...outputs]);
    const enter = (atom: AtomId, name: string, isAlias: boolean): void => {
      const entry = { atom, name, isAlias };
      for (const path of pathsOf(name, netlist.kinds[atom] === REGISTER))
        if (!this.byPath.get(path)?.push(entry)) this.byPath.set(path, [entry]);
    };
    for (let atom = 0; atom < netlist.size; atom++) {
      if (netlist.kinds[atom] === REMOVED) continue;
      const name = netlist.names[atom];
      if (name !== undefined) enter(atom, name, false);
      for (const alias of marks.get(atom)?.aliases ?? []) enter(atom, alias, true);
    }
    for (const { box, inputs, outputs } of cells) {
      for (const atom of [...inputs, ...outputs]) this.boxPins.add(atom);
      for (const [at, atom] of outputs.entries()) enter(atom, `${box.name}.${box.outputs[at].pin}`, false);
    }
  }

  /** A `*` also finds the registers that have no name. */
  find(kind: Exclude<ObjectKind, "clock">, pattern: string, ignoresCase: boolean = false): SdcObject[] {
    const { netlist } = this;
    const named = (accepts: (entry: Entry) => boolean): Entry[] => this.named(pattern, ignoresCase, accepts);
    const objectOf = ({ atom, name }: Entry): SdcObject => ({ kind, name, id: atom });
    if (kind === "port") return named(({ atom, isAlias }) => netlist.isPad(atom) && !isAlias).map(objectOf);
    if (kind === "net") {
      const netOf = (atom: AtomId): AtomId => (netlist.kinds[atom] === OUTPUT_PAD ? netlist.driverOf(atom) : atom);
      return named(() => true).map((entry) => objectOf({ ...entry, atom: netOf(entry.atom) }));
    }
    if (kind === "pin") {
      const pins = this.pins(pattern, ignoresCase);
      const others = named(
        ({ atom, isAlias }) => this.boxPins.has(atom) || (pins.length === 0 && (isAlias || !this.ports.has(atom))),
      );
      const roleOf = ({ atom, isAlias }: Entry): PinRole | undefined =>
        isAlias && netlist.kinds[atom] !== OUTPUT_PAD ? "boundary" : undefined;
      return [...pins, ...others.map((entry) => ({ ...objectOf(entry), role: roleOf(entry) }))];
    }
    if (pattern === "*") {
      const atoms = [...Array(netlist.size).keys()].filter((atom) => netlist.isLogic(atom));
      return atoms.map((atom) => ({ kind, name: netlist.names[atom] ?? "", id: atom }));
    }
    const isCell = (atom: AtomId): boolean => netlist.isLogic(atom) || this.boxPins.has(atom);
    const cells = named(({ atom }) => isCell(atom)).map(objectOf);
    return cells.length > 0 || this.inside(pattern).length === 0 ? cells : [{ kind, name: pattern, id: NONE }];
  }

  /** Every path that an object answers to. */
  pathsOf({ kind, id, name }: SdcObject): string[] {
    if (id === NONE || kind === "clock" || kind === "port") return pathsOf(name, false);
    const [, owner, pin] = (kind === "pin" && /^(.*)(\/\w+)$/s.exec(name)) || [name, name, ""];
    const aliases = this.netlist.boundary.marks.get(id)?.aliases ?? [];
    return [owner, ...aliases].flatMap((it) =>
      pathsOf(it, this.netlist.kinds[id] === REGISTER).map((path) => path + pin),
    );
  }

  /** Everything in an instance. */
  inside(instance: string): AtomId[] {
    return this.named(`${instance}/*`, false, ({ atom }) => !this.ports.has(atom)).map(({ atom }) => atom);
  }

  pinsOfBox(instance: string): AtomId[] {
    const cells = this.netlist.boundary.cells.filter(({ box }) => matches(plainPattern(instance), plainPath(box.name)));
    return cells.flatMap(({ inputs, outputs }) => [...inputs, ...outputs]);
  }

  /** The pins of a register or a LUT: all, or those with one of `wanted` for a name. */
  pinsOf({ id, name }: SdcObject, wanted?: string[]): SdcObject[] {
    const kind = this.netlist.kinds[id];
    const table = kind === REGISTER ? REGISTER_PINS : kind === LUT ? LUT_PINS : [];
    return table.flatMap(([part, names]): SdcObject[] => {
      if (wanted && !names.some((it) => wanted.includes(it))) return [];
      const object = { kind: "pin", name: `${name}/${names[0]}`, id } as const;
      if (part === "input") return [{ ...object, role: part, pin: 0 }];
      if (part === "output" || part === "clock" || part === "logic" || part === "boundary")
        return [{ ...object, role: part }];
      const control = this.netlist.registerType(id).controls[part];
      return control ? [{ ...object, role: "input", pin: control.sink }] : [];
    });
  }

  /** The net at an object. */
  netOf({ id, role, pin }: SdcObject): AtomId {
    const { netlist } = this;
    if (role === "clock") return netlist.clocks[id];
    if (pin !== undefined) return netlist.fanin(id, pin);
    const isSink = netlist.kinds[id] === OUTPUT_PAD || (netlist.isCellPin(id) && !this.drives(id));
    return isSink ? netlist.driverOf(id) : id;
  }

  /** Whether an atom is an input port or an output of a cell. */
  drives(atom: AtomId): boolean {
    const kind = this.netlist.kinds[atom];
    return this.netlist.isLogic(atom) || kind === INPUT_PAD || kind === CELL_OUTPUT || kind === CELL_LAUNCH;
  }

  private pins(pattern: string, ignoresCase: boolean): SdcObject[] {
    const { owner, pinNames = [] } = splitPin(pattern) ?? {};
    if (owner === undefined || pinNames.length === 0) return [];
    const owners = this.named(owner, ignoresCase, ({ atom }) => this.netlist.isLogic(atom));
    return owners.flatMap(({ atom, name }) => this.pinsOf({ kind: "cell", name, id: atom }, pinNames));
  }

  /** One entry an atom. A name that is spelled exactly hides those that only answer to it, such as `a_reg` for `a`. */
  private named(pattern: string, ignoresCase: boolean, accepts: (entry: Entry) => boolean): Entry[] {
    const fold = (text: string): string => (ignoresCase ? text.toLowerCase() : text);
    const path = fold(plainPattern(pattern));
    const found: Entry[] = [];
    if (!ignoresCase && !/[*?]/.test(path))
      found.push(...(this.byPath.get(path) ?? this.byPath.get(plainPath(pattern)) ?? []));
    else
      for (const [key, entries] of this.byPath) if (matches(path, fold(key))) for (const it of entries) found.push(it);
    const accepted = found.filter(accepts);
    const spelled = (spell: (name: string) => string): Entry[] =>
      /[*?]/.test(path)
        ? []
        : accepted.filter(({ name }) => [name, name.replace(/\[\d+\]$/, "")].map(spell).includes(spell(pattern)));
    const best = [spelled(String), spelled(plainPath), accepted].find((entries) => entries.length > 0) ?? [];
    const byAtom = new Map<AtomId, Entry>();
    for (const entry of best) if (byAtom.get(entry.atom)?.isAlias ?? true) byAtom.set(entry.atom, entry);
    return [...byAtom.values()];
  }
}
