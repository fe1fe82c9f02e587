import { spawn } from "node:child_process";
import { createRequire } from "node:module";
import { createInterface } from "node:readline";
import { InputError, ParlutError } from "../../errors.js";
import { builtFile } from "../../util/built-file.js";

export interface YosysRun {
  succeeded: boolean;
  /** It ended without saying why, or the watcher stopped it. */
  crashed: boolean;
  /** Its warnings and errors. */
  log: string;
}

/** Sees each line of the full log, and stops the run by answering true. */
export type Watcher = (line: string) => boolean;

/** Keeps the end of a flood of warnings, where the error is. */
const MOST_LOG_CHARACTERS = 2 ** 20;

/** Runs a script in `folder`, with the `yosys` on the path or else the WebAssembly one. */
export async function runYosys(script: string, folder: string, watcher?: Watcher): Promise<YosysRun> {
  const words = [...(watcher ? [] : ["-q"]), "-s", script];
  const native = await run("yosys", words, folder, watcher);
  if (native) return native;
  try {
    createRequire(import.meta.url).resolve("@yowasp/yosys");
  } catch {
    throw new InputError("this input needs Yosys: put yosys on the path, or install the npm package @yowasp/yosys");
  }
  const hosted = await run(
    process.execPath,
    [builtFile("shared/formats/verilog/wasm-yosys.js"), ...words],
    folder,
    watcher,
  );
  if (!hosted) throw new ParlutError("could not start the WebAssembly Yosys");
  return hosted;
}

/** Gives nothing if there is no such program. */
function run(program: string, words: string[], cwd: string, watcher?: Watcher): Promise<YosysRun | undefined> {
  return new Promise((resolve) => {
    const child = spawn(program, words, { cwd, stdio: ["ignore", "pipe", "pipe"] });
    let log = "";
    for (const input of [child.stdout, child.stderr]) {
      createInterface({ input }).on("line", (line) => {
        if (watcher?.(line)) child.kill("SIGKILL");
        if (!watcher || line.includes("ERROR: ")) log += `${line}\n`;
        if (log.length > 2 * MOST_LOG_CHARACTERS) log = log.slice(-MOST_LOG_CHARACTERS);
      });
    }
    child.on("error", () => resolve(undefined));
    child.on("close", (status) =>
      resolve({ succeeded: status === 0, crashed: status !== 0 && !log.includes("ERROR: "), log }),
    );
  });
}
