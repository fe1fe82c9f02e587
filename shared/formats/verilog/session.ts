import { InputError } from "../../errors.js";
import type { Workspace } from "./workspace.js";
import { runYosys, type Watcher, type YosysRun } from "./yosys.js";

const MOST_WARNINGS = 10;

/** A selection that is empty is no fault of the design's. */
const PROLOGUE = 'logger -nowarn "Selection.*did.not.match"\n';

/** The runs of Yosys that one design takes, and what they say. */
export class Session {
  private readonly warnings: Set<string> = new Set();

  constructor(readonly workspace: Workspace) {}

  /** Some files' names are known only once Yosys misses them. They are then copied in, and the script is run again. */
  async attempt(script: string, watcher?: Watcher): Promise<YosysRun> {
    const { workspace } = this;
    await workspace.write("script.ys", PROLOGUE + script);
    for (;;) {
      const run = await runYosys("script.ys", workspace.root, watcher);
      if (run.succeeded) return run;
      const [, reader, data] = /^([^\n:]*):.*Can not open file `(.+)` for/m.exec(run.log) ?? [];
      const [, header] = /Can't open include file `(.+)'/.exec(run.log) ?? [];
      const isAdded = data
        ? await workspace.addMissedData(data, reader)
        : header && (await workspace.addMissedHeader(header));
      if (!isAdded) return run;
    }
  }

  /** `explain` may know a better cause for a failure than Yosys gives. */
  async run(script: string, explain?: (log: string) => Error | undefined): Promise<void> {
    const { succeeded, log } = await this.attempt(script);
    const lines = this.workspace.restoreNames(log).replaceAll("$abstract", "").split("\n");
    if (!succeeded) throw explain?.(log) ?? failure(lines, this.workspace.design);
    for (const line of lines) if (line.includes("Warning: ")) this.warnings.add(line.replace("Warning: ", ""));
  }

  report(warn: (message: string) => void): void {
    const { warnings } = this;
    for (const line of [...warnings].slice(0, MOST_WARNINGS)) warn(`Yosys: ${line}`);
    if (warnings.size > MOST_WARNINGS) warn(`Yosys: ${warnings.size - MOST_WARNINGS} more warnings`);
  }
}

function failure(lines: string[], file: string): InputError {
  const error = lines.find((line) => line.includes("ERROR: "));
  if (!error) return new InputError(`Yosys stopped: ${lines.findLast(Boolean) ?? "it gave no reason"}`, { file });
  const [, place, line, cause] = /^(?:(.*?):(\d+)[\d.-]*: )?.*?ERROR: (.*)$/s.exec(error) as RegExpExecArray;
  return new InputError(cause.replaceAll("`\\", "`"), { file: place ?? file, line: Number(line) || undefined });
}
