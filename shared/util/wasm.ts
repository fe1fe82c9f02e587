import { readFileSync } from "node:fs";
import { ParlutError } from "../errors.js";
import { builtFile } from "./built-file.js";

interface Memory {
  buffer: ArrayBuffer;
}

// Node has WebAssembly, but TypeScript declares it only together with the DOM.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (limits: { initial: number }) => Memory;
  Instance: new (module: object, imports: object) => { exports: unknown };
};

/** A place in a kernel's memory. Those past 2 GB cross as negative numbers. */
export type Address = number;

const PAGE_BYTES = 65536;
/** What 32-bit addresses reach. */
export const MAX_WASM_BYTES: number = 2 ** 32;

const modules = new Map<string, object>();

/** Starts the kernel that was built from `FOLDER/assembly`. */
function instantiate<Exports>(folder: string, imports: object): Exports {
  const module = modules.get(folder) ?? new WebAssembly.Module(readFileSync(builtFile(`${folder}/kernel.wasm`)));
  modules.set(folder, module);
  return new WebAssembly.Instance(module, imports).exports as Exports;
}

/** Starts a kernel on a new memory that is never grown: that would detach its buffer, which slows all typed arrays. */
export function startKernel<Exports>(folder: string, bytes: number): { exports: Exports; buffer: ArrayBuffer } {
  const memory = new WebAssembly.Memory({ initial: Math.max(Math.ceil(bytes / PAGE_BYTES), 1) });
  return { exports: instantiate<Exports>(folder, { env: { memory } }), buffer: memory.buffer };
}

function outOfMemory(): never {
  throw new ParlutError(
    "out of memory: one piece of logic may take 4 GB at most; a smaller --partition-size needs less",
  );
}

type Allocating<Exports> = Exports & { memory: Memory; ints(length: number): Address };

/**
 * A kernel that allocates for itself, started when it is first called. Its memory is declared shared, though no other
 * thread sees it, because only such a memory grows without detaching: views of it stay good.
 */
export class GrowingKernel<Exports> {
  private started?: Allocating<Exports>;

  constructor(
    private readonly folder: string,
    private readonly imports: object = {},
  ) {}

  get calls(): Allocating<Exports> {
    this.started ??= instantiate<Allocating<Exports>>(this.folder, { ...this.imports, arena: { outOfMemory } });
    return this.started;
  }

  get buffer(): ArrayBuffer {
    return this.calls.memory.buffer;
  }

  /** One of the kernel's arrays of integers. */
  view(array: Address): Int32Array {
    const { buffer } = this;
    const start = array >>> 0;
    return new Int32Array(buffer, start, new DataView(buffer).getInt32(start - 4, true));
  }

  /** Copies integers to a new array of the kernel's. */
  put(values: ArrayLike<number>): Address {
    const array = this.calls.ints(values.length);
    this.view(array).set(values);
    return array;
  }
}
