import { setFlagsFromString } from "node:v8";

/** Node 20's. Later ones have no such flag, and would complain of it. */
const TUNED_VERSION = "11.3.";
/** The bytes of bytecode that a function runs before it is optimised: fifteen times the default. */
const INTERRUPT_BUDGET = 1_000_000;

/**
 * By default V8 optimises hundreds of functions that a short compile is soon done with, on cores that the workers need.
 * The flag holds for the whole process, so the command sets it and the library does not.
 */
export function tuneV8(): void {
  if (process.versions.v8.startsWith(TUNED_VERSION)) setFlagsFromString(`--interrupt-budget=${INTERRUPT_BUDGET}`);
}
