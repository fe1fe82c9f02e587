import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { checkPlacement } from "../../../coordinator/check/check-placement.js";
import { implement } from "../../../coordinator/implement.js";
import { Monitor } from "../../../coordinator/monitor.js";
import { CrossbarRules } from "../../../coordinator/placement/pack/cluster-rules.js";
import { resolveArch } from "../../../coordinator/targets/resolve.js";
import { CheckError } from "../../../shared/errors.js";
import { readMappedDesign } from "../../../shared/formats/read.js";
import { compileVerilog, FILTER } from "../../support/hard-blocks.js";

test("the placement check refuses a broken chain, and a hard block off its site, torn apart or on another", async () => {
  const mapped = await compileVerilog(readFileSync(FILTER, "utf8"), ["--stop-after", "map"]);
  const arch = await resolveArch("k6frac");
  const design = await readMappedDesign(mapped.netlist, { warn() {} });
  const { derived } = await implement(design, { arch, seed: 1, effort: "fast", physical: [] }, new Monitor());
  const { netlist, placement } = derived.circuit;
  const rules = new CrossbarRules(netlist, arch);
  const moved = (atoms, x, y) => () => {
    const copy = placement.clone();
    for (const atom of atoms) copy.place(atom, x, y);
    checkPlacement(netlist, copy, arch, (members) => rules.pairsIn(members));
  };
  const at = ([atom]) => [placement.xs[atom], placement.ys[atom]];
  const { hardBlocks, adderChains } = netlist.boundary;
  const [ram, other] = hardBlocks
    .filter(({ tile }) => arch.hardTiles[tile].name === "memory")
    .map(({ atoms }) => atoms);
  const chain = adderChains.find(({ length }) => length > 20);
  const last = [...chain.at(-1).inputs, ...chain.at(-1).outputs];

  expect(moved([], 0, 0)).not.toThrow();
  expect(moved(last, ...at(chain[0].inputs))).toThrow(/carry chain is broken/);
  expect(moved(ram, at(ram)[0], at(ram)[1] + 1)).toThrow(CheckError);
  expect(moved(ram.slice(1), ...at(other))).toThrow(CheckError);
  expect(moved(ram, ...at(other))).toThrow(CheckError);
});
