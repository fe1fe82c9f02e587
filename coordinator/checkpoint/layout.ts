import { type AtomId, CELL_OUTPUT, NONE } from "../../shared/netlist/atoms/atom.js";
import type { AtomNetlist } from "../../shared/netlist/atoms/atom-netlist.js";
import type { WrittenAtoms } from "../../shared/netlist/atoms/to-design.js";
import { blifSpelling, designNames } from "../../shared/netlist/names.js";
import { IntVector } from "../../shared/util/int-vector.js";
import type { Circuit } from "../physical/circuit.js";
import { type Layout, NO_SIGNAL } from "./checkpoint.js";

/** The output pads and the inputs of cells, under the names that a layout gives them. */
export function namedOutputPads({ boundary, names }: AtomNetlist): [name: string, pad: AtomId][] {
  const named = (prefix: string, pads: AtomId[]): [string, AtomId][] =>
    pads.map((pad) => [prefix + blifSpelling(names[pad] as string), pad]);
  return [
    ...named("out:", boundary.outputs),
    ...named("box:", [...new Set(boundary.cells.flatMap((cell) => cell.inputs))]),
  ];
}

export function layoutOf(circuit: Circuit, written: WrittenAtoms): Layout {
  const { netlist, placement } = circuit;
  const { nets } = designNames(written.design);
  const { signalOfNet } = circuit.derivation(written);
  const names: string[] = [];
  const [signals, sites, pinStarts, pins] = Array.from({ length: 4 }, () => new IntVector());
  const add = (name: string, atom: AtomId, signal: number): void => {
    names.push(name);
    signals.push(signal);
    sites.push(placement.xs[atom]);
    sites.push(placement.ys[atom]);
    sites.push(placement.slots[atom]);
    pinStarts.push(pins.length);
    for (let pin = 0; pin < netlist.faninCounts[atom] && netlist.kinds[atom] !== CELL_OUTPUT; pin++)
      pins.push(signalOfNet[written.netOf[netlist.fanin(atom, pin)]]);
  };
  written.netOf.forEach((net, atom) => {
    if (net !== NONE) add(nets[net], atom, signalOfNet[net]);
  });
  for (const [name, pad] of namedOutputPads(netlist)) add(name, pad, NO_SIGNAL);
  pinStarts.push(pins.length);
  const column = (vector: IntVector): Int32Array => vector.view().slice();
  return {
    grid: placement.grid,
    names,
    signals: column(signals),
    sites: column(sites),
    pinStarts: column(pinStarts),
    pins: column(pins),
  };
}

/** How many atoms `after` places, and how many of them `before` had elsewhere or not at all. */
export function movement(before: Layout, after: Layout): { atoms: number; moved: number } {
  const siteOf = ({ sites }: Layout, atom: number): string => sites.subarray(3 * atom, 3 * atom + 3).join();
  const old = new Map(before.names.map((name, atom) => [name, siteOf(before, atom)]));
  const placed = [...after.names.keys()].filter((atom) => after.sites[3 * atom] >= 0);
  const moved = placed.filter((atom) => old.get(after.names[atom]) !== siteOf(after, atom));
  return { atoms: placed.length, moved: moved.length };
}
