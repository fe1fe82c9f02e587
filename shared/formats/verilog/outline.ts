/** What must be known of the modules before any is elaborated, read from the text that Yosys's preprocessor gives. */

/** A place as Yosys's `src` attributes give it, with a path within the workspace. */
export interface Spot {
  path: string;
  line: number;
  column: number;
}

export interface ModuleOutline extends Spot {
  name: string;
  isMarkedTop: boolean;
  /** Marked as one, or with nothing but declarations. */
  isBox: boolean;
  /** What it may instantiate: a `generate` may leave some out. */
  types: Set<string>;
  /** Its calls of `$readmemh` and `$readmemb`. */
  loads: (Spot & { memory: string })[];
  /** Attributes given as comments, `reg r /* synthesis keep = 1 *\/;`, with the name that each follows. */
  pragmas: { target: string; text: string }[];
  /** Offsets in the text. */
  start: number;
  end: number;
}

interface Token extends Spot {
  text: string;
  offset: number;
}

const TOKENS = new RegExp(
  [
    /\/\*\s*(?:synopsys|synthesis)\s*translate_off\s*\*\/.*?(?:\/\*\s*(?:synopsys|synthesis)\s*translate_on\s*\*\/|$)/,
    /\/\*.*?(?:\*\/|$)|\/\/[^\n]*|`[^\n]*/,
    /"(?:[^"\\\n]|\\.)*"|\(\*(?!\s*\)).*?\*\)|\\\S+|[\w$']+|[^ \t\r]/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "gs",
);

const PRAGMA = /^\/\*\s*(?:synthesis|synopsys|pragma)\s+(?!translate_)(.*?)\*\/$/s;

const DECLARATIONS = /^(input|output|inout|wire|reg|logic|parameter|localparam|endmodule)$/;

function* tokensOf(source: string): Iterable<Token> {
  const outer: [path: string, line: number][] = [];
  let [path, line, lineStart] = ["", 1, 0];
  for (const { 0: text, index: offset } of source.matchAll(TOKENS)) {
    if (text.startsWith("`file_push")) {
      outer.push([path, line]);
      [path, line] = [text.slice("`file_push ".length).replaceAll('"', ""), 0];
    } else if (text.startsWith("`file_pop")) {
      [path, line] = outer.pop() ?? ["", 1];
      line--;
    } else if (PRAGMA.test(text) || !/^(\/[/*]|[`\n])/.test(text))
      yield { text, offset, path, line, column: offset - lineStart + 1 };
    for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) {
      [line, lineStart] = [line + 1, offset + at + 1];
    }
  }
}

export function outlineModules(source: string): ModuleOutline[] {
  const modules: ModuleOutline[] = [];
  let tokens: Token[] = [];
  let attributes: Token[] = [];
  let pragmas: ModuleOutline["pragmas"] = [];
  for (const token of tokensOf(source)) {
    const pragma = PRAGMA.exec(token.text);
    if (pragma) {
      const target =
        tokens.at(-1)?.line === token.line || tokens.at(-1)?.text !== ";" ? lastDeclared(tokens) : undefined;
      if (target) pragmas.push({ target, text: pragma[1] });
      continue;
    }
    const isAttribute = token.text.startsWith("(*");
    if (tokens.length > 0 || /^(macro)?module$/.test(token.text)) {
      if (!isAttribute) tokens.push(token);
      if (token.text !== "endmodule") continue;
      modules.push({ ...outlineOf(tokens, attributes), pragmas });
      [tokens, attributes, pragmas] = [[], [], []];
    } else attributes = isAttribute ? [...attributes, token] : [];
  }
  return modules;
}

/** The name that the last declaration so far declares, whatever ranges, ports or initial value follow it. */
function lastDeclared(tokens: Token[]): string | undefined {
  let name: string | undefined;
  let at = tokens.length - (/^[,;]$/.test(tokens.at(-1)?.text ?? "") ? 2 : 1);
  for (let depth = 0; at >= 0; at--) {
    const { text } = tokens[at];
    if (/^[)\]}]$/.test(text)) depth++;
    else if (/^[([{]$/.test(text) ? --depth < 0 : depth === 0 && /^[,;]$/.test(text)) break;
    else if (depth === 0 && text === "=") name = undefined;
    else if (depth === 0 && /^[\\A-Za-z_]/.test(text)) name ??= text.replace(/^\\/, "");
  }
  return name;
}

function outlineOf(tokens: Token[], attributes: Token[]): Omit<ModuleOutline, "pragmas"> {
  const textAt = (at: number): string => tokens[at]?.text ?? "";
  const nameAt = (at: number): string => textAt(at).replace(/^\\/, "");
  const isName = (at: number): boolean => /^[\\A-Za-z_]/.test(textAt(at));
  const isMarked = (key: string): boolean =>
    attributes.some(({ text }) => new RegExp(`[*,]\\s*(${key})\\s*([,*]|=(?!\\s*(\\d*'[bdh])?0+\\s*[,*]))`).test(text));
  const types = new Set<string>();
  const loads: ModuleOutline["loads"] = [];
  let [isEmpty, statement] = [true, "module"];
  for (let at = 2; at < tokens.length; at++) {
    const [before, text, after] = [textAt(at - 1), textAt(at), textAt(at + 1)];
    if (before === ";") statement = text;
    if (statement !== "module" && !DECLARATIONS.test(statement)) isEmpty = false;
    if (text === "=" && !/^module$|param/.test(statement)) isEmpty = false;
    const isInstance = after === "#" || (isName(at + 1) && /^[([]$/.test(textAt(at + 2)));
    const isLabel = before === ":" && /^(begin|end)$/.test(textAt(at - 2));
    if (isName(at) && isInstance && !isLabel) types.add(nameAt(at));
    if (/^\$readmem[hb]$/.test(text))
      loads.push({ ...tokens[at], memory: nameAt(endOfSecondArgument(tokens, at) - 1) });
  }
  const { path, line, column, offset } = tokens[0];
  return {
    ...{ path, line, column, types, loads },
    name: nameAt(/^(automatic|static)$/.test(textAt(1)) ? 2 : 1),
    isMarkedTop: isMarked("top"),
    isBox: isEmpty || isMarked("blackbox|whitebox"),
    start: attributes[0]?.offset ?? offset,
    end: tokens[tokens.length - 1].offset + "endmodule".length,
  };
}

function endOfSecondArgument(tokens: Token[], call: number): number {
  let [at, depth, commas] = [call + 2, 0, 0];
  for (; at < tokens.length; at++) {
    const { text } = tokens[at];
    if (/^[({]$/.test(text)) depth++;
    else if (/^[)}]$/.test(text) ? --depth < 0 : text === "," && depth === 0 && ++commas === 2) break;
  }
  return at;
}

/** The text with nothing left of it but these modules, each still on its own lines of its own file. */
export function textOfOnly(source: string, modules: ModuleOutline[]): string {
  const blank = (text: string): string => text.replace(/(`file_p[^\n]*)|[^\n`]+|`/g, "$1");
  const kept = modules.map(
    ({ start, end }, at) => blank(source.slice(modules[at - 1]?.end, start)) + source.slice(start, end),
  );
  return `${kept.join("")}${blank(source.slice(modules.at(-1)?.end))}`;
}
