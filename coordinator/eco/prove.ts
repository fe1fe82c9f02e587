/**
 * Proves a patched netlist equal to the new design, in a graph of its own and trusting nothing that the search found.
 * It rests on one fact from the earlier build: the old netlist's outputs equal the old design's. An output whose LUTs
 * are all as they were is therefore compared as the old design's gates, which mostly hash to the new design's.
 */

import { CheckError } from "../../shared/errors.js";
import type { Aig } from "../../shared/logic/aig/aig.js";
import { translate } from "../../shared/logic/aig/literal.js";
import { CIRCUIT_CONFLICTS, Prover } from "../../shared/logic/sat/prover.js";
import { Sweeper } from "../../shared/logic/sat/sweeper.js";
import { Patterns } from "../../shared/logic/simulation/patterns.js";
import type { LutNetwork } from "../../shared/netlist/lut-network.js";
import { buildLut } from "../../shared/netlist/to-aig.js";
import { gateOf, sameTable } from "../check/facts.js";
import { addOldLogic } from "./align.js";
import type { Patch } from "./patch.js";

const OUTPUT_CONFLICTS = 500_000;
const SWEEP_CONFLICTS = 200;
const PATTERN_WORDS = 16;

/** By old net: whether its place in the patched netlist is the same function of the same sources, LUT for LUT. */
function intactNets(old: LutNetwork, { network, netOf, alignment }: Patch): Uint8Array {
  const intact = new Uint8Array(old.size);
  for (let net = 0; net < old.size; net++) {
    const place = netOf[net];
    if (!old.isLut(net)) intact[net] = Number(place >= 0 && place === alignment.sources[net]);
    else if (network.isLut(place)) {
      const [before, after] = [gateOf(old, net), gateOf(network, place)];
      const samePins = before.fanins.every((fanin, pin) => intact[fanin] && netOf[fanin] === after.fanins[pin]);
      intact[net] = Number(samePins && sameTable(before, after));
    }
  }
  return intact;
}

export function provePatch(old: LutNetwork, source: Aig, design: Aig, patch: Patch): void {
  const { network, netOf, twins, alignment } = patch;
  const patterns = new Patterns(design.inputCount, PATTERN_WORDS);
  const sweeper = new Sweeper(design.inputCount, {
    patterns,
    maxConflicts: SWEEP_CONFLICTS,
    expectedAnds: 3 * design.andCount + 64,
  });
  const { aig, guide } = sweeper;
  const had = addOldLogic(sweeper, source, alignment);
  const copies = sweeper.add(design);

  const intact = intactNets(old, patch);
  const literals = new Int32Array(network.size).map((_, net) => (network.isLut(net) ? -1 : aig.input(net)));
  for (const [sink, net] of old.outputs.entries()) if (intact[net] && old.isLut(net)) literals[netOf[net]] = had[sink];
  const isNeeded = new Uint8Array(network.size);
  for (const net of network.outputs) isNeeded[net] = 1;
  for (let net = network.size - 1; net >= network.inputCount; net--) {
    if (isNeeded[net] && literals[net] < 0) for (const fanin of gateOf(network, net).fanins) isNeeded[fanin] = 1;
  }
  const prover = new Prover(guide, OUTPUT_CONFLICTS);
  for (let net = network.inputCount; net < network.size; net++) {
    if (!isNeeded[net] || literals[net] >= 0) continue;
    const built = buildLut(aig, network, net, literals);
    if (twins[net] < 0) {
      literals[net] = sweeper.reduce(built);
      continue;
    }
    const twin = translate(copies, twins[net]);
    let verdict = twin === built ? "unsatisfiable" : guide.distinguish(built, twin, CIRCUIT_CONFLICTS);
    if (verdict === "unknown") verdict = prover.settleInner(built, twin);
    literals[net] = verdict === "unsatisfiable" ? twin : built;
  }
  const result = prover.compare(
    design.outputs.map((literal) => translate(copies, literal)),
    network.outputs.map((net, sink) => {
      const driver = old.outputs[alignment.sinks[sink]];
      return intact[driver] && netOf[driver] === net ? had[alignment.sinks[sink]] : literals[net];
    }),
  );
  if (result.verdict === "equal") return;
  const fault = result.verdict === "different" ? "differs from the design" : "could not be proved; compile afresh";
  throw new CheckError(`the patched netlist ${fault} (at ${alignment.labels[result.output]})`);
}
