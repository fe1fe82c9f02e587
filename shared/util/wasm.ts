import { readFileSync } from "node:fs";
import { builtFile } from "./built-file.js";

// Node has WebAssembly, but TypeScript declares it only together with the DOM.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (limits: { initial: number }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: unknown };
};

const PAGE_BYTES = 65536;
/** What 32-bit addresses reach. */
export const MAX_WASM_BYTES: number = 2 ** 32;

const modules = new Map<string, object>();

/**
 * Starts the kernel that was built from `shared/FOLDER/assembly`, on a new memory. A memory is never grown: that
 * detaches its buffer, which slows all typed arrays in V8 for good.
 */
export function startKernel<Exports>(folder: string, bytes: number): { exports: Exports; buffer: ArrayBuffer } {
  const module = modules.get(folder) ?? new WebAssembly.Module(readFileSync(builtFile(`shared/${folder}/kernel.wasm`)));
  modules.set(folder, module);
  const memory = new WebAssembly.Memory({ initial: Math.max(Math.ceil(bytes / PAGE_BYTES), 1) });
  return { exports: new WebAssembly.Instance(module, { env: { memory } }).exports as Exports, buffer: memory.buffer };
}
