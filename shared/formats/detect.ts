import { extname } from "node:path";
import { InputError } from "../errors.js";
import { FORMATS, type Format, type ReadOptions } from "./options.js";
import type { InputFile } from "./text/input-file.js";

const EXTENSIONS: Map<string, Format> = new Map([
  [".blif", "blif"],
  [".eblif", "blif"],
  [".aig", "aiger"],
  [".aag", "aiger"],
  [".bench", "bench"],
  [".pla", "pla"],
  [".json", "json"],
  [".v", "verilog"],
  [".sv", "verilog"],
  [".vh", "verilog"],
  [".svh", "verilog"],
]);

/** Lines that only one format has, most telling first. */
const SIGNS: [RegExp, Format][] = [
  [/^a[ai]g \d/, "aiger"],
  [/^\s*\{/, "json"],
  [/^[ \t]*\.[io][ \t]+\d/im, "pla"],
  [/^[ \t]*\.(model|inputs|outputs|names|search)[ \t]/im, "blif"],
  [/^[ \t]*(input|output)[ \t]*\(/im, "bench"],
  [/^[ \t]*(module\s|`\w)/m, "verilog"],
];

/** The format that the user names, else the extension's, else the one that the content looks like. */
export function detectFormat(input: InputFile, options: ReadOptions): Format {
  const file = input.name;
  const named = options.format ?? EXTENSIONS.get(extname(input.path.toLowerCase().replace(/\.gz$/, "")));
  // One of several Verilog files may well be empty.
  if (input.head.length === 0 && named !== "verilog") throw new InputError("the file is empty", { file });
  if (named) return named;
  const head = input.head.toString("latin1");
  const sign = SIGNS.find(([pattern]) => pattern.test(head));
  if (!sign) throw new InputError(`cannot tell the format: give --format with one of ${FORMATS.join(", ")}`, { file });
  return sign[1];
}
