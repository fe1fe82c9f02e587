/** What the commands of one run of a script share. */
import { emptyBoundary, NONE } from "../../../netlist/atoms/atom.js";
import { AtomNetlist } from "../../../netlist/atoms/atom-netlist.js";
import { matches, type NamedObjects, plainPath } from "../../../netlist/name-patterns.js";
import { BoundConstraints, noConstraints } from "../constraints.js";
import { ObjectFinder, type ObjectKind, plainPattern, type SdcObject, splitPin } from "../find-objects.js";
import { listText } from "../tcl/syntax.js";

/** A collection is a Tcl list of handles. A handle is its object's name behind a tag, so that it also serves as the name. */
const TAG = /\uE000\d+\uE001/g;

export function untagged(text: string): string {
  return text.replace(TAG, "");
}

/** With no netlist it is a survey: every pattern finds one stand-in, and `named` gathers what they are used for. */
export class Session {
  readonly bound: BoundConstraints = new BoundConstraints();
  readonly named: NamedObjects = noConstraints().named;
  readonly isSurvey: boolean;
  readonly netlist: AtomNetlist;
  /** In picoseconds. */
  unit: number = 1000;
  private index?: ObjectFinder;
  private readonly objects: Map<string, SdcObject> = new Map();
  private readonly handles: Map<string, string> = new Map();

  constructor(
    netlist: AtomNetlist | undefined,
    readonly warn: (message: string) => void,
  ) {
    this.isSurvey = netlist === undefined;
    this.netlist = netlist ?? new AtomNetlist(emptyBoundary(""));
  }

  get finder(): ObjectFinder {
    this.index ??= new ObjectFinder(this.netlist);
    return this.index;
  }

  collection(objects: SdcObject[]): string {
    const handleOf = (object: SdcObject): string => {
      const key = `${keyOf(object)} ${object.name}`;
      const handle = this.handles.get(key) ?? `\uE000${this.handles.size}\uE001${object.name}`;
      this.handles.set(key, handle);
      this.objects.set(handle, object);
      return handle;
    };
    return listText([...new Map(objects.map((object) => [keyOf(object), object])).values()].map(handleOf));
  }

  objectOf(handle: string): SdcObject | undefined {
    return this.objects.get(handle);
  }

  find(kind: ObjectKind, pattern: string, ignoresCase: boolean = false): SdcObject[] {
    if (this.isSurvey) return [{ kind, name: pattern, id: NONE }];
    if (kind !== "clock") return this.finder.find(kind, pattern, ignoresCase);
    const clocks = this.bound.clocks.map(({ name }, id): SdcObject => ({ kind, name, id }));
    const exact = clocks.filter(({ name }) => name === pattern);
    if (exact.length > 0) return exact;
    const fold = (text: string): string => (ignoresCase ? text.toLowerCase() : text);
    const answers = (name: string): boolean =>
      [plainPattern(name), plainPath(name).replace(/\[\d+\]$/, "")].some((it) =>
        matches(fold(plainPattern(pattern)), fold(it)),
      );
    return clocks.filter(({ name }) => answers(name));
  }

  /** In a survey: notes what stand-ins are used for. */
  note(use: keyof NamedObjects, objects: SdcObject[]): undefined {
    for (const { kind, name } of objects) {
      if (kind === "clock" || kind === "port") continue;
      const pin = kind === "pin" ? splitPin(name) : undefined;
      const paths = [plainPattern(name), ...(pin?.pinNames.length ? [pin.owner] : [])].filter((it) => /[^*/]/.test(it));
      // Cutting every net would leave synthesis nothing to do, so a lone * keeps only the registers.
      if (use === "untouchable" && paths.length === 0) this.named.registers.push("*");
      for (const path of use === "untouchable" ? paths.flatMap((it) => [it, `${it}/*`]) : paths)
        if (!this.named[use].includes(path)) this.named[use].push(path);
    }
  }
}

/** The same for one object under all its names. */
export function keyOf({ kind, id, name, role, pin }: SdcObject): string {
  return `${kind} ${id === NONE ? name : id} ${role} ${pin}`;
}
