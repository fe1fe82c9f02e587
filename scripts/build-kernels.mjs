// Compiles each FOLDER/assembly/kernel.ts, with the AssemblyScript that it imports, to dist/FOLDER/kernel.wasm.
import { existsSync, readdirSync, statSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** `--debug` only keeps the functions' names, for profiles and stack traces. */
const COMMON = ["-O3", "--debug", "--enable", "simd", "--runtime", "stub", "--noAssert"];
/** For `startKernel`. */
const FIXED = [...COMMON, "--importMemory"];
/** For `GrowingKernel`. */
const GROWING = [
  ...COMMON,
  ...["--enable", "threads", "--sharedMemory", "--maximumMemory", "65535"],
  ...["--use", "__alloc=shared/util/assembly/arena/allocate", "--use", "abort="],
];

/** @type {Record<string, string[]>} */
const KERNELS = {
  "shared/logic/simulation": FIXED,
  "shared/logic/mapping": FIXED,
  "shared/logic/sat": GROWING,
  "shared/logic/truth": GROWING,
  "worker/synthesis": GROWING,
};

/** The working folder must be the package's root. */
export async function buildKernels() {
  const sources = ["shared", "worker"].flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: "utf8" }).map((file) => `${folder}/${file}`),
  );
  const inputs = [...sources.filter((file) => file.includes("assembly")), fileURLToPath(import.meta.url)];
  const changed = Math.max(...inputs.map((file) => statSync(file).mtimeMs));
  for (const [folder, flags] of Object.entries(KERNELS)) {
    const wasm = `dist/${folder}/kernel.wasm`;
    if (existsSync(wasm) && statSync(wasm).mtimeMs > changed) continue;
    // Loading the compiler takes a second, which a build with nothing to do should not pay.
    const { main } = await import("assemblyscript/asc");
    const { error } = await main([`${folder}/assembly/kernel.ts`, "--outFile", wasm, ...flags], {
      stderr: process.stderr,
    });
    if (error) process.exit(1);
  }
}
