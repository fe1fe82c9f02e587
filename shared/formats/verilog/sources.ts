/** Has Yosys read Verilog so that a module is elaborated only under the top, with the parameters that it is given there. */
import { dirname, posix } from "node:path";
import { InputError } from "../../errors.js";
import { LIMITS } from "../limits.js";
import { listSome, quote } from "../messages.js";
import type { ReadOptions } from "../options.js";
import { type InputFile, readWhole } from "../text/input-file.js";
import { type ModuleOutline, outlineModules, textOfOnly } from "./outline.js";
import { fromBytes } from "./rtlil.js";
import type { Session } from "./session.js";
import { recursiveModule, topCandidates } from "./top.js";

export interface Sources {
  /** They leave the hierarchy elaborated. */
  commands: string;
  modules: ModuleOutline[];
  /** Whether some constant may hold a `z`. */
  mayFloat: boolean;
}

export function hierarchyCommand(top: string | undefined): string {
  if (top === undefined) return "hierarchy -auto-top";
  if (!/^[^\s\p{Cc};#"]+$/u.test(top)) throw new InputError(`${quote(top)} is not a module's name`);
  return `hierarchy -top \\${top}`;
}

export async function stageVerilog(inputs: InputFile[], session: Session, options: ReadOptions): Promise<Sources> {
  const { workspace } = session;
  const macros = Buffer.from((options.defines ?? []).map(macroLine).join(""));
  const files = [{ flags: "", path: await workspace.addSource("--define", ".", macros) }];
  for (const input of inputs) {
    const path = await workspace.addSource(input.name, dirname(input.path), await readWhole(input));
    files.push({ flags: /\.svh?(\.gz)?$/i.test(input.path) ? " -sv" : "", path });
  }
  const folders = files.map(({ path }) => ` -I ${posix.dirname(path)}`).join("");
  const read = (more: string, at: number): string =>
    `read_verilog -defer${more}${files[at].flags}${folders} ${files[at].path}`;
  await session.run(files.map((_, at) => `tee -q -o text${at}.txt ${read(" -ppdump", at)}`).join("\n"));

  const commands = files.map((_, at) => read("", at));
  const modules: ModuleOutline[] = [];
  let mayFloat = false;
  const boxReads: string[] = [];
  for (const [at, { flags }] of files.entries()) {
    const dump = (await workspace.read(`text${at}.txt`)).toString("latin1");
    const text = dump.slice(dump.indexOf("`file_push"), dump.lastIndexOf("-- END OF DUMP --"));
    mayFloat ||= /'s?[bodh]?\s*[\da-fx_]*[z?]/i.test(text);
    const found = outlineModules(text);
    for (const module of found) modules.push(module);
    // An instance of a deferred module loses its parameters, and a box must pass them on.
    const boxes = found.filter((module) => module.isBox);
    if (boxes.length === 0) continue;
    await workspace.write(`boxes${at}.v`, Buffer.from(textOfOnly(text, boxes), "latin1"));
    boxReads.push(`read_verilog -nopp${flags} boxes${at}.v`);
  }
  const library = options.recipe?.library;
  // The user's module stands in for a cell of the same name.
  const twins = modules.filter(({ name }) => /^\w+$/.test(name)).map(({ name }) => ` =${name}`);
  if (library) commands.push(library, twins.length > 0 ? `delete${twins.join("")}` : "");
  const top = options.top ?? chooseTop(modules, session, options);
  const script = [...commands, ...boxReads, hierarchyCommand(top)].join("\n");
  const recursive = recursiveModule(modules, Buffer.from(top).toString("latin1"));
  if (recursive) await checkRecursionEnds(script, recursive, session);
  return { commands: script, modules, mayFloat };
}

function macroLine(define: string): string {
  const parts = /^([A-Za-z_][\w$]*)(?:=(.*))?$/.exec(define);
  if (!parts) throw new InputError(`${quote(define)} is not a macro: give NAME or NAME=VALUE, on one line`);
  return `\`define ${parts[1]} ${parts[2] ?? 1}\n`;
}

function chooseTop(modules: ModuleOutline[], session: Session, options: ReadOptions): string {
  const [top, ...others] = topCandidates(modules);
  if (!top) throw session.workspace.fault("holds no design");
  if (others.length > 0) {
    const { file, line } = session.workspace.placeOf(top);
    const rest = listSome(others, ({ name }) => fromBytes(name));
    options.warn(
      `${file}:${line}: taking ${quote(fromBytes(top.name))} as the top, not ${rest}; --top chooses another`,
    );
  }
  return fromBytes(top.name);
}

/** Yosys crashes on a module that contains itself, and never stops if the parameters change at each level. */
async function checkRecursionEnds(script: string, module: ModuleOutline, session: Session): Promise<void> {
  let variants = 0;
  // Yosys lists the hierarchy as it grows, with four blanks for each level.
  const deepest = `Used module: ${" ".repeat(4 * LIMITS.recursion)}`;
  const { crashed } = await session.attempt(script, (line) => {
    if (line.startsWith("Generating RTLIL representation")) variants++;
    return line.startsWith(deepest) || variants > LIMITS.recursiveVariants;
  });
  if (!crashed) return;
  const cause = `contains itself, without end or past the limit of ${LIMITS.recursion} levels`;
  throw session.workspace.fault(`module ${quote(fromBytes(module.name))} ${cause}`, module);
}
