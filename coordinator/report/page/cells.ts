/** What the page shows of each placed cell: its slack, and the partition that made it. */

import type { Arch } from "../../../shared/device/arch.js";
import type { HardTile } from "../../../shared/device/cells.js";
import { middleRow, TileMap } from "../../../shared/device/tile-map.js";
import {
  ADDER_SUM,
  type AtomId,
  CELL_INPUT,
  endsPaths,
  LUT,
  NONE,
  PINS,
  PLAIN,
  REMOVED,
} from "../../../shared/netlist/atoms/atom.js";
import type { AtomNetlist } from "../../../shared/netlist/atoms/atom-netlist.js";
import type { WrittenAtoms } from "../../../shared/netlist/atoms/to-design.js";
import { designNames } from "../../../shared/netlist/names.js";
import { placedDelays } from "../../../shared/timing/delays.js";
import type { Signal } from "../../check/derivation.js";
import type { Derived } from "../../implement.js";
import type { HardSites, Tile } from "../browser/floor.js";

export interface PlacedCells {
  derived: Pick<Derived, "circuit" | "analyserFor" | "signalOfMapped">;
  written: WrittenAtoms;
  arch: Arch;
  /** By net of the mapped netlist. */
  partitions?: Int32Array;
}

export interface CellSurvey {
  tiles: Tile[];
  hardSites: HardSites[];
  /** What the optimisers minimised. Slacks are measured from it, so the least is 0. */
  periodPs: number;
  /** Of the timed registers, output pads and registered pins. */
  endpointSlacks: number[];
}

/** Enough to reach through a short shift register. What lies further from any mapped LUT is shown without a partition. */
const SPREADING_PASSES = 3;

function eachConnection(netlist: AtomNetlist, visit: (driver: AtomId, sink: AtomId, connection: number) => void): void {
  for (let atom = 0; atom < netlist.size; atom++) {
    for (let pin = 0; pin < netlist.faninCounts[atom]; pin++) visit(netlist.fanin(atom, pin), atom, PINS * atom + pin);
  }
}

/** A LUT that takes another's place takes its partition. Other cells join one that drives them, or else reads them. */
function partitionsOfAtoms({ derived, written, partitions }: PlacedCells): Int32Array {
  const { circuit, signalOfMapped } = derived;
  const { netlist } = circuit;
  const labels = new Int32Array(netlist.size).fill(NONE);
  if (!partitions) return labels;
  const bySignal = labels.slice();
  partitions.forEach((partition, net) => {
    if (partition !== NONE) bySignal[signalOfMapped[net]] = partition;
  });
  const { signalOfNet, steps } = circuit.derivation(written);
  const share = (first: Signal, second: Signal): void => {
    if (bySignal[first] === NONE) bySignal[first] = bySignal[second];
    else if (bySignal[second] === NONE) bySignal[second] = bySignal[first];
  };
  for (const step of steps) {
    if (step.kind === "rewrite") share(step.first, step.second);
    if (step.kind === "retime") share(step.before, step.after);
  }
  written.netOf.forEach((net, atom) => {
    if (netlist.kinds[atom] === LUT) labels[atom] = bySignal[signalOfNet[net]] ?? NONE;
  });
  const inherit = (heir: AtomId, from: AtomId): void => {
    if (labels[heir] === NONE && netlist.isLogic(heir)) labels[heir] = labels[from];
  };
  for (let pass = 0; pass < SPREADING_PASSES; pass++) {
    eachConnection(netlist, (driver, sink) => inherit(sink, driver));
    eachConnection(netlist, inherit);
  }
  return labels;
}

export function surveyCells(cells: PlacedCells): CellSurvey {
  const { derived, written, arch } = cells;
  const { netlist, placement } = derived.circuit;
  const { period, slacks } = derived.analyserFor(netlist, arch).analyse(placedDelays(netlist, arch, placement));
  const atInputs = new Float32Array(netlist.size).fill(Infinity);
  const atOutput = atInputs.slice();
  eachConnection(netlist, (driver, sink, connection) => {
    atInputs[sink] = Math.min(atInputs[sink], slacks[connection]);
    atOutput[driver] = Math.min(atOutput[driver], slacks[connection]);
  });

  const labels = partitionsOfAtoms(cells);
  const { nets } = designNames(written.design);
  const tiles = new Map<number, Tile>();
  const endpointSlacks: number[] = [];
  for (let atom = 0; atom < netlist.size; atom++) {
    const kind = netlist.kinds[atom];
    if (kind === REMOVED || !placement.isPlaced(atom)) continue;
    if (endsPaths(kind) && atInputs[atom] < Infinity) endpointSlacks.push(Math.round(atInputs[atom]));
    // An adder is shown by its sum, and a hard tile by its most critical pin.
    if (kind >= CELL_INPUT && netlist.roles[atom] !== PLAIN && netlist.roles[atom] !== ADDER_SUM) continue;
    const isHard = kind >= CELL_INPUT && netlist.roles[atom] === PLAIN;
    const slack = Math.min(atInputs[atom], atOutput[atom], period);
    const heat = period > 0 ? Math.floor(100 * (1 - slack / period)) : 0;
    const key = placement.tileOf(atom);
    const tile = tiles.get(key) ?? {
      x: placement.xs[atom],
      y: placement.ys[atom],
      name: "",
      heats: [],
      partitions: [],
    };
    tiles.set(key, tile);
    const name = nets[written.netOf[atom]] ?? netlist.names[atom];
    const isHottest = tile.heats.every((other) => other < heat);
    if (isHard && !(isHottest && name)) continue;
    if (isHottest) tile.name = name ?? "";
    const at = isHard ? 0 : tile.heats.length;
    [tile.heats[at], tile.partitions[at]] = [heat, labels[atom]];
  }
  const hardSites = new TileMap(arch, placement.grid).hardSites.map((sites, kind): HardSites => {
    const tile = arch.hardTiles?.[kind] as HardTile;
    return { name: tile.name, height: tile.height, rowsBelow: middleRow(tile), sites };
  });
  return { tiles: [...tiles.values()], hardSites, periodPs: period, endpointSlacks };
}
