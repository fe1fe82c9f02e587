/** Maps a partition of LUTs to a logic block. A cascade never leaves the partition, so no boundary can break its rule. */

import { CheckError } from "../../../shared/errors.js";
import { type BlockJob, type BlockNetwork, decodeBlockJob, encodeBlockResult } from "../../../shared/jobs/block-job.js";
import { meets } from "../../../shared/jobs/job.js";
import { Aig } from "../../../shared/logic/aig/aig.js";
import type { Literal, NodeId } from "../../../shared/logic/aig/literal.js";
import { FIRST_VARIABLE, rowsOfTable } from "../../../shared/logic/blocks/block.js";
import { Fitter, withoutCascade } from "../../../shared/logic/blocks/fitter.js";
import { checkEquivalence } from "../../../shared/logic/sat/equivalence.js";
import { recipeFor } from "../../../shared/logic/truth/kernel.js";
import { normaliseLut } from "../../../shared/logic/truth/normalise.js";
import { buildRecipe } from "../../../shared/logic/truth/recipe.js";
import { flipVariable, swapVariables } from "../../../shared/logic/truth/table.js";
import { LutNetwork, MAX_LUT_SIZE } from "../../../shared/netlist/lut-network.js";
import { lutsToAig } from "../../../shared/netlist/to-aig.js";
import { Random } from "../../../shared/util/random.js";
import { BlockCover } from "./cover.js";
import { type Cut, type Demand, Matcher, matchesOf } from "./matches.js";

const PASSES = ["exactPass", "flowPass", "exactPass", "exactPass"] as const;

/** A network in which each LUT is a block, with the pins that some of its fanins must take. */
interface Draft {
  network: LutNetwork;
  demands: Map<number, Demand[]>;
}

/** The network as gates, each LUT decomposed in a random order of its inputs, and the LUTs as cuts. */
function decomposed(network: LutNetwork, random: Random): { aig: Aig; known: Map<NodeId, Cut> } {
  const aig = new Aig(network.inputCount, 4 * network.size);
  const known = new Map<NodeId, Cut>();
  const literals = new Int32Array(network.size).map((_, net) => aig.input(net));
  const [fanins, leaves] = [new Int32Array(MAX_LUT_SIZE), new Int32Array(MAX_LUT_SIZE)];
  for (let net = network.inputCount; net < network.size; net++) {
    const count = network.faninCounts[net];
    const table = network.truths.slice(2 * net, 2 * net + 2);
    for (let pin = 0; pin < count; pin++) {
      const other = random.below(pin + 1);
      fanins[pin] = fanins[other];
      fanins[other] = literals[network.fanin(net, pin)];
      if (other < pin) swapVariables(table, 0, other, pin);
    }
    const literal = buildRecipe(aig, recipeFor(table[0], table[1]), fanins);
    literals[net] = literal;
    const size = normaliseLut(fanins, count, table, leaves);
    const cut = {
      leaves: Array.from(leaves.subarray(0, size)),
      low: table[0] ^ -(literal & 1),
      high: table[1] ^ -(literal & 1),
    };
    if (!known.has(literal >> 1) && cut.leaves.every((leaf) => leaf < literal >> 1)) known.set(literal >> 1, cut);
  }
  aig.outputs = network.outputs.map((net) => literals[net]);
  return { aig, known };
}

function draftOf(aig: Aig, cover: BlockCover): Draft {
  const network = new LutNetwork(aig.inputCount);
  const demands = new Map<number, Demand[]>();
  const nets = new Map<Literal, number>();
  const add = (literal: Literal): number => {
    const node = literal >> 1;
    if (node === 0) return network.addLut([], 0, literal, 0);
    if (!aig.isAnd(node)) return literal & 1 ? network.addLut([node - 1], 1, 0b01, 0) : node - 1;
    const { cut, demands: own } = cover.chosen[node];
    const table = Int32Array.of(cut.low ^ -(literal & 1), cut.high ^ -(literal & 1));
    for (const [pin, leaf] of cut.leaves.entries()) if (cover.phaseOf(leaf)) flipVariable(table, 0, pin);
    const fanins = cut.leaves.map((leaf) => netOf(2 * leaf + cover.phaseOf(leaf)));
    demands.set(network.size, own);
    return network.addLut(fanins, fanins.length, table[0], table[1]);
  };
  const netOf = (literal: Literal): number => {
    if (!nets.has(literal)) nets.set(literal, add(literal));
    return nets.get(literal) as number;
  };
  for (let node = aig.firstAnd; node < aig.size; node++)
    if (cover.fanouts[node] > 0) netOf(2 * node + cover.phaseOf(node));
  network.outputs = aig.outputs.map(netOf);
  return { network, demands };
}

/** A constant is no block, so it cannot drive a cascade. */
function hasRealCascades({ network, demands }: Draft): boolean {
  return [...demands].every(([net, own]) =>
    own.every((it) => !it.isCascade || network.faninCounts[network.fanin(net, it.index)] > 0),
  );
}

function search({ block, lutSize, incumbent, limit, rounds, seed }: BlockJob): Draft {
  const matcher = new Matcher(block, lutSize);
  const random = new Random(seed);
  let best: Draft = { network: incumbent, demands: new Map() };
  for (let round = 0; round < rounds; round++) {
    const { aig, known } = decomposed(best.network, random);
    const matches = matchesOf(aig, matcher, known);
    const cover = new BlockCover(aig, matches, limit);
    for (let node = aig.firstAnd; node < aig.size; node++) {
      const own = matches[node].filter((match) => match.cut === known.get(node));
      matches[node] = [...new Set([...own, ...matches[node]])];
      cover.preferred[node] = matches[node][0];
    }
    cover.select();
    for (const pass of PASSES) {
      cover[pass]();
      const draft = draftOf(aig, cover);
      if (draft.network.lutCount() <= best.network.lutCount() && meets(draft.network, limit) && hasRealCascades(draft))
        best = draft;
    }
  }
  return best;
}

function configured({ block }: BlockJob, { network, demands }: Draft): BlockNetwork {
  const fitter = new Fitter(block);
  const configurations = Array.from({ length: network.size }, (_, net) => {
    if (network.faninCounts[net] === 0) return undefined;
    const ties = [...(withoutCascade(block).ties ?? [])];
    for (const { pin, index } of demands.get(net) ?? []) ties[pin] = FIRST_VARIABLE + index;
    const fit = fitter.fit(
      rowsOfTable(network.faninCounts[net], network.truths[2 * net], network.truths[2 * net + 1]),
      { ties },
    );
    if (typeof fit === "string")
      throw new CheckError(`${block.name} has no configuration for a cone that was mapped to it`);
    return { ties: fit.ties, settings: fit.settings };
  });
  return { network, configurations };
}

/** The result is proved equal to the job. Without a proof, each LUT of the job becomes one block. */
export function runBlockJob(bytes: Uint8Array): Uint8Array {
  const job = decodeBlockJob(bytes);
  const draft = search(job);
  const { verdict } = checkEquivalence(lutsToAig(job.incumbent), draft.network);
  if (verdict === "different") throw new CheckError("mapping to blocks changed a function");
  return encodeBlockResult(
    configured(job, verdict === "equal" ? draft : { network: job.incumbent, demands: new Map() }),
  );
}
