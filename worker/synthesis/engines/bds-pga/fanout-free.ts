import { storedSize } from "../../../../shared/logic/bdd/stored.js";
import type { LocalNetwork } from "../common/local-network.js";

/** The most BDD nodes in a supernode. */
const MAX_NODES = 200;

/** Collapses each node that has one sink into it, within `width` leaves, until none is left. Nothing is duplicated. */
export function collapseFanoutFree(network: LocalNetwork, width: number): void {
  network.repeat(
    (inner) =>
      network.fanout(inner.roots[0]) === 1 &&
      network.eliminate(inner, width, (_, [merged]) => storedSize(merged.bdd) <= MAX_NODES),
  );
}
