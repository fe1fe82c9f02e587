/**
 * The state cycles of one component. The image of all states is taken again and again, as a BDD, until it stops
 * shrinking: what is left are the states on cycles, and each cycle is then walked once. The paper squares the
 * transition relation instead, which takes fewer steps but far larger BDDs.
 */
import type { Aig } from "../../shared/logic/aig/aig.js";
import { Bdd, type Edge, ONE, ZERO } from "../../shared/logic/bdd/bdd.js";
import { supportOf } from "../../shared/logic/bdd/inspect.js";
import { LIMIT_REACHED, Meter } from "../../shared/logic/bdd/meter.js";
import { andExists } from "../../shared/logic/bdd/quantify.js";

export interface Cycle {
  length: number;
  /** One of its states: a 0 or a 1 for each vertex. */
  state: string;
}

/** Steps of work allowed for each node of the limit, so that a run whose BDDs stay small still ends. */
const STEPS_PER_NODE = 100;
/** BDD operations recurse once a variable, and a vertex takes two. */
const MAX_VERTICES = 1000;

/** Each vertex's place in the order of variables: that in which a walk back through the logic meets them. */
function placesOf(network: Aig): Int32Array {
  const places = new Int32Array(network.inputCount);
  const isSeen = new Uint8Array(network.size).fill(1, 0, 1);
  const pending = network.outputs.map((_, vertex) => vertex + 1).reverse();
  for (let count = 0; pending.length > 0; ) {
    const node = pending.pop() as number;
    if (isSeen[node]++) isSeen[node] = 1;
    else if (network.isAnd(node)) pending.push(network.fanin1[node] >> 1, network.fanin0[node] >> 1);
    else {
      places[node - 1] = count++;
      pending.push(network.outputs[node - 1] >> 1);
    }
  }
  return places;
}

/** Variable 2p is the present value of the vertex at place p, and 2p + 1 its next one. */
class Machine {
  readonly bdd: Bdd;
  private readonly places: Int32Array;
  private readonly nexts: Edge[];
  /** For each vertex: that its next value is right, and the present values that no later one of these reads. */
  private readonly parts: [relation: Edge, finished: Edge][];

  constructor(network: Aig, nodeLimit: number, meter: Meter) {
    const bdd = new Bdd(2 * network.inputCount, meter, nodeLimit);
    const places = placesOf(network);
    const edges = new Int32Array(network.size);
    const edgeOf = (literal: number): Edge => edges[literal >> 1] ^ (literal & 1);
    for (const [vertex, place] of places.entries()) edges[vertex + 1] = bdd.variable(2 * place);
    for (let node = network.firstAnd; node < network.size; node++)
      edges[node] = bdd.and(edgeOf(network.fanin0[node]), edgeOf(network.fanin1[node]));
    const nexts: Edge[] = [];
    for (const [vertex, place] of places.entries()) nexts[place] = edgeOf(network.outputs[vertex]);
    const lastFanouts = new Int32Array(places.length);
    for (const [place, next] of nexts.entries())
      for (const variable of supportOf(bdd, [next])) lastFanouts[variable >> 1] = place;
    this.parts = nexts.map((next, place) => [bdd.xor(next, bdd.variable(2 * place + 1)) ^ 1, ONE]);
    for (const [place, sink] of lastFanouts.entries())
      this.parts[sink][1] = bdd.and(this.parts[sink][1], bdd.variable(2 * place));
    [this.bdd, this.places, this.nexts] = [bdd, places, nexts];
  }

  /** Frees all but the machine itself and `kept`, if space is short. */
  collect(...kept: Edge[]): void {
    const { bdd } = this;
    if (2 * bdd.nodeCount > bdd.nodeLimit)
      bdd.meter.charge(bdd.collect([...kept, ...this.nexts, ...this.parts.flat()]).length);
  }

  image(states: Edge): Edge {
    const { bdd } = this;
    let product = states;
    for (const [relation, finished] of this.parts) {
      product = andExists(bdd, product, relation, finished);
      this.collect(states, product);
    }
    const renamed = new Map<number, Edge>([[0, ZERO]]);
    const copy = (edge: Edge): Edge => (renamed.get(edge >> 1) as Edge) ^ (edge & 1);
    for (const node of bdd.nodesOf([product]))
      renamed.set(node, bdd.node(bdd.top(2 * node) - 1, copy(bdd.low(2 * node)), copy(bdd.high(2 * node))));
    return copy(product);
  }

  /** Walks the cycle through some state of `states`, and returns it with the states that are not on it. */
  takeCycle(states: Edge): [Cycle, Edge] {
    const { bdd } = this;
    let values = this.nexts.map(() => 0);
    for (let edge = states; edge > ONE; edge = values[bdd.top(edge) >> 1] ? bdd.high(edge) : bdd.low(edge)) {
      values[bdd.top(edge) >> 1] = Number(bdd.low(edge) === ZERO);
    }
    const cycle = { length: 0, state: Array.from(this.places, (place) => values[place]).join("") };
    const evaluate = (root: Edge): number => {
      let edge = root;
      while (edge > ONE) edge = values[bdd.top(edge) >> 1] ? bdd.high(edge) : bdd.low(edge);
      return edge;
    };
    let rest = states;
    for (; evaluate(rest) === ONE; cycle.length++) {
      const minterm = values.reduceRight(
        (below, value, place) => bdd.node(2 * place, value ? ZERO : below, value ? below : ZERO),
        ONE,
      );
      rest = bdd.and(rest, minterm ^ 1);
      this.collect(rest);
      values = this.nexts.map(evaluate);
    }
    return [cycle, rest];
  }
}

/** Nothing, if the BDDs outgrow `nodeLimit` or the work that goes with it. */
export function cyclesOf(network: Aig, nodeLimit: number): Cycle[] | undefined {
  const meter = new Meter();
  return meter.attempt(STEPS_PER_NODE * nodeLimit, () => {
    if (network.inputCount > MAX_VERTICES) throw LIMIT_REACHED;
    const machine = new Machine(network, nodeLimit, meter);
    let states = ONE;
    for (let image = machine.image(states); image !== states; image = machine.image(states)) states = image;
    const cycles: Cycle[] = [];
    while (states !== ZERO) [cycles[cycles.length], states] = machine.takeCycle(states);
    return cycles;
  });
}
