import { Aig, type GateMaker } from "../logic/aig/aig.js";
import type { Literal } from "../logic/aig/literal.js";
import { recipeFor } from "../logic/truth/kernel.js";
import { buildRecipe } from "../logic/truth/recipe.js";
import { type LutNetwork, MAX_LUT_SIZE, type NetId } from "./lut-network.js";

const leaves = new Int32Array(MAX_LUT_SIZE);

/** Builds one LUT in `aig`, given each net's literal there. */
export function buildLut(aig: GateMaker, network: LutNetwork, net: NetId, literals: Int32Array): Literal {
  for (let pin = 0; pin < network.faninCounts[net]; pin++) leaves[pin] = literals[network.fanin(net, pin)];
  return buildRecipe(aig, recipeFor(network.truths[2 * net], network.truths[2 * net + 1]), leaves);
}

/** Builds every LUT in `aig`, on `inputs` or else on its first inputs. Returns each net's literal. */
export function buildLuts(aig: GateMaker, network: LutNetwork, inputs?: ArrayLike<Literal>): Int32Array {
  const literals = new Int32Array(network.size);
  for (let net = 0; net < network.inputCount; net++) literals[net] = inputs ? inputs[net] : 2 * net + 2;
  for (let net = network.inputCount; net < network.size; net++) literals[net] = buildLut(aig, network, net, literals);
  return literals;
}

export function lutsToAig(network: LutNetwork): Aig {
  const aig = new Aig(network.inputCount, 6 * (network.size - network.inputCount) + 16);
  const literals = buildLuts(aig, network);
  aig.outputs = network.outputs.map((net) => literals[net]);
  return aig;
}
