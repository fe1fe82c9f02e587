import type { Aig } from "../../../../shared/logic/aig/aig.js";
import { FALSE, type Literal, type NodeId, translate } from "../../../../shared/logic/aig/literal.js";
import { withoutDeadNodes } from "../../../../shared/logic/aig/traverse.js";
import type { Meter } from "../../../../shared/logic/bdd/meter.js";
import type { EngineContext } from "../context.js";
import { type Cone, singleCones } from "./cone.js";
import { LocalNetwork } from "./local-network.js";
import { type DecompositionCache, type Method, Workbench } from "./workbench.js";

/** No step of an engine takes more than this share of the engine's allowance, so that later steps get their turn. */
const STEP_SHARE = 0.4;

const UNBUILT = -1;

/** Whether to try everything, and not only what the cheap signs point to. */
export function isThorough({ effort, engines }: EngineContext): boolean {
  return effort === "high" || engines !== undefined;
}

/** The logic that an engine works on, and the steps that all engines take on it. */
export class Subject {
  readonly meter: Meter;
  /** How many cones have been handed to a method. */
  conesTried: number = 0;

  /** `allowance` is each engine's limit in BDD steps. */
  constructor(
    readonly aig: Aig,
    readonly context: EngineContext,
    readonly cache: DecompositionCache,
    readonly allowance: number,
  ) {
    this.meter = cache.meter;
  }

  get isThorough(): boolean {
    return isThorough(this.context);
  }

  /** One step of an engine; undefined if it ran out. */
  step<Result>(task: () => Result): Result | undefined {
    return this.meter.attempt(STEP_SHARE * this.allowance, task);
  }

  /** One cone for each root of `cone` that depends on at most `width` leaves. */
  rootsOf(cone: Cone, width: number): Cone[] {
    return (this.step(() => singleCones(cone, this.meter)) ?? []).filter(({ leaves }) => leaves.length <= width);
  }

  /** The nodes of the logic after `collapse` has merged them, or has merged what it could within its step. */
  partlyCollapsed(collapse: (network: LocalNetwork) => void): Cone[] {
    const network = new LocalNetwork(this.aig, this.meter);
    this.step(() => collapse(network));
    return network.cones();
  }

  /** The logic with `cones` built by `method`, as a list of one; an empty list if there are none. */
  rebuild(cones: readonly Cone[], method: Method, aig: Aig = this.aig): Aig[] {
    const build = (cone: Cone, bench: Workbench, inputs: Literal[]): Literal[] => bench.place(method, cone.bdd, inputs);
    return this.step(() => this.replace(cones, build, aig)) ?? [];
  }

  /**
   * As `rebuild`, with any way to build a cone. Where `build` gives nothing, the roots keep their gates;
   * it may do so only if every piece has its roots after its leaves, or those gates could close a loop.
   */
  replace<Piece extends Pick<Cone, "roots" | "leaves">>(
    pieces: readonly Piece[],
    build: (piece: Piece, bench: Workbench, inputs: Literal[]) => Literal[] | undefined,
    aig: Aig = this.aig,
  ): Aig[] {
    if (pieces.length === 0) return [];
    const arrivals = Array.from(this.context.arrivals, (arrival) => arrival * this.cache.lutDelay);
    const bench = new Workbench(this.cache, arrivals);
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
