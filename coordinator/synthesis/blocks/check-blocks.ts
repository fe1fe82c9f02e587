/**
 * Checks a network of blocks, sharing nothing with the mapper or the solver. Invariants:
 *
 * 1. Each block's configuration, simulated on every row, gives its LUT's table.
 * 2. A cascade pin is tied to a constant or driven by another block.
 * 3. No block drives two cascade pins.
 */

import type { BlockNetwork } from "../../../shared/jobs/block-job.js";
import { type Block, computes, FIRST_VARIABLE, rowsOfTable } from "../../../shared/logic/blocks/block.js";
import { demand } from "../../check/facts.js";

/** Returns how many cascade pins are in use. */
export function checkBlocks(block: Block, { network, configurations }: BlockNetwork): number {
  const drivers = new Set<number>();
  for (let net = network.inputCount; net < network.size; net++) {
    const [count, configuration] = [network.faninCounts[net], configurations[net]];
    if (count === 0) continue;
    const isWhole =
      configuration?.ties.length === block.pins.length &&
      configuration.ties.every((tie) => tie >= 0 && tie < FIRST_VARIABLE + count);
    const rows = rowsOfTable(count, network.truths[2 * net], network.truths[2 * net + 1]);
    demand(isWhole && computes(block, configuration, rows), "a block's configuration does not compute its cone");
    for (const pin of block.cascade) {
      if (configuration.ties[pin] < FIRST_VARIABLE) continue;
      const driver = network.fanin(net, configuration.ties[pin] - FIRST_VARIABLE);
      demand(network.faninCounts[driver] > 0, "a cascade pin is driven by something that is no block");
      demand(!drivers.has(driver), "a block drives two cascade pins");
      drivers.add(driver);
    }
  }
  return drivers.size;
}
