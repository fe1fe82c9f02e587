/** Yosys as a front end only: it elaborates to gates and registers, and parlut does the synthesis. */

import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, posix } from "node:path";
import { InputError } from "../../errors.js";
import { type Locate, readYosysJson } from "../json/reader.js";
import { listSome } from "../messages.js";
import type { ReadOptions, Recipe } from "../options.js";
import { Library, type Position } from "../source/module.js";
import { primitivesInVerilog } from "../source/primitives.js";
import type { InputFile } from "../text/input-file.js";
import { orderContents, stageInitFiles } from "./contents.js";
import { DIVISION_RULE } from "./division.js";
import { restoreFloating } from "./floating.js";
import { applyPragmas, KEEP_BUFFER, keepCommands } from "./keep.js";
import { Rtlil } from "./rtlil.js";
import { Session } from "./session.js";
import { checkSizes, MEMORIES_TO_LOGIC } from "./sizes.js";
import { hierarchyCommand, type Sources, stageVerilog } from "./sources.js";
import { Workspace } from "./workspace.js";

const CHOOSERS = "$mux,$pmux,$tribuf";
/** The outputs that an inner `z` reaches through multiplexers. Only the outermost one becomes a buffer. */
const FLOATING_OUTPUTS = `t:$tribuf %co1 w:* %i %a i:* %a %d %co1:+${CHOOSERS}[A,B] c:* %i %co*:+${CHOOSERS}[A,B,Y] %a o:* %i`;

const PLAIN_RECIPE: Recipe = { files: {}, toGates: `alumacc\n${MEMORIES_TO_LOGIC}\nopt -keepdc\ntechmap` };

/** The primitives come in after the design's own ports have been fitted, so that theirs keep any width. */
const TO_RTLIL = `
read_verilog -lib -nooverwrite primitives.v
hierarchy -check -keep_portwidths
proc -noopt
write_rtlil design.il`;

/** `-keepdc` stops Yosys from choosing a register's unknown initial value, which parlut takes as 0. */
function elaboration(design: Rtlil, { library, toGates }: Recipe, { named }: ReadOptions): string {
  const keeps = named ? keepCommands(design, named) : "";
  const marksInputs = named !== undefined && named.registers.length > 0;
  const divides = design.bodies.some(({ items }) => items.some(({ type }) => type === "$div" || type === "$mod"));
  return `
read_rtlil amended.il
${keeps ? "" : "opt_expr -keepdc"}
${marksInputs ? "setattr -set parlut_input 1 i:* A:top %d\n" : ""}flatten${keeps}
chformal -remove
delete t:$print
tribuf
opt_clean
select -write floating.txt ${FLOATING_OUTPUTS}
tribuf -logic
opt -keepdc -nodffe -nosdff
wreduce -keepdc${divides ? "\ntechmap -map division.v\nopt -keepdc -nodffe -nosdff" : ""}
${toGates}
opt_expr -keepdc
opt_clean${library ? "\nhierarchy -purge_lib" : ""}
delete =A:parlut_primitive
write_json netlist.json
`;
}

export function readVerilog(inputs: InputFile[], options: ReadOptions): Promise<Library> {
  return elaborateInYosys(inputs[0].name, options, (session) => stageVerilog(inputs, session, options));
}

/** Reads a JSON netlist that still has word-level cells. */
export function readWordLevelJson(bytes: Buffer, file: string, options: ReadOptions): Promise<Library> {
  return elaborateInYosys(file, options, async ({ workspace }) => {
    await workspace.write("input.json", bytes);
    const commands = ["read_json input.json", options.recipe?.library ?? "", hierarchyCommand(options.top)];
    return { commands: commands.join("\n"), modules: [], mayFloat: bytes.includes('"z"') };
  });
}

/** `stage` fills the workspace. One run of Yosys elaborates the hierarchy, which is checked and amended for the next. */
async function elaborateInYosys(
  file: string,
  options: ReadOptions,
  stage: (session: Session) => Promise<Sources>,
): Promise<Library> {
  const workspace = new Workspace(await mkdtemp(join(tmpdir(), "parlut-")), options.includes ?? [], file);
  try {
    const { recipe = PLAIN_RECIPE } = options;
    const files = { "primitives.v": primitivesInVerilog(), "keep.v": KEEP_BUFFER, "division.v": DIVISION_RULE };
    for (const [name, text] of Object.entries({ ...files, ...recipe.files })) await workspace.write(name, text);
    const session = new Session(workspace);
    const { commands, modules, mayFloat } = await stage(session);
    await session.run(`${commands}${TO_RTLIL}${mayFloat ? "\njson -o design.json" : ""}`);

    const design = new Rtlil(await workspace.read("design.il"));
    for (const name of design.modules.keys()) if (name.startsWith("$abstract")) design.modules.delete(name);
    if (mayFloat) restoreFloating(design, await workspace.read("design.json"));
    const explain = checkSizes(design, recipe, workspace);
    await stageInitFiles(design, recipe.initFileTypes ?? [], workspace);
    orderContents(design, modules, workspace, options);
    if (options.named) applyPragmas(design, modules);
    const script = elaboration(design, recipe, options);
    await workspace.write("amended.il", design.toBytes());
    await session.run(script, explain);
    session.report(options.warn);
    const floating = (await workspace.read("floating.txt")).toString().split("\n").filter(Boolean);
    if (floating.length > 0) {
      const names = listSome(floating, (path) => path.slice(path.indexOf("/") + 1));
      options.warn(`${file}: an inner z is read as logic, so it will not float ${names}. Write enable ? value : 'bz`);
    }

    const library = new Library();
    const locate = sourceLocator(library, workspace, file);
    if (!readYosysJson(await workspace.read("netlist.json"), file, library, options, locate)) {
      throw new InputError("holds a cell that Yosys cannot turn into gates", { file });
    }
    return library;
  } finally {
    await rm(workspace.root, { recursive: true, force: true });
  }
}

/** Reports what is wrong with a gate at the line of Verilog that it came from. */
function sourceLocator(library: Library, workspace: Workspace, file: string): Locate {
  const whole = library.beginFile(file);
  library.endFile(0);
  const bases = new Map<string, Position>();
  for (const [path, { name, lines }] of workspace.files) {
    bases.set(path, library.beginFile(name));
    library.endFile(lines);
  }
  return (_line: number, source: string | number = ""): Position => {
    const [, path = "", line] = /(source\d+\/[^:|]+):(\d+)/.exec(String(source)) ?? [];
    const base = bases.get(path) ?? bases.get(posix.normalize(path));
    return base === undefined ? whole : base + Number(line);
  };
}
