import { expect, test } from "vitest";
import { Blocks } from "../../../coordinator/placement/pack/blocks.js";
import { clusterRules } from "../../../coordinator/placement/pack/cluster-rules.js";
import { pack } from "../../../coordinator/placement/pack/pack.js";
import { K4N4 } from "../../../shared/device/built-in.js";
import { LUT, NONE, PINS } from "../../../shared/netlist/atoms/atom.js";
import { atomsOf } from "../../../shared/netlist/atoms/from-design.js";
import { designOf } from "../../../shared/netlist/atoms/to-design.js";
import { LutNetwork } from "../../../shared/netlist/lut-network.js";
import { Random } from "../../../shared/util/random.js";
import { truthTable } from "../../support/circuits.js";
import { andGate, designFromBlif, randomLutBlif } from "../../support/placing.js";

test("a design keeps its function and ports through atoms, and loses its buffers and repeated fanins", () => {
  for (let seed = 0; seed < 60; seed++) {
    const random = new Random(seed);
    const logic = new LutNetwork(6);
    for (let lut = 0; lut < 25; lut++) {
      const fanins = Array.from({ length: random.below(7) }, () => random.below(logic.size));
      logic.outputs.push(logic.addLut(fanins, fanins.length, random.bits(), random.bits()));
    }
    const inputs = [..."abcdef"].map((name, source) => ({ name, source }));
    const outputs = logic.outputs.map((_, sink) => ({ name: `y${sink}`, sink }));
    const { design } = designOf(
      atomsOf({ name: "m", inputs, outputs, registers: [], boxes: [], logic, innerNames: new Map() }),
    );
    expect(design).toMatchObject({ inputs, outputs });
    expect(truthTable(design.logic)).toEqual(truthTable(logic));
    for (let net = 6; net < design.logic.size; net++) {
      const fanins = Array.from({ length: design.logic.faninCounts[net] }, (_, pin) => design.logic.fanin(net, pin));
      expect(new Set(fanins).size).toBe(fanins.length);
      if (fanins.length === 1) expect(design.logic.valueAt(net, 0)).toBe(1);
    }
  }
});

test("fanout lists follow random edits, and the journal undoes and redoes them", async () => {
  const netlist = atomsOf(await designFromBlif(randomLutBlif(1, { luts: 40 })));
  const [start, before] = [netlist.journal.save(), designOf(netlist).design];
  const random = new Random(1);
  for (let edit = 0; edit < 500; edit++) {
    const fanins = Array.from({ length: random.below(5) }, () => random.below(netlist.size));
    const atom = random.below(netlist.size);
    if (netlist.kinds[atom] !== LUT) netlist.addLut(fanins, 0, 0);
    else if (edit % 3 > 0) netlist.setLut(atom, fanins, 0, 0);
    else netlist.remove(atom);
  }
  const connections = [...Array(PINS * netlist.size).keys()].filter((c) => c % PINS < netlist.faninCounts[c >> 3]);
  for (let atom = 0; atom < netlist.size; atom++) {
    const listed = [];
    for (let c = netlist.firstFanouts[atom]; c !== NONE; c = netlist.nextFanouts[c]) listed.push(c);
    expect(listed.sort((a, b) => a - b)).toEqual(connections.filter((c) => netlist.fanins[c] === atom));
    expect(netlist.fanoutCounts[atom]).toBe(listed.length);
  }
  const columns = () =>
    [netlist.kinds, netlist.faninCounts, netlist.fanoutCounts].map((it) => it.slice(0, netlist.size));
  const [end, edited] = [netlist.journal.save(), columns()];
  netlist.journal.restore(start);
  expect(designOf(netlist).design).toEqual(before);
  netlist.journal.restore(end);
  expect(columns()).toEqual(edited);
});

test("cluster rules count elements, inputs and clocks", async () => {
  const gates = [
    andGate([..."abcd"], "x"),
    andGate([..."efgh"], "y"),
    andGate([..."ijkx"], "z"),
    andGate([..."ab"], "w"),
  ];
  const registers = [".latch w p re c1 0", ".latch x q re c1 0", ".latch a r re c2 0", ".latch a s fe c1 0"];
  const ports = ".model m\n.inputs a b c d e f g h i j k c1 c2\n.outputs y z p q r s";
  const netlist = atomsOf(await designFromBlif([ports, ...gates, ...registers, ".end"].join("\n")));
  const rules = clusterRules(netlist, K4N4);
  const ask = (atoms) => {
    const excess = rules.excess(
      [...atoms].map((name) => netlist.names.indexOf(name)),
      atoms.length,
    );
    return [excess, ...Object.values(rules.usage).slice(0, 3)];
  };
  expect(ask("wp")).toEqual([0, 1, 2, 1]);
  expect(ask("xq")).toEqual([0, 2, 4, 1]);
  expect(ask("xyz")).toEqual([1, 3, 11, 0]);
  expect(ask("qr")).toEqual([1, 2, 2, 2]);
  expect(ask("qs")).toEqual([1, 2, 2, 2]);
  expect(ask("xqzwpy")).toEqual([2, 5, 11, 1]);
});

test("packing for area fills clusters even when the clocks come interleaved", async () => {
  const registers = Array.from({ length: 120 }, (_, index) => `.latch a q${index} re c${index % 3} 0`);
  const outputs = registers.map((_, index) => `q${index}`).join(" ");
  const text = [`.model m\n.inputs a c0 c1 c2\n.outputs ${outputs}`, ...registers, ".end"].join("\n");
  const netlist = atomsOf(await designFromBlif(text));
  expect(pack(new Blocks(netlist, K4N4, () => true), clusterRules(netlist, K4N4), K4N4, []).clusterCount).toBe(30);
});
