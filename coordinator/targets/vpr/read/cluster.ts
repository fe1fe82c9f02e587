/** A cluster's limits and delays, measured on its graph. What the packer's counts could not vouch for is refused. */

import type { Arch, ArchDelays, Fracture } from "../../../../shared/device/arch.js";
import { ADDER_PINS, type CarryChain, type CellPort } from "../../../../shared/device/cells.js";
import { type BlockGraph, type Instance, type Modes, modesWith, pinsOf } from "./block-graph.js";
import {
  type AdderSeat,
  type ElementPlan,
  OPERANDS,
  pinNamed,
  planCluster,
  type Seat,
  widthOf,
} from "./cluster-plan.js";
import { picoseconds } from "./xml.js";

export interface ClusterFields
  extends Pick<Arch, "lutSize" | "clusterElements" | "clusterInputs" | "lutPinDelays" | "fracture" | "carry"> {
  delays: Pick<ArchDelays, "lut" | "lutOutput" | "clockToOutput" | "setup" | "feedback" | "crossbar">;
}

function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[(values.length - 1) >> 1];
}

class ClusterMeter {
  private readonly plans: ElementPlan[];
  private readonly cluster: Instance;
  /** The cluster's inputs that lead to LUTs. */
  private readonly inputs: number[];

  constructor(
    private readonly graph: BlockGraph,
    private readonly carryStep?: number,
  ) {
    this.cluster = graph.root;
    this.plans = planCluster(graph, carryStep !== undefined);
    const drivers = graph.reach(pinsOf(this.plans[0].whole.block, "input"), undefined, true);
    this.inputs = pinsOf(this.cluster, "input").filter((pin) => drivers.has(pin));
  }

  fields(): ClusterFields {
    const { plans, inputs, cluster } = this;
    const [{ whole }] = plans;
    const { block: lut, flipFlop } = whole;
    this.requireFullCrossbar();
    const modes = modesWith(lut, flipFlop);
    const [output, exits] = [pinsOf(lut, "output"), pinsOf(cluster, "output")];
    const lutOutput = this.delay(output, exits, modes);
    const pinDelays = this.pinDelays(lut);
    const fracture = this.fracture();
    const timing = flipFlop.type.element;
    return {
      lutSize: widthOf(lut),
      clusterElements: plans.length,
      clusterInputs: inputs.length,
      lutPinDelays: new Set(pinDelays).size > 1 && !fracture && plans[0].adders.length === 0 ? pinDelays : undefined,
      fracture,
      carry: this.carry(),
      delays: {
        lut: median(pinDelays),
        lutOutput,
        clockToOutput:
          picoseconds(timing.child("T_clock_to_Q").number("max")) +
          this.delay(pinsOf(flipFlop, "output"), exits, modes),
        setup:
          picoseconds(timing.child("T_setup").number("value")) + this.delay(output, pinsOf(flipFlop, "input"), modes),
        feedback: Math.max(0, this.delay(output, pinsOf(lut, "input"), modes) - lutOutput),
        crossbar: this.delay(inputs, pinsOf(lut, "input"), modes),
      },
    };
  }

  private refusal(feature: string): Error {
    const { element, name } = this.cluster.type;
    return element.refusal(`${feature}: ${name}`);
  }

  private delay(from: number[], to: number[], modes?: Modes): number {
    const delays = this.graph.reach(from, modes);
    const least = Math.min(...to.map((pin) => delays.get(pin) ?? Infinity));
    if (least === Infinity) throw this.refusal("a cluster whose elements are not wired to its pins");
    return least;
  }

  private pinDelays(lut: Instance): number[] {
    const [arcs, [output]] = [this.graph.arcsOf(lut), pinsOf(lut, "output")];
    return pinsOf(lut, "input").map((pin) => {
      const delay = arcs.get(`${pin} ${output}`);
      if (delay === undefined) throw lut.type.element.error(`${lut.type.name} needs a delay`);
      return delay;
    });
  }

  /** Any input, and any element's output, must reach any pin of any LUT; and each of those outputs a pin of its own. */
  private requireFullCrossbar(): void {
    const { graph, plans, inputs, cluster } = this;
    const seats = plans.flatMap(({ whole, halves }): Seat[] => [whole, ...halves]);
    const outputs = seats.flatMap(({ block, flipFlop }) => [block, flipFlop].flatMap((it) => pinsOf(it, "output")));
    const sinks = seats.flatMap(({ block }) => pinsOf(block, "input"));
    const entries = new Set(plans.flatMap(({ block }) => pinsOf(block, "input")));
    for (const source of [...inputs, ...outputs]) {
      const reached = graph.reach([source]);
      // A stage before the crossbar could make two nets compete for one pin.
      const isDirect = [...reached.keys()].every(
        (pin) =>
          entries.has(pin) ||
          graph.incoming[pin].length < inputs.length / 4 ||
          this.isInElement(pin) ||
          graph.owners[pin] === cluster,
      );
      if (!isDirect || !sinks.every((pin) => reached.has(pin)))
        throw this.refusal("a cluster whose crossbar is not complete");
    }
    const reached = graph.reach(outputs);
    if (
      pinsOf(cluster, "output").filter((pin) => reached.has(pin)).length <
      plans.length * Math.max(1, plans[0].halves.length)
    ) {
      throw this.refusal("a cluster with fewer outputs than LUTs");
    }
  }

  private isInElement(pin: number): boolean {
    let block: Instance | undefined = this.graph.owners[pin];
    while (block && block.type !== this.plans[0].block.type) block = block.parent;
    return block !== undefined;
  }

  /** The element's inputs from which some pins can be reached. */
  private entriesTo(pins: number[], modes?: Modes): Set<number> {
    const drivers = this.graph.reach(pins, modes, true);
    return new Set(pinsOf(this.plans[0].block, "input").filter((pin) => drivers.has(pin)));
  }

  /** Halves that have inputs of their own are used as if they shared them all. */
  private fracture(): Fracture | undefined {
    const luts = this.plans[0].halves.map(({ block }) => block);
    if (luts.length === 0) return undefined;
    const [first, second] = luts.map((lut) => this.entriesTo(pinsOf(lut, "input"), modesWith(...luts)));
    const lutSize = widthOf(luts[0]);
    const shared = [...first].filter((pin) => second.has(pin)).length;
    return { lutSize, inputs: Math.max(lutSize, shared), lutDelay: median(this.pinDelays(luts[0])) };
  }

  private carry(): CarryChain | undefined {
    const { graph, plans, cluster, carryStep: step } = this;
    const seats = plans.flatMap(({ adders }) => adders);
    if (seats.length === 0 || step === undefined) return undefined;
    const modes = modesWith(...seats.flatMap(({ block, flipFlop }) => [block, flipFlop]));
    const [carryIns, carryOuts] = [ADDER_PINS.carryIn, ADDER_PINS.carryOut].map((port) =>
      seats.map(({ block }) => pinNamed(block, port)),
    );
    if (!modes || carryIns.slice(1).some((pin, at) => !graph.reach([carryOuts[at]], modes).has(pin))) {
      throw this.refusal("a cluster whose adders do not form one chain");
    }
    const own = plans[0].adders;
    const operandsOf = ({ block, feeders }: AdderSeat): number[][] =>
      OPERANDS.map((port) =>
        feeders.has(port) ? pinsOf(feeders.get(port) as Instance, "input") : [pinNamed(block, port)],
      );
    const entries = own.flatMap(operandsOf).map((pins) => this.entriesTo(pins, modes));
    const operands = entries.length;
    if (new Set(entries.flatMap((set) => [...set])).size < operands || plans.length * operands > this.inputs.length) {
      throw this.refusal("a cluster with too few inputs for its adders");
    }
    const [{ block: adder, feeders }] = own;
    const luts = own.flatMap((seat) => [...seat.feeders.values()]);
    const shared = [...entries[0]].filter((pin) => entries.every((set) => set.has(pin))).length;
    const takesLuts = new Set(luts).size === operands && shared >= operands;
    const arcs = graph.arcsOf(adder);
    const input = (name: string): CellPort => {
      const delay = feeders.has(name) ? median(this.pinDelays(feeders.get(name) as Instance)) : 0;
      return { name, direction: "input", width: 1, delay };
    };
    const output = (name: string, delay: number): CellPort => {
      const from = [...OPERANDS, ADDER_PINS.carryIn];
      const arcOf = (port: string): number => arcs.get(`${pinNamed(adder, port)} ${pinNamed(adder, name)}`) ?? 0;
      return { name, direction: "output", width: 1, delay, arcs: from.map((port) => [port, arcOf(port)]) };
    };
    const exits = pinsOf(cluster, "output");
    const ports = [
      ...[...OPERANDS, ADDER_PINS.carryIn].map(input),
      output(ADDER_PINS.carryOut, 0),
      output(ADDER_PINS.sum, this.delay([pinNamed(adder, ADDER_PINS.sum)], exits, modes)),
    ];
    return {
      adder: { name: adder.type.name, model: "adder", ports, slices: 1 },
      addersPerElement: own.length,
      elementInputs: takesLuts ? Math.min(shared, Math.floor(this.inputs.length / plans.length)) : operands,
      lutSize: takesLuts ? Math.min(...luts.map(widthOf)) : 0,
      step,
      linkDelay:
        this.delay(carryOuts.slice(-1), exits, modes) + this.delay(pinsOf(cluster, "input"), [carryIns[0]], modes),
    };
  }
}

/** `carryStep` is the row that a direct link takes a cluster's carry to, less its own. */
export function readCluster(graph: BlockGraph, carryStep?: number): ClusterFields {
  return new ClusterMeter(graph, carryStep).fields();
}
