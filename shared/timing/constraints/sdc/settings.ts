/** The commands that protect objects, set units, or concern something that is not analysed. */
import { type AtomId, NONE, REGISTER } from "../../../netlist/atoms/atom.js";
import { holdOfAttribute } from "../../../netlist/marks.js";
import { isTrue, valueOfText } from "../tcl/numbers.js";
import { type Call, NO_HOLD_ANALYSIS, NO_OBJECT, type SdcCommand } from "./call.js";
import type { Session } from "./session.js";

/** Puts the objects into a set, or takes them out. */
function protect(call: Call, session: Session, words: string[], atoms: Set<AtomId>, isOn: boolean): undefined {
  const { finder, netlist, bound } = session;
  const objects = call.objects(words, ["cell"], ["net"]);
  if (session.isSurvey) return session.note("untouchable", isOn ? objects : []);
  const named = objects.flatMap(({ kind, id, name }) =>
    kind === "clock" ? [] : id === NONE ? finder.inside(name) : [id],
  );
  const fitting = named.filter((atom) => atoms !== bound.synchronisers || netlist.kinds[atom] === REGISTER);
  if (fitting.length === 0) call.leaveOut(objects.length > 0 ? `it does not apply to ${objects[0].name}` : NO_OBJECT);
  for (const atom of fitting) atoms[isOn ? "add" : "delete"](atom);
}

const dontTouch: SdcCommand = (call, session) => {
  call.accept([], []);
  if (call.rest.length === 0) call.fail("no object is named");
  const hasSetting = call.rest.length > 1 && /^(true|false|0|1)$/i.test(call.rest[call.rest.length - 1]);
  const isOn = !hasSetting || isTrue(valueOfText(call.rest.pop() as string));
  protect(call, session, call.rest, session.bound.untouchable, isOn);
};

const setProperty: SdcCommand = (call, session) => {
  call.accept(["-dict"], []);
  const pairs = call.has("-dict") ? call.list(call.need("-dict")) : call.rest.splice(0, 2);
  if (pairs.length % 2 === 1 || call.rest.length === 0) call.fail("it takes a property, a value and objects");
  for (let at = 0; at < pairs.length; at += 2) {
    const hold = holdOfAttribute(pairs[at], "true");
    const atoms = hold === "async_reg" ? session.bound.synchronisers : session.bound.untouchable;
    if (hold) protect(call, session, call.rest, atoms, holdOfAttribute(pairs[at], pairs[at + 1]) !== undefined);
    else call.warn(`the property ${pairs[at]} is left out`);
  }
};

function units(option: string, others: string[]): SdcCommand {
  return (call, session) => {
    call.accept([option, ...others], [], 0);
    const unit = call.get(option);
    if (unit === undefined) return;
    session.unit = call.time(/^[a-z]/i.test(unit) ? `1${unit}` : unit);
    if (session.unit <= 0) call.fail("the unit must be positive");
  };
}

const UNUSED: Record<string, string> = {
  [NO_HOLD_ANALYSIS]: "set_min_delay",
  "clocks have no skew or jitter but what is given": "derive_clock_uncertainty set_propagated_clock",
  "give each clock its own create_clock or create_generated_clock": "derive_pll_clocks derive_clocks",
  "every path and every clock through a gate stays timed":
    "set_case_analysis set_clock_sense set_sense set_logic_zero set_logic_one set_logic_dc",
  "this check is not made":
    "set_bus_skew set_max_skew set_net_delay set_data_check set_clock_gating_check set_min_pulse_width set_max_time_borrow " +
    "set_max_fanout set_max_transition set_max_capacitance set_min_capacitance set_max_area set_max_dynamic_power set_max_leakage_power",
  "delays come from the architecture alone":
    "set_load set_drive set_driving_cell set_fanout_load set_input_transition set_clock_transition set_operating_conditions " +
    "set_wire_load_model set_wire_load_mode set_ideal_network set_dont_touch_network set_switching_activity",
  "timing.txt is the only report":
    "group_path report_timing report_checks report_clocks check_timing update_timing_netlist",
};

export const SETTING_COMMANDS: Record<string, SdcCommand> = {
  set_dont_touch: dontTouch,
  set_property: setProperty,
  set_units: units("-time", ["-capacitance", "-resistance", "-voltage", "-current", "-power"]),
  set_time_format: units("-unit", ["-decimal_places"]),
  current_design: (call, { netlist, isSurvey }) => {
    call.accept([], []);
    const { name } = netlist.boundary;
    if (!isSurvey && call.rest.some((it) => it !== name)) call.warn(`the design is ${name}, not ${call.rest[0]}`);
    return name;
  },
  set_hierarchy_separator: (call) => {
    call.accept([], [], 1);
    if (!/^[./|]$/.test(call.rest[0])) call.fail("the separator must be one of . / |");
  },
  post_message: () => "",
};
for (const [reason, names] of Object.entries(UNUSED))
  for (const name of names.split(" ")) SETTING_COMMANDS[name] = (call): undefined => call.leaveOut(reason);
