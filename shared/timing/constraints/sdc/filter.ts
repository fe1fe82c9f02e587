/** The properties of objects, and `-filter` on them. */
import { NONE, REGISTER } from "../../../netlist/atoms/atom.js";
import { matches, plainPath } from "../../../netlist/name-patterns.js";
import { plainPattern, type SdcObject } from "../find-objects.js";
import type { Call } from "./call.js";
import { type Session, untagged } from "./session.js";

const TEST = /^\s*(!?)\s*(\w+)\s*(?:(=~|!~|==|!=)\s*(?:"([^"]*)"|([^\s"()]+)))?\s*$/;

export function propertyOf(call: Call, session: Session, object: SdcObject, property: string): string {
  const { kind, id, name, role } = object;
  const key = property.toLowerCase();
  if (key === "name" || key === "full_name") return name;
  if (key === "ref_pin_name" || key === "lib_pin_name") return plainPath(name).replace(/.*\//s, "");
  if (key === "is_sequential") return String(Number(kind === "cell" && session.netlist.kinds[id] === REGISTER));
  if (key === "is_primitive") return String(Number(id !== NONE));
  if (key === "direction") {
    const drives = session.finder.drives(id) && (role === undefined || role === "output");
    return drives === (kind === "port") ? "in" : "out";
  }
  if (key !== "period" || kind !== "clock") call.fail(`the property ${property} of a ${kind} is not supported`);
  // A survey has no clocks, and any period lets the script run on.
  const period = session.isSurvey ? 1 : session.bound.clocks[id].period / session.unit;
  return Number.isInteger(period) ? period.toFixed(1) : String(period);
}

/** Tests such as `NAME =~ *sync*`, joined by `&&` and `||`. */
export function filtered(call: Call, session: Session, objects: SdcObject[], filter: string): SdcObject[] {
  const parse = (text: string): ((object: SdcObject) => boolean) & { names: string[] } => {
    const [, not, property, sign = "==", quoted, bare = "1"] =
      TEST.exec(text.replace(/^\s*\((.*)\)\s*$/s, "$1")) ?? call.fail(`the filter "${text.trim()}" is not supported`);
    const isName = /^(full_)?name$/i.test(property);
    const given = quoted ?? bare;
    const wanted = isName
      ? plainPattern(given)
      : given
          .toLowerCase()
          .replace(/^true$/, "1")
          .replace(/^false$/, "0")
          .replace(/^(in|out)put$/, "$1");
    const isNegated = (not === "!") !== (sign[0] === "!");
    const holds = (object: SdcObject): boolean => {
      const value = propertyOf(call, session, object, property);
      const spellings = isName ? (session.isSurvey ? [] : session.finder.pathsOf(object)) : [value.toLowerCase()];
      return spellings.some((it) => (sign[1] === "~" ? matches(wanted, it) : wanted === it)) !== isNegated;
    };
    return Object.assign(holds, { names: isName && !isNegated ? [given] : [] });
  };
  const choices = untagged(filter)
    .split("||")
    .map((choice) => choice.split("&&").map(parse));
  if (!session.isSurvey) return objects.filter((it) => choices.some((tests) => tests.every((holds) => holds(it))));
  const names = choices.flat().flatMap((test) => test.names);
  return objects.flatMap((it) =>
    /[^*/]/.test(it.name) || names.length === 0 ? [it] : names.map((name) => ({ ...it, name })),
  );
}
