/** The share of a design's cones that one logic block can compute (Ling, Singh and Brown, DAC 2005). */
import type { Aig } from "../../../shared/logic/aig/aig.js";
import type { NodeId } from "../../../shared/logic/aig/literal.js";
import { withoutDeadNodes } from "../../../shared/logic/aig/traverse.js";
import { type Block, computes, type Rows } from "../../../shared/logic/blocks/block.js";
import { dependsOnAll } from "../../../shared/logic/blocks/classes.js";
import { Fitter } from "../../../shared/logic/blocks/fitter.js";
import { Random } from "../../../shared/util/random.js";
import { demand } from "../../check/facts.js";

/** Many walks end at the inputs, or find a cone again. */
const WALKS_PER_CONE = 20;
const STEPS_PER_LEAF = 4;

export interface FitOptions {
  /** Of each cone. */
  inputs: number;
  /** The most cones to sample. */
  cones: number;
  seed: number;
}

export interface FitCounts {
  cones: number;
  /** Those that fit as they are, and those that do if inverters are free. */
  fit: number;
  fitWithInverters: number;
  /** Those for which the solver gave up on either question. */
  undecided: number;
}

interface Cone {
  /** In topological order. */
  gates: NodeId[];
  leaves: NodeId[];
}

/** Grows a cone from a gate by opening random leaves, until it has just enough of them. */
function randomCone(aig: Aig, size: number, random: Random): Cone | undefined {
  const leaves = new Set<NodeId>([aig.firstAnd + random.below(aig.andCount)]);
  const gates = new Set<NodeId>();
  do {
    const open = [...leaves].filter((leaf) => aig.isAnd(leaf));
    if (open.length === 0 || gates.size > STEPS_PER_LEAF * size) return undefined;
    const gate = open[random.below(open.length)];
    gates.add(gate);
    leaves.delete(gate);
    for (const fanin of [aig.fanin0[gate] >> 1, aig.fanin1[gate] >> 1]) if (!gates.has(fanin)) leaves.add(fanin);
  } while (leaves.size < size);
  return { gates: [...Int32Array.from(gates).sort()], leaves: [...Int32Array.from(leaves).sort()] };
}

function rowsOf(aig: Aig, { gates, leaves }: Cone): Rows {
  const blank = new Uint8Array(1 << leaves.length);
  const tables = new Map(leaves.map((leaf, at) => [leaf, blank.map((_, row) => (row >> at) & 1)]));
  for (const gate of gates) {
    const [a, b] = [aig.fanin0[gate], aig.fanin1[gate]];
    const [first, second] = [tables.get(a >> 1), tables.get(b >> 1)] as Rows[];
    tables.set(
      gate,
      blank.map((_, row) => (first[row] ^ (a & 1)) & (second[row] ^ (b & 1))),
    );
  }
  return tables.get(gates[gates.length - 1]) as Rows;
}

/** Remembers its answers from one design to the next. */
export class FitSurvey {
  private readonly fitter: Fitter;

  constructor(
    private readonly block: Block,
    private readonly options: FitOptions,
  ) {
    this.fitter = new Fitter(block);
  }

  count(design: Aig): FitCounts {
    const { inputs, cones, seed } = this.options;
    const [aig, random, seen] = [withoutDeadNodes(design), new Random(seed), new Set<string>()];
    const counts = { cones: 0, fit: 0, fitWithInverters: 0, undecided: 0 };
    for (let walk = 0; aig.andCount > 0 && walk < WALKS_PER_CONE * cones && counts.cones < cones; walk++) {
      const cone = randomCone(aig, inputs, random);
      if (!cone || seen.has(cone.gates.join())) continue;
      seen.add(cone.gates.join());
      const rows = rowsOf(aig, cone);
      if (cone.leaves.length !== inputs || !dependsOnAll(rows)) continue;
      const loosely = this.fits(rows, true);
      const exactly = loosely === false ? false : this.fits(rows, false);
      counts.cones++;
      counts.fit += Number(exactly === true);
      counts.fitWithInverters += Number(loosely === true);
      counts.undecided += Number(loosely === undefined || exactly === undefined);
    }
    return counts;
  }

  private fits(rows: Rows, inverts: boolean): boolean | undefined {
    const fit = this.fitter.fit(rows, { inverts });
    if (typeof fit === "string") return fit === "no" ? false : undefined;
    const given = rows.map((_, row) => rows[row ^ fit.invertedInputs] ^ fit.invertedOutput);
    demand(computes(this.block, fit, given), "a block's configuration does not compute its cone");
    return true;
  }
}
