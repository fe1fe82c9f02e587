import { expect, test } from "vitest";
import { Aig } from "../../../shared/logic/aig/aig.js";
import { mapToLuts } from "../../../shared/logic/mapping/map.js";
import { LutNetwork } from "../../../shared/netlist/lut-network.js";
import { matchInWindows } from "../../../shared/netlist/match-windows.js";
import { recoverNames } from "../../../shared/netlist/recover-names.js";
import { lutsToAig } from "../../../shared/netlist/to-aig.js";
import { randomAig, truthTable } from "../../support/circuits.js";

const namingAll = (logic) => ({
  logic,
  innerNames: new Map(Array.from({ length: 2 * logic.size }, (_, literal) => [literal, String(literal)])),
});

const MATCHERS = {
  windows: (aig, mapped) =>
    [...matchInWindows(aig, mapped).entries()].filter(([net, is]) => mapped.isLut(net) && is >= 0),
  sweeping: (aig, mapped) => [...recoverNames(namingAll(aig), mapped)].map(([net, name]) => [net, Number(name)]),
};

test.each(Object.entries(MATCHERS))(
  "%s finds many nets in rebuilt logic, and each has its LUT's function",
  (_, match) => {
    let [found, luts] = [0, 0];
    for (let seed = 0; seed < 25; seed++) {
      const aig = randomAig(seed, 8, 120, 8);
      const mapped = mapToLuts(lutsToAig(mapToLuts(aig, { lutSize: 5 })), { lutSize: 3 + (seed % 4) });
      const matches = match(aig, mapped);
      [found, luts] = [found + matches.length, luts + mapped.lutCount()];
      mapped.outputs = matches.map(([net]) => net);
      aig.outputs = matches.map(([, literal]) => literal);
      expect(truthTable(mapped)).toEqual(truthTable(aig));
    }
    expect(found).toBeGreaterThan(luts / 3);
  },
);

test.each(Object.entries(MATCHERS))("%s does not take two rare functions for one", (_, match) => {
  const aig = new Aig(31);
  const mapped = new LutNetwork(31);
  let [literal, net] = [aig.input(0), 0];
  for (let input = 1; input < 31; input++) {
    literal = aig.and(literal, aig.input(input));
    net = mapped.addLut([net, input], 2, input === 30 ? 0b0010 : 0b1000, 0);
  }
  aig.addOutput(literal);
  const matches = new Map(match(aig, mapped));
  expect([matches.has(31), matches.has(net)]).toEqual([true, false]);
});
