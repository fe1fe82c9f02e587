import fc from "fast-check";
import { expect, test } from "vitest";
import { checkAgainstDesign } from "../../../../coordinator/synthesis/merge/compare.js";
import { merge } from "../../../../coordinator/synthesis/merge/merge.js";
import { CycleError, stitch } from "../../../../coordinator/synthesis/merge/stitch.js";
import { StructureCutter } from "../../../../coordinator/synthesis/partition/structure.js";
import { CheckError } from "../../../../shared/errors.js";
import { mapToLuts } from "../../../../shared/logic/mapping/map.js";
import { checkEquivalence } from "../../../../shared/logic/sat/equivalence.js";
import { LutNetwork } from "../../../../shared/netlist/lut-network.js";
import { multiplier, truthTable } from "../../../support/circuits.js";
import { randomSplit } from "../../../support/splits.js";

const AND = 0b1000;

/** A part with one LUT, the AND of two of its inputs. */
function andOf(inputCount, pins) {
  const logic = new LutNetwork(inputCount);
  logic.outputs = [logic.addLut(pins, 2, AND, 0)];
  return logic;
}

test("splitting, mapping each part's own gates afresh, and merging keeps the function", () => {
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const { aig, cover, members, split } = randomSplit(seed);
      const cutter = new StructureCutter(aig, cover);
      const structures = split.parts.map((part, at) => cutter.cut(part, members[at]));
      for (const [at, part] of split.parts.entries()) {
        expect(checkEquivalence(structures[at], part.logic).verdict).toBe("equal");
      }
      const { network } = merge(
        split,
        structures.map((structure) => mapToLuts(structure, { lutSize: 6 })),
      );
      expect(truthTable(network)).toEqual(truthTable(aig));
    }),
    { seed: 1, numRuns: 60 },
  );
});

test("a wrong LUT in the first cover is caught as its gates are cut out", () => {
  const { aig, cover, members, split } = randomSplit(3, 1);
  const net = cover.network.outputs.find((output) => cover.network.faninCounts[output] > 1);
  cover.network.truths.set([~cover.network.truths[2 * net], ~cover.network.truths[2 * net + 1]], 2 * net);
  expect(() => new StructureCutter(aig, cover).cut(split.parts[0], members[0])).toThrow(CheckError);
});

test("a LUT that two parts both made is shared", () => {
  const parts = [2, 3].map((signal) => ({
    inputs: [0, 1],
    outputs: [signal],
    logic: andOf(2, signal === 2 ? [0, 1] : [1, 0]),
  }));
  const { network } = merge({ inputCount: 2, signalCount: 4, outputs: [2, 3], parts }, []);
  expect([network.lutCount(), network.outputs]).toEqual([1, [2, 2]]);
});

test("parts that feed each other in a loop are caught, and the one that closed it keeps its old logic", () => {
  const parts = [
    { inputs: [0, 1, 3], outputs: [2], logic: andOf(3, [0, 1]) },
    { inputs: [0, 2], outputs: [3], logic: andOf(2, [0, 1]) },
  ];
  const split = { inputCount: 2, signalCount: 4, outputs: [2, 3], parts };
  const looping = andOf(3, [0, 2]);
  expect(() => stitch({ ...split, parts: [{ ...parts[0], logic: looping }, parts[1]] })).toThrow(CycleError);
  expect(truthTable(merge(split, [looping]).network)).toEqual(["00", "00", "00", "11"]);
});

test("simulating the whole design catches a LUT with one wrong row", () => {
  const aig = multiplier(6);
  const network = mapToLuts(aig, { lutSize: 6 });
  checkAgainstDesign(aig, network);
  network.truths[2 * network.outputs[1]] ^= 1;
  expect(() => checkAgainstDesign(aig, network)).toThrow(/differs from the design at logic output 1/);
});
