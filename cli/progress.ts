import type { SingleBar } from "cli-progress";
import type { CompileEvent } from "../coordinator/monitor.js";

export interface ProgressView {
  show(event: CompileEvent): void;
  close(): void;
}

/** Prints warnings and notices, and nothing else. */
export function printMessage(event: CompileEvent): void {
  if (event.kind === "warning") console.error(`warning: ${event.message}`);
  if (event.kind === "notice") console.error(event.message);
}

/** For logs: a line a stage, and one every few seconds within a long one. */
function plainLines(): ProgressView {
  const QUIET_MS = 5000;
  let lastLine = performance.now();
  return {
    show(event: CompileEvent): void {
      const now = performance.now();
      const clock = `[${(now / 1000).toFixed(1).padStart(6)} s]`;
      if (event.kind === "stage") console.error(`${clock} ${event.stage}`);
      else if (event.kind !== "progress") printMessage(event);
      else if (now - lastLine >= QUIET_MS) console.error(`${clock} ${event.stage} ${event.done}/${event.total}`);
      else return;
      lastLine = now;
    },
    close(): void {},
  };
}

function terminalBar(bar: SingleBar): ProgressView {
  let stage = "start";
  bar.start(1, 0, { stage });
  return {
    show(event: CompileEvent): void {
      if ("message" in event) {
        bar.stop();
        printMessage(event);
        bar.start(1, 0, { stage });
      } else {
        stage = event.stage;
        bar.update(event.kind === "progress" ? event.done / Math.max(event.total, 1) : 0, { stage: stage.padEnd(10) });
        // A stage may hold the event loop, so the bar cannot wait for its timer.
        if (event.kind === "stage") bar.render();
      }
    },
    close: (): void => bar.stop(),
  };
}

/** Progress on standard error: a bar on a terminal, and plain lines elsewhere. */
export async function openProgress(): Promise<ProgressView> {
  if (!process.stderr.isTTY || process.env.TERM === "dumb") return plainLines();
  const { SingleBar } = (await import("cli-progress")).default;
  const format = "{stage} [{bar}] {percentage}%  {duration_formatted}";
  return terminalBar(new SingleBar({ format, clearOnComplete: true, linewrap: true, stream: process.stderr }));
}
