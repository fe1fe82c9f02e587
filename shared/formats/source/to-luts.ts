import { VARIABLES } from "../../logic/truth/table.js";
import type { Design, LutDesign } from "../../netlist/design.js";
import { LutNetwork, MAX_LUT_SIZE, type NetId } from "../../netlist/lut-network.js";
import { quote } from "../messages.js";
import type { Cover } from "./cover.js";
import type { OrderedGates } from "./elaborate.js";
import { nameInnerNets } from "./inner-names.js";
import type { Wire } from "./module.js";

/** The table of each of six variables: the low words, then the high words. */
const WORDS: number[][] = [0, -1].map((top) => [...VARIABLES, top]);

/** One LUT for each gate. A buffer is a wire, and a net on several pins of one gate takes a single pin. */
export function gatesToLuts(design: Design<OrderedGates>): LutDesign {
  const { library, module, sources, sinks, order, nameOf } = design.logic;
  const network = new LutNetwork(sources.length, order.length);
  const nets = new Int32Array(module.wires.size).fill(-1);
  for (let index = 0; index < sources.length; index++) nets[sources[index]] = index;
  let zero: NetId = -1;
  const netOf = (wire: Wire): NetId => {
    if (nets[wire] >= 0) return nets[wire];
    if (zero < 0) zero = network.addLut([], 0, 0, 0);
    return zero;
  };
  const covers: Cover[] = new Array(library.covers.size);
  const bounds = module.faninBounds.data;
  for (const gate of order) {
    const output = module.gateOutputs.data[gate];
    const width = bounds[gate + 1] - bounds[gate];
    if (width > MAX_LUT_SIZE) {
      const cause = `${quote(nameOf(output))} has ${width} inputs and a LUT at most ${MAX_LUT_SIZE}`;
      library.fail(`${cause}: map the design with parlut compile`, module.gatePositions.data[gate]);
    }
    const fanins: NetId[] = [];
    const variables: number[] = [];
    for (let at = bounds[gate]; at < bounds[gate + 1]; at++) {
      const net = netOf(module.fanins.data[at]);
      variables.push(fanins.includes(net) ? fanins.indexOf(net) : fanins.push(net) - 1);
    }
    const id = module.gateCovers.data[gate];
    covers[id] ??= library.covers.cover(id);
    const low = tableWord(covers[id], variables, WORDS[0]);
    const isBuffer = fanins.length === 1 && (low & 3) === 2;
    nets[output] = isBuffer
      ? fanins[0]
      : network.addLut(fanins, fanins.length, low, tableWord(covers[id], variables, WORDS[1]));
  }
  network.outputs = sinks.map(netOf);
  return { ...design, logic: network, innerNames: nameInnerNets(design.logic, nets, sources.length, network.size) };
}

function tableWord({ cubes, isOffSet }: Cover, variables: number[], words: number[]): number {
  let sum = 0;
  for (const cube of cubes) {
    let product = -1;
    for (const literal of cube) product &= words[variables[literal >> 1]] ^ -(literal & 1);
    sum |= product;
  }
  return isOffSet ? ~sum : sum;
}
