/** Yosys as a front end only: it elaborates to gates and registers, and parlut does the synthesis. */

import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join, posix } from "node:path";
import { InputError } from "../../errors.js";
import { type Locate, readYosysJson } from "../json/reader.js";
import { quote } from "../messages.js";
import type { ReadOptions, Recipe } from "../options.js";
import { Library, type Position } from "../source/module.js";
import { primitivesInVerilog } from "../source/primitives.js";
import { type InputFile, readWhole } from "../text/input-file.js";
import { Workspace } from "./workspace.js";
import { runYosys } from "./yosys.js";

const CHOOSERS = "$mux,$pmux,$tribuf";
/** The outputs that an inner `z` reaches through multiplexers. Only the outermost one becomes a buffer. */
const FLOATING_OUTPUTS = `t:$tribuf %co1 w:* %i %a i:* %a %d %co1:+${CHOOSERS}[A,B] c:* %i %co*:+${CHOOSERS}[A,B,Y] %a o:* %i`;

const PLAIN_RECIPE: Recipe = { files: {}, toGates: "alumacc\nmemory_collect\nmemory_map\nopt -keepdc\ntechmap" };

/** `-keepdc` stops Yosys from choosing a register's unknown initial value, which parlut takes as 0. */
function elaboration({ library, toGates }: Recipe): string {
  return `
proc
flatten
chformal -remove
delete t:$print
tribuf
opt_clean
select -write floating.txt ${FLOATING_OUTPUTS}
tribuf -logic
opt -keepdc -nodffe -nosdff
wreduce -keepdc
${toGates}
opt_expr -keepdc
opt_clean${library ? "\nhierarchy -purge_lib" : ""}
delete =A:parlut_primitive
write_json netlist.json
`;
}

const MOST_WARNINGS = 10;

export function readVerilog(inputs: InputFile[], options: ReadOptions): Promise<Library> {
  return elaborateInYosys(inputs[0].name, options, async (workspace) => {
    const macros = Buffer.from((options.defines ?? []).map(macroLine).join(""));
    const reads: [flag: string, path: string][] = [["", await workspace.addSource("--define", ".", macros)]];
    for (const input of inputs) {
      const path = await workspace.addSource(input.name, dirname(input.path), await readWhole(input));
      reads.push([/\.svh?(\.gz)?$/i.test(input.path) ? " -sv" : "", path]);
    }
    const folders = reads.map(([, path]) => ` -I ${posix.dirname(path)}`).join("");
    return reads.map(([flag, path]) => `read_verilog${flag}${folders} ${path}`).join("\n");
  });
}

/** Reads a JSON netlist that still has word-level cells. */
export function readWordLevelJson(bytes: Buffer, file: string, options: ReadOptions): Promise<Library> {
  return elaborateInYosys(file, options, async (workspace) => {
    await workspace.write("input.json", bytes);
    return "read_json input.json";
  });
}

/** `stage` fills the workspace, and returns the commands that read it. */
async function elaborateInYosys(
  file: string,
  options: ReadOptions,
  stage: (workspace: Workspace) => Promise<string>,
): Promise<Library> {
  const { top } = options;
  if (top !== undefined && !/^[^\s\p{Cc};#"]+$/u.test(top))
    throw new InputError(`${quote(top)} is not a module's name`);
  const workspace = new Workspace(await mkdtemp(join(tmpdir(), "parlut-")), options.includes ?? []);
  try {
    const { recipe = PLAIN_RECIPE } = options;
    for (const [name, text] of Object.entries(recipe.files)) await workspace.write(name, text);
    await workspace.write("primitives.v", primitivesInVerilog());
    // The primitives come in after the design's own ports have been fitted, so that theirs keep any width.
    const script = [
      await stage(workspace),
      recipe.library ?? "",
      `hierarchy ${top === undefined ? "-auto-top" : `-top \\${top}`}`,
      "read_verilog -lib -nooverwrite primitives.v",
      "hierarchy -check -keep_portwidths",
      elaboration(recipe),
    ];
    await workspace.write("script.ys", script.join("\n"));
    const { succeeded, log } = await runYosys("script.ys", workspace.root);
    const lines = workspace.restoreNames(log).split("\n");
    if (!succeeded) throw failure(lines, file);
    const warnings = [...new Set(lines.filter((line) => line.includes("Warning: ")))];
    for (const line of warnings.slice(0, MOST_WARNINGS)) options.warn(`Yosys: ${line.replace("Warning: ", "")}`);
    if (warnings.length > MOST_WARNINGS) options.warn(`Yosys: ${warnings.length - MOST_WARNINGS} more warnings`);
    const floating = (await readFile(join(workspace.root, "floating.txt"), "utf8")).split("\n").filter(Boolean);
    if (floating.length > 0) {
      const names = floating.slice(0, MOST_WARNINGS).map((path) => quote(path.slice(path.indexOf("/") + 1)));
      options.warn(
        `${file}: an inner z is read as logic, so it will not float ${names.join(", ")}. Write enable ? value : 'bz`,
      );
    }

    const library = new Library();
    const locate = sourceLocator(library, workspace, file);
    if (!readYosysJson(await readFile(join(workspace.root, "netlist.json")), file, library, options, locate)) {
      throw new InputError("holds a cell that Yosys cannot turn into gates", { file });
    }
    return library;
  } finally {
    await rm(workspace.root, { recursive: true, force: true });
  }
}

function macroLine(define: string): string {
  const parts = /^([A-Za-z_][\w$]*)(?:=(.*))?$/.exec(define);
  if (!parts) throw new InputError(`${quote(define)} is not a macro: give NAME or NAME=VALUE, on one line`);
  return `\`define ${parts[1]} ${parts[2] ?? 1}\n`;
}

function failure(lines: string[], file: string): InputError {
  const error = lines.find((line) => line.includes("ERROR: "));
  if (!error) return new InputError(`Yosys stopped: ${lines.findLast(Boolean) ?? "it gave no reason"}`, { file });
  const [, place, line, cause] = /^(?:(.*?):(\d+)[\d.-]*: )?.*?ERROR: (.*)$/s.exec(error) as RegExpExecArray;
  return new InputError(cause.replaceAll("`\\", "`"), { file: place ?? file, line: Number(line) || undefined });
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
