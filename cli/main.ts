#!/usr/bin/env node
import { readdirSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { messageOf, ParlutError } from "../shared/errors.js";
import { VERSION } from "../shared/version.js";
import { tuneV8 } from "./tune-v8.js";

/** What each file in commands/ exports. The file is named after its command. */
interface CommandModule {
  register(program: Command): void;
}

/** The shell's status for a process ended by Ctrl-C. */
const INTERRUPTED = 130;

/** Loads only the command that was asked for, since start-up time counts; help and typos need them all. */
async function registerCommands(program: Command, asked: string | undefined): Promise<void> {
  const folder = new URL("commands/", import.meta.url);
  const files = readdirSync(folder).filter((file) => file.endsWith(".js"));
  for (const file of files.includes(`${asked}.js`) ? [`${asked}.js`] : files.sort()) {
    const module: CommandModule = await import(new URL(file, folder).href);
    module.register(program);
  }
}

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (error instanceof ParlutError) {
    console.error(error.message);
    return error.exitStatus;
  }
  if (error instanceof Error && error.name === "AbortError") {
    console.error("Interrupted.");
    return INTERRUPTED;
  }
  console.error(`parlut failed, by a fault of its own: ${messageOf(error)}`);
  console.error(process.env.PARLUT_DEBUG ? error : "Set PARLUT_DEBUG=1 to see where.");
  return 1;
}

const program = new Command("parlut")
  .description("A distributed, partition-parallel FPGA compiler")
  .version(VERSION)
  .addHelpText("after", "\nExample:\n  parlut compile cpu.blif -o build\n\n--help after a command lists its flags.")
  .exitOverride();
try {
  await registerCommands(program, process.argv[2]);
  tuneV8();
  await program.parseAsync();
} catch (error) {
  process.exitCode = report(error);
}
// The NATS client leaks its socket when a dial times out, which would keep the process alive.
setTimeout(() => process.stdout.write("", () => process.exit()), 200).unref();
