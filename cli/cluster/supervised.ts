import { type ChildProcess, spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { ParlutError } from "../../shared/errors.js";

export interface Program {
  /** What to call it in messages. */
  title: string;
  command: string;
  words: string[];
  env: NodeJS.ProcessEnv;
  /** A line of its output that shows it is serving. */
  ready: RegExp;
  /** Whether to pass its output on. */
  echo?: boolean;
}

const RESTART_MS = 1000;

/** Enough of a program's output to show why it stopped. */
const LINES_KEPT = 5;

/** A child process that, once it has started properly, is started again whenever it stops. */
export class Supervised {
  /** Rejects if the program stops before it is first ready. */
  readonly ready: Promise<void>;
  private child?: ChildProcess;
  private ended: Promise<void> = Promise.resolve();
  private restart?: NodeJS.Timeout;
  private served: boolean = false;
  private stopping: boolean = false;

  constructor(private readonly program: Program) {
    this.ready = new Promise((resolve, reject) => this.start(resolve, reject));
  }

  /** Sends SIGTERM, and waits for the end. */
  stop(): Promise<void> {
    this.stopping = true;
    clearTimeout(this.restart);
    this.child?.kill();
    return this.ended;
  }

  private start(onReady: () => void, onFailure: (error: Error) => void): void {
    const { title, command, words, env, ready, echo } = this.program;
    // A process group of its own keeps Ctrl-C from stopping the servers before the workers have drained.
    const child = spawn(command, words, { env, detached: true, stdio: ["ignore", "pipe", "pipe"] });
    this.child = child;
    const lines: string[] = [];
    const read = (line: string): void => {
      if (echo) console.error(line);
      if (lines.push(line) > LINES_KEPT) lines.shift();
      if (!ready.test(line)) return;
      this.served = true;
      onReady();
    };
    for (const input of [child.stdout, child.stderr]) createInterface({ input }).on("line", read);
    child.on("error", (error: NodeJS.ErrnoException) => {
      lines.push(
        error.code === "ENOENT" ? `It is not installed. On Debian: apt-get install ${command}` : error.message,
      );
    });
    this.ended = new Promise((resolve) => {
      child.on("close", (status, signal) => {
        resolve();
        if (!this.served) onFailure(new ParlutError([`Could not start ${title}.`, ...lines].join("\n")));
        else if (!this.stopping) {
          console.error(`warning: ${title} stopped (${signal ?? `status ${status}`}); starting it again`);
          this.restart = setTimeout(() => this.start(onReady, onFailure), RESTART_MS);
        }
      });
    });
  }
}
