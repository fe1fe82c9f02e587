/** Runs SDC, which is Tcl with commands for timing. */
import { openInput, readWhole } from "../../formats/text/input-file.js";
import type { AtomNetlist } from "../../netlist/atoms/atom-netlist.js";
import type { NamedObjects } from "../../netlist/name-patterns.js";
import type { BoundConstraints, Constraints } from "./constraints.js";
import { Call } from "./sdc/call.js";
import { CLOCK_COMMANDS } from "./sdc/clocks.js";
import { EXCEPTION_COMMANDS } from "./sdc/exceptions.js";
import { MARGIN_COMMANDS } from "./sdc/margins.js";
import { QUERIES } from "./sdc/queries.js";
import { Session, untagged } from "./sdc/session.js";
import { SETTING_COMMANDS } from "./sdc/settings.js";
import { controlCommands, source } from "./tcl/control.js";
import { DATA_COMMANDS } from "./tcl/data.js";
import { Interpreter, type Procedure } from "./tcl/interpreter.js";

function run(text: string, file: string, session: Session): void {
  const control = controlCommands(({ message }) => session.warn(`${message} (the script catches this)`));
  const commands = new Map<string, Procedure>(Object.entries({ ...DATA_COMMANDS, ...control, read_sdc: source }));
  const sdc = { ...QUERIES, ...CLOCK_COMMANDS, ...MARGIN_COMMANDS, ...EXCEPTION_COMMANDS, ...SETTING_COMMANDS };
  for (const [name, command] of Object.entries(sdc))
    commands.set(name, (args, tcl) => command(new Call(name, args, tcl, session), session) ?? "");
  // What a script checks of its stand-ins says nothing of the netlist.
  if (session.isSurvey) commands.set("error", () => "");
  new Interpreter(commands, untagged).runFile(text, file);
}

/** Runs a script with no netlist. Throws an InputError that names any command or option that is not supported. */
export function parseSdc(text: string, file: string): Constraints {
  const session = new Session(undefined, (): void => {});
  run(text, file, session);
  return { file, text, named: session.named };
}

export async function readSdc(path: string): Promise<Constraints> {
  const input = await openInput(path);
  return parseSdc((await readWhole(input)).toString(), input.name);
}

/** What a file names, found with no netlist. It refuses a bad file before any long work. */
export async function surveySdc(path: string): Promise<NamedObjects> {
  return (await readSdc(path)).named;
}

export function bindSdc(
  netlist: AtomNetlist,
  { text, file }: Constraints,
  warn: (message: string) => void,
): BoundConstraints {
  const said = new Set<string>();
  const session = new Session(netlist, (message) => {
    if (!said.has(message)) warn(message);
    said.add(message);
  });
  run(text, file, session);
  return session.bound;
}
