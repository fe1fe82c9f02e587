import { expect, test } from "vitest";
import { LinkTiming } from "../../../coordinator/placement/link-timing.js";
import { Blocks } from "../../../coordinator/placement/pack/blocks.js";
import { K6N10 } from "../../../shared/device/built-in.js";
import { LUT, PINS } from "../../../shared/netlist/atoms/atom.js";
import { atomsOf } from "../../../shared/netlist/atoms/from-design.js";
import { longestPathAnalyser } from "../../../shared/timing/analyser.js";
import { placedDelays } from "../../../shared/timing/delays.js";
import { placedTiming, timed } from "../../../shared/timing/timed.js";
import { Random } from "../../../shared/util/random.js";
import { andGate, designFromBlif, placeBlif, randomLutBlif } from "../../support/placing.js";

test("a connection's slack is exactly the delay that it can gain before the period grows", async () => {
  const netlist = atomsOf(await designFromBlif(randomLutBlif(1, { luts: 60 })));
  const random = new Random(1);
  const delays = Float32Array.from({ length: PINS * netlist.size }, () => random.below(500));
  const analyser = longestPathAnalyser(netlist, K6N10);
  const { period, slacks } = structuredClone(analyser.analyse(delays));
  const connections = [...delays.keys()].filter((c) => c % PINS < netlist.faninCounts[c >> 3]);
  expect(connections.length).toBeGreaterThan(100);
  for (const connection of connections) {
    expect(slacks[connection]).toBeGreaterThanOrEqual(0);
    expect(analyser.analyse(delays.with(connection, delays[connection] + slacks[connection] + 1)).period).toBe(
      period + 1,
    );
  }
});

test("a chain of 30,000 LUTs is timed without recursion", async () => {
  const chain = Array.from({ length: 30_000 }, (_, at) => andGate([`n${at}`, "e"], `n${at + 1}`));
  const netlist = atomsOf(await designFromBlif(`.model m\n.inputs n0 e\n.outputs n30000\n${chain.join("\n")}\n.end\n`));
  const { period } = longestPathAnalyser(netlist, K6N10).analyse(new Float32Array(PINS * netlist.size));
  expect(period).toBe(42 + 30_000 * 286 + 14);
});

test("a link's flow is its share of the critical paths", async () => {
  // Two equal paths from a share their first and last links. The one from b is short.
  const gates = [".names a s\n0 1", ".names s l\n0 1", ".names s r\n0 1", andGate(["l", "r", "b"], "y")];
  const netlist = atomsOf(await designFromBlif(`.model m\n.inputs a b\n.outputs y\n${gates.join("\n")}\n.end\n`));
  const blocks = new Blocks(netlist, K6N10, () => true);
  const timing = new LinkTiming(blocks, K6N10, longestPathAnalyser);
  timing.learn(timing.analyse(), 10, 0.1);
  const label = (c) => netlist.names[netlist.fanins[c]] + (netlist.kinds[c >> 3] === LUT ? netlist.names[c >> 3] : "");
  const flows = Object.fromEntries([...blocks.linkConnections].map((c, link) => [label(c), timing.flows[link]]));
  expect(flows).toEqual({ as: 1, sl: 0.5, sr: 0.5, ly: 0.5, ry: 0.5, by: 0, y: 1 });
});

test("timing that follows edits, moves and undoing is that of a fresh analysis", async () => {
  const { circuit } = (await placeBlif(randomLutBlif(3, { luts: 300 }))).derived;
  const { netlist } = circuit;
  const model = placedTiming(K6N10, longestPathAnalyser);
  const random = new Random(4);
  const saves = [circuit.save()];
  for (let edit = 0; edit < 300; edit++) {
    const atom = random.below(netlist.size);
    if (edit % 25 === 24) circuit.restore(saves[random.below(saves.length)]);
    else if (!netlist.isLogic(atom)) saves.push(circuit.save());
    else if (edit % 2 > 0) circuit.placement.place(atom, 1 + random.below(5), 1 + random.below(5));
    else circuit.replace(atom, circuit.copy(atom, atom), circuit.fanoutsOf(atom).slice(0, 1));
    const followed = timed(circuit, model);
    const fresh = longestPathAnalyser(netlist, K6N10).analyse(placedDelays(netlist, K6N10, circuit.placement));
    const connections = [...Array(PINS * netlist.size).keys()].filter((at) => at % PINS < netlist.faninCounts[at >> 3]);
    const figures = ({ period, slacks }) => [period, ...connections.map((at) => slacks[at])];
    expect(figures(followed)).toEqual(figures(fresh));
  }
});
