import { spawn } from "node:child_process";
import { createRequire } from "node:module";
import { InputError, ParlutError } from "../../errors.js";
import { builtFile } from "../../util/built-file.js";

export interface YosysRun {
  succeeded: boolean;
  /** Its warnings and errors. */
  log: string;
}

/** Keeps the end of a flood of warnings, where the error is. */
const MOST_LOG_CHARACTERS = 2 ** 20;

/** Runs a script in `folder`, with the `yosys` on the path or else the WebAssembly one. */
export async function runYosys(script: string, folder: string): Promise<YosysRun> {
  const words = ["-q", "-s", script];
  const native = await run("yosys", words, folder);
  if (native) return native;
  try {
    createRequire(import.meta.url).resolve("@yowasp/yosys");
  } catch {
    throw new InputError("this input needs Yosys: put yosys on the path, or install the npm package @yowasp/yosys");
  }
  const hosted = await run(process.execPath, [builtFile("shared/formats/verilog/wasm-yosys.js"), ...words], folder);
  if (!hosted) throw new ParlutError("could not start the WebAssembly Yosys");
  return hosted;
}

/** Gives nothing if there is no such program. */
function run(program: string, words: string[], cwd: string): Promise<YosysRun | undefined> {
  return new Promise((resolve) => {
    const child = spawn(program, words, { cwd, stdio: ["ignore", "ignore", "pipe"] });
    let log = "";
    child.stderr.setEncoding("utf8").on("data", (text: string) => {
      log = (log + text).slice(-MOST_LOG_CHARACTERS);
    });
    child.on("error", () => resolve(undefined));
    child.on("close", (status) => resolve({ succeeded: status === 0, log }));
  });
}
