import { type Command, Option } from "commander";
import { FORMATS, type Format, type ReadOptions } from "../../shared/formats/options.js";

/** What `addInputFlags` adds to a command's parsed flags. */
export interface InputFlags {
  top?: string;
  include?: string[];
  define?: string[];
  format?: Format;
}

function append(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function addInputFlags(command: Command): Command {
  return command
    .option("--top <name>", "the top module (default: the one that nothing instantiates)")
    .option("-I, --include <folder>", "a folder of Verilog include files; may be repeated", append)
    .option("-D, --define <name[=value]>", "a Verilog macro; may be repeated", append)
    .addOption(new Option("--format <name>", "the input's format (default: by name, then content)").choices(FORMATS));
}

/** The flags under the names that the library gives them. */
export function inputOptions(flags: InputFlags): Omit<ReadOptions, "warn"> {
  return { top: flags.top, includes: flags.include, defines: flags.define, format: flags.format };
}
