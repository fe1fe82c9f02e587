/** What the user says of a net or a register, in attributes or by naming it in a timing constraint. */

/** `named` only keeps a thing apart from its equals, so that a constraint on it covers nothing else. */
export type Hold = "named" | "keep" | "async_reg";

export interface Mark {
  /** Its other names in the source. */
  aliases: string[];
  hold?: Hold;
  /** For a LUT that the user instantiated: it stays one even if it only passes its input on. */
  staysLut?: boolean;
}

const STRENGTHS: (Hold | undefined)[] = [undefined, "named", "keep", "async_reg"];

/** The spellings of Yosys, Vivado, Quartus, Synplify and Diamond. */
const KEEPS =
  /^(keep|keep_hierarchy|dont_touch|preserve|preserve_for_debug|noprune|mark_debug|dont_(merge|retime|replicate)|syn_(keep|preserve|noprune)|nomerge|alspreserve)$/;
const PERMISSIONS = /^(syn_allow_retiming|syn_replicate|equivalent_register_removal|register_balancing)$/;
const SYNCHRONISERS = /^(syn_)?async_reg$/;
const QUARTUS_SYNCHRONISER = /synchronizer_identification\W+forced/i;
const QUARTUS_KEEP = /(preserve_register|dont_merge_register)\W+on|adv_netlist_opt_allowed\W+never/i;

/** What an attribute asks for. `value` is its text, or its number in any base. */
export function holdOfAttribute(name: string, value: string): Hold | undefined {
  const key = name.toLowerCase();
  if (key === "altera_attribute")
    return QUARTUS_SYNCHRONISER.test(value) ? "async_reg" : QUARTUS_KEEP.test(value) ? "keep" : undefined;
  const isOn = !/^\W*(false|no|off|soft|(\d+')?0+)\W*$/i.test(value);
  if (isOn && SYNCHRONISERS.test(key)) return "async_reg";
  return (isOn ? KEEPS : PERMISSIONS).test(key) ? "keep" : undefined;
}

export function strongerHold(a?: Hold, b?: Hold): Hold | undefined {
  return STRENGTHS.indexOf(a) > STRENGTHS.indexOf(b) ? a : b;
}

/** Adds to the mark of `key`. */
export function addMark<Key>(marks: Map<Key, Mark>, key: Key, { aliases, hold, staysLut }: Mark): void {
  const old = marks.get(key);
  marks.set(key, {
    aliases: [...new Set([...(old?.aliases ?? []), ...aliases])],
    hold: strongerHold(old?.hold, hold),
    staysLut: staysLut || old?.staysLut,
  });
}

/** Whether the user wants it in the result even if nothing reads it. */
export function isKept(mark?: Mark): boolean {
  return mark?.hold === "keep" || mark?.hold === "async_reg";
}

/** The type of a box that only passes a net on. Synthesis cannot see through it, and so leaves the net alone. */
export const CUT = "$cut";

export function isCut({ type }: { type: string }): boolean {
  return type === CUT;
}
