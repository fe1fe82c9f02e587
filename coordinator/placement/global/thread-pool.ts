import { Worker } from "node:worker_threads";
import { builtFile } from "../../../shared/util/built-file.js";
import { FORCE_TASKS, forceTasks, type Scene } from "./forces.js";

/** The cells of the board that the threads share: how many of this step's tasks are taken, done, and failed. */
const TAKEN = 0;
const DONE = 1;
const FAILED = 2;

export interface HelperSetup {
  scene: Scene;
  board: Int32Array;
}

function runFreeTasks(board: Int32Array, tasks: (() => void)[]): void {
  for (let task = Atomics.load(board, TAKEN); task < FORCE_TASKS; task = Atomics.load(board, TAKEN)) {
    if (Atomics.compareExchange(board, TAKEN, task, task + 1) !== task) continue;
    try {
      tasks[task]();
    } catch (error) {
      Atomics.add(board, FAILED, 1);
      throw error;
    } finally {
      Atomics.add(board, DONE, 1);
      Atomics.notify(board, DONE);
    }
  }
}

/** A helper thread's whole life. */
export function help({ scene, board }: HelperSetup): never {
  const tasks = forceTasks(scene);
  for (;;) {
    Atomics.wait(board, TAKEN, FORCE_TASKS);
    runFreeTasks(board, tasks);
  }
}

/** The calling thread and its helpers. Whichever is free takes the next task, so none waits for a helper to start. */
export class ThreadPool {
  private readonly board: Int32Array = new Int32Array(new SharedArrayBuffer(3 * 4));
  private readonly helpers: Worker[] = [];
  private tasks: (() => void)[] = [];

  constructor(private readonly threads: number) {
    this.board[TAKEN] = FORCE_TASKS;
  }

  assemble(scene: Scene): void {
    this.tasks = forceTasks(scene);
    const workerData: HelperSetup = { scene, board: this.board };
    while (this.helpers.length < Math.min(this.threads - 1, FORCE_TASKS)) {
      const helper = new Worker(builtFile("coordinator/placement/global/helper.js"), { workerData, execArgv: [] });
      // One that cannot start takes no task, and one that fails in a task says so on the board.
      this.helpers.push(helper.on("error", (): void => {}));
    }
  }

  /** Sets the helpers to work on the scene as it stands. It must not change until `finishStep` returns. */
  startStep(): void {
    Atomics.store(this.board, DONE, 0);
    Atomics.store(this.board, TAKEN, 0);
    Atomics.notify(this.board, TAKEN);
  }

  finishStep(): void {
    const { board } = this;
    runFreeTasks(board, this.tasks);
    for (let done = Atomics.load(board, DONE); done < FORCE_TASKS; done = Atomics.load(board, DONE)) {
      Atomics.wait(board, DONE, done);
    }
    if (Atomics.load(board, FAILED) > 0) throw new Error("a thread of the global placer failed");
  }

  async dismiss(): Promise<void> {
    await Promise.all(this.helpers.map((helper) => helper.terminate()));
  }
}
