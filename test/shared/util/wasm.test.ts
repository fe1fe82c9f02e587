import { expect, test } from "vitest";
import { ParlutError } from "../../../shared/errors.js";
import { GrowingKernel } from "../../../shared/util/wasm.js";

test("a view of a kernel's memory outlives its growth, and a refusal to grow", () => {
  const kernel = new GrowingKernel("shared/logic/sat");
  const view = kernel.view(kernel.put([1, 2, 3]));
  const bytes = kernel.buffer.byteLength;
  kernel.calls.ints(1 << 20);
  expect(kernel.buffer.byteLength).toBeGreaterThan(bytes);

  const tooMuch = () => kernel.calls.ints(2 ** 30);
  expect(tooMuch).toThrow(ParlutError);
  expect(tooMuch).toThrow(/out of memory.*--partition-size/);
  expect([...view]).toEqual([1, 2, 3]);
});
