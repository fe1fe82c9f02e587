import { mix, type Random } from "../../util/random.js";
import { type Literal, translate } from "../aig/literal.js";
import { Simulator, VECTOR_WORDS } from "../simulation/simulator.js";
import type { Product } from "./product.js";

/** Signals of a product machine that have so far been equal or opposite in every step that was simulated. */
export class Classes {
  /** By node: the literal of the lowest node in its class that it is thought to equal; its own if it is that node. */
  leaders: Int32Array;
  private readonly simulator: Simulator;
  private readonly nextState: Int32Array;

  /** All signals start in the class of the constant, each with the sign that it has at power-up. */
  constructor(
    private readonly product: Product,
    private readonly random: Random,
  ) {
    this.simulator = new Simulator(product.aig, VECTOR_WORDS);
    this.nextState = new Int32Array(product.initial.length * VECTOR_WORDS);
    this.setState(product.initial);
    this.simulator.run();
    this.leaders = Int32Array.from({ length: product.aig.size }, (_, node) => this.simulator.word(2 * node, 0) & 1);
  }

  /** Whether every pair that the machine must keep equal is still thought to be. */
  holdsPairs(): boolean {
    return this.product.pairs.every(([a, b]) => translate(this.leaders, a) === translate(this.leaders, b));
  }

  setState(values: Uint8Array): void {
    const { rows } = this.simulator;
    for (let at = 0; at < values.length * VECTOR_WORDS; at++)
      rows[VECTOR_WORDS + at] = -values[(at / VECTOR_WORDS) | 0];
  }

  /** Runs one step on 128 histories and splits the classes by it. An input that `fixed` leaves at −1 is random. */
  step(fixed?: Int8Array): void {
    const { simulator, random, nextState } = this;
    const { aig, initial } = this.product;
    for (let input = initial.length; input < aig.inputCount; input++) {
      const value = fixed ? fixed[input - initial.length] : -1;
      for (let word = 0; word < VECTOR_WORDS; word++) {
        // Inputs that lean to 0 or to 1 let a design out of reset, whichever its polarity.
        const rare = word < 2 ? random.bits() : random.bits() & random.bits() & random.bits();
        simulator.rows[simulator.inputRow(input) + word] = value >= 0 ? -value : word === 3 ? ~rare : rare;
      }
    }
    simulator.run();
    this.split();
    for (let at = 0; at < nextState.length; at++) {
      nextState[at] = simulator.word(aig.outputs[(at / VECTOR_WORDS) | 0], at % VECTOR_WORDS);
    }
    simulator.rows.set(nextState, VECTOR_WORDS);
  }

  /** Gives up on one node, which then stands alone. */
  isolate(node: number): void {
    this.leaders[node] = 2 * node;
  }

  /** Nodes that leave one class alike form another. Two that only hash alike are parted by a later step or query. */
  private split(): void {
    const { leaders } = this;
    const { rows } = this.simulator;
    const heads = new Map<number, Literal>();
    for (let node = 1; node < leaders.length; node++) {
      const leader = leaders[node];
      if (leader === 2 * node) continue;
      const own = node * VECTOR_WORDS;
      const other = (leader >> 1) * VECTOR_WORDS;
      const flip = -(leader & 1);
      let differs = 0;
      for (let word = 0; word < VECTOR_WORDS; word++) differs |= rows[own + word] ^ rows[other + word] ^ flip;
      if (differs === 0) continue;
      let hash = 0;
      for (let word = 0; word < VECTOR_WORDS; word++) hash = mix(hash ^ rows[own + word] ^ flip);
      const key = (leader >> 1) * 2 ** 26 + (hash >>> 6);
      const head = heads.get(key);
      if (head === undefined) heads.set(key, 2 * node + (leader & 1));
      leaders[node] = head === undefined ? 2 * node : head ^ (leader & 1);
    }
  }
}
