import type { Aig } from "../../../shared/aig/aig.js";
import { FALSE, type Literal, type NodeId, translate } from "../../../shared/aig/literal.js";
import { withoutDeadNodes } from "../../../shared/aig/traverse.js";
import { Meter } from "../../../shared/bdd/meter.js";
import type { EngineContext } from "../engine.js";
import { type Cone, singleCones } from "./cone.js";
import { LocalNetwork } from "./local-network.js";
import { type Signs, type WholeCone, wholeCones } from "./whole-cones.js";
import { Folder, type Method, Workbench } from "./workbench.js";

/** No step of an engine takes more than this share of the engine's allowance, so that later steps get their turn. */
const STEP_SHARE = 0.4;

const UNBUILT = -1;

/** The logic of one job, and what the engines that work on it have in common. */
export class Subject {
  readonly meter: Meter = new Meter();
  readonly folder: Folder;
  /** How many cones have been handed to a method. */
  conesTried: number = 0;
  private whole?: WholeCone[];

  /** `allowance` is each engine's limit in BDD steps. */
  constructor(
    readonly aig: Aig,
    readonly context: EngineContext,
    private readonly signs: Signs,
    readonly allowance: number,
  ) {
    this.folder = new Folder(context.lutSize, this.meter);
  }

  /** One step of an engine; undefined if it ran out. */
  step<Result>(task: () => Result): Result | undefined {
    return this.meter.attempt(STEP_SHARE * this.allowance, task);
  }

  wholeCones(): WholeCone[] {
    this.whole ??= wholeCones(this.aig, this.context.lutSize, this.signs, this.meter);
    return this.whole;
  }

  /** The roots of the whole cones that depend on at most `width` inputs, one cone each. */
  wholeOutputs(width: number): Cone[] {
    const cones = this.step(() => this.wholeCones().flatMap((cone) => singleCones(cone, this.meter))) ?? [];
    return cones.filter((cone) => cone.leaves.length <= width);
  }

  /** The nodes of the logic after `collapse` has merged them, or has merged what it could within its step. */
  partlyCollapsed(collapse: (network: LocalNetwork) => void, aig: Aig = this.aig): Cone[] {
    const network = new LocalNetwork(aig, this.meter);
    this.step(() => collapse(network));
    return network.cones();
  }

  /** The logic with `cones` built by `method`, as a list of one; an empty list if no cone could be built. */
  rebuild(cones: readonly Cone[], method: Method, aig: Aig = this.aig): Aig[] {
    const build = (cone: Cone, bench: Workbench, inputs: Literal[]): Literal[] | undefined =>
      this.meter.attempt(Infinity, () => bench.place(method, cone.bdd, inputs)) ??
      // A signal that an engine introduced has no gates to fall back on.
      (cone.roots[0] >= aig.size ? bench.multiplexers(cone.bdd, inputs) : undefined);
    return this.step(() => this.replace(cones, build, aig)) ?? [];
  }

  /** As `rebuild`, with any way to build a cone. Where `build` gives nothing, the roots keep their gates. */
  replace<Piece extends Pick<Cone, "roots" | "leaves">>(
    pieces: readonly Piece[],
    build: (piece: Piece, bench: Workbench, inputs: Literal[]) => Literal[] | undefined,
    aig: Aig = this.aig,
  ): Aig[] {
    if (pieces.length === 0) return [];
    const arrivals = Array.from(this.context.arrivals, (arrival) => arrival * this.folder.lutDelay);
    const bench = new Workbench(this.folder, arrivals);
    const owners = new Map<NodeId, Piece>();
    let size = aig.size;
    for (const piece of pieces) {
      for (const root of piece.roots) owners.set(root, piece);
      size = Math.max(size, Math.max(...piece.roots) + 1);
    }
    const copies = new Int32Array(size).fill(UNBUILT);
    copies[0] = FALSE;
    for (let input = 0; input < aig.inputCount; input++) copies[input + 1] = bench.aig.input(input);

    let built = 0;
    const stack = aig.outputs.map((output) => output >> 1).reverse();
    for (let node = stack.pop(); node !== undefined; node = stack.pop()) {
      if (copies[node] !== UNBUILT) continue;
      const piece = owners.get(node);
      const fanins = piece?.leaves ?? [aig.fanin0[node] >> 1, aig.fanin1[node] >> 1];
      const missing = fanins.filter((fanin) => copies[fanin] === UNBUILT);
      if (missing.length > 0) {
        stack.push(node, ...missing);
      } else if (!piece) {
        copies[node] = bench.aig.and(translate(copies, aig.fanin0[node]), translate(copies, aig.fanin1[node]));
      } else {
        const inputs = fanins.map((fanin) => copies[fanin]);
        const literals = build(piece, bench, inputs);
        this.conesTried += piece.roots.length;
        if (literals) built++;
        for (const [index, root] of piece.roots.entries()) {
          if (owners.get(root) !== piece) continue;
          if (literals) copies[root] = literals[index];
          else owners.delete(root);
        }
        stack.push(node);
      }
    }
    bench.aig.outputs = aig.outputs.map((output) => translate(copies, output));
    return built > 0 ? [withoutDeadNodes(bench.aig)] : [];
  }
}
