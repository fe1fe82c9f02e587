/** The AIG passes and the resubstitution of LUTs, which run in WebAssembly. The `assembly/` folders say what each does. */
import { type Address, GrowingKernel } from "../../shared/util/wasm.js";

interface Exports {
  reset(): void;
  startDraft(fanins: Address, outputs: Address, arrivals: Address, deadlines: Address): Address;
  balance(draft: Address): void;
  rewrite(draft: Address, zeroGain: boolean): void;
  refactor(draft: Address, zeroGain: boolean): void;
  resubstitute(draft: Address, maxLeaves: number): void;
  balanceSops(draft: Address, maxLeaves: number): void;
  refute(draft: Address): number;
  extract(draft: Address): Address;
  openLuts(inputCount: number, ...columns: Address[]): Address;
  resubstituteLuts(luts: Address, wanted: Address, patterns: Address, words: number, ...settings: number[]): void;
}

export type WorkerKernel = GrowingKernel<Exports>;

/** Stores the input literals of a solver's model, and returns the number of the pattern that took them. */
export type ModelStore = (model: Int32Array) => number;

/** A memory never shrinks, so one that an outsize job has swollen is given up. */
const MAX_KEPT_BYTES = 256 * 2 ** 20;

let kernel: WorkerKernel | undefined;
let store: ModelStore | undefined;

/** The thread's kernel, with all that its last user allocated taken back. */
export function openKernel(models?: ModelStore): WorkerKernel {
  store = models;
  if (kernel && kernel.buffer.byteLength <= MAX_KEPT_BYTES) {
    kernel.calls.reset();
    return kernel;
  }
  const storeModel = (model: Address, length: number): number => store?.(fresh.view(model).subarray(0, length)) ?? 0;
  const fresh: WorkerKernel = new GrowingKernel<Exports>("worker/synthesis", { guide: { storeModel } });
  kernel = fresh;
  return fresh;
}
