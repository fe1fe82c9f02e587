import type { Placement } from "../../shared/device/placement.js";
import type { AtomNetlist } from "../../shared/netlist/atoms/atom-netlist.js";
import type { Steps } from "../steps.js";
import { CongestionMap, CROWDED, LARGEST_SIZE } from "./congestion.js";
import { anneal, type Schedule } from "./detailed/anneal.js";
import { wholeFloor } from "./floor.js";
import { Blocks } from "./pack/blocks.js";
import { clusterRules } from "./pack/cluster-rules.js";
import { type Problem, type ProblemOptions, placementOf, problemOf, type Sites } from "./problem.js";

/** Channels this near to crowded may be so only because the placer thinned their clusters out. */
const NEARLY_CROWDED = 0.8 * CROWDED;

function placedProblem(netlist: AtomNetlist, placement: Placement, options: ProblemOptions): [Problem, Sites] {
  const blocks = new Blocks(
    netlist,
    options.arch,
    (driver, register) => placement.tileOf(driver) === placement.tileOf(register),
  );
  const byBlock = (column: Int32Array): Int32Array => blocks.atoms.map((atom) => column[atom]);
  const problem = problemOf(
    blocks,
    clusterRules(netlist, options.arch),
    wholeFloor(options.arch, placement.grid),
    options,
  );
  return [problem, { xs: byBlock(placement.xs), ys: byBlock(placement.ys), slots: byBlock(placement.slots) }];
}

/** Sizes the elements of clusters in crowded places so that those clusters can grow no fuller. */
function keepThinned(problem: Problem, { xs, ys }: Sites, placement: Placement): void {
  const { arch, blocks, sizes } = problem;
  const map = new CongestionMap(problem, xs, ys);
  const tiles = blocks.atoms.subarray(0, blocks.elementCount).map((atom) => placement.tileOf(atom));
  const members = new Map<number, number>();
  for (const [element, tile] of tiles.entries()) members.set(tile, (members.get(tile) ?? 0) + blocks.areas[element]);
  for (const [element, tile] of tiles.entries()) {
    if (element >= blocks.firstChained || map.useAt(xs[element], ys[element]) < NEARLY_CROWDED) continue;
    sizes[element] = Math.max(1, Math.min(LARGEST_SIZE, arch.clusterElements / ((members.get(tile) as number) + 0.5)));
  }
}

/** Anneals a legal placement of a netlist with no dead logic. The result is legal, and `placement` is not changed. */
export function* refine(
  netlist: AtomNetlist,
  placement: Placement,
  options: ProblemOptions & Schedule,
): Steps<Placement> {
  const [problem, sites] = placedProblem(netlist, placement, options);
  keepThinned(problem, sites, placement);
  return placementOf(problem, yield* anneal(problem, sites, options));
}
