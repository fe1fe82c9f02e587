/** Some boxes only hide a LUT or a net from synthesis. After mapping they become LUTs again. */

import type { Arch } from "../../shared/device/arch.js";
import { InputError } from "../../shared/errors.js";
import { listSome, quote } from "../../shared/formats/messages.js";
import { NONE } from "../../shared/netlist/atoms/atom.js";
import { composed, constant, isBuffer, type SmallLut, tabulate } from "../../shared/netlist/atoms/small-lut.js";
import type { BlackBox, LutDesign, Sink } from "../../shared/netlist/design.js";
import { LutNetwork, MAX_LUT_SIZE } from "../../shared/netlist/lut-network.js";
import { isCut, isKept, type Mark } from "../../shared/netlist/marks.js";
import { rewireRegister } from "../../shared/netlist/rewire.js";
import { checkDissolved } from "../check/check-dissolved.js";
import { targetOf } from "../targets/resolve.js";
import type { BoxLut, Labelled, Warn } from "../targets/target.js";

/** `SmallLut` names its fanins as atoms, and here they are nets. */
type Net = number;

const WIRE: BoxLut = { pins: ["A"], table: "10" };
const ON_PATH = -2;

function lutAt(logic: LutNetwork, net: Net): SmallLut {
  const fanins = Array.from({ length: logic.faninCounts[net] }, (_, pin): Net => logic.fanin(net, pin));
  return { fanins, low: logic.truths[2 * net], high: logic.truths[2 * net + 1] };
}

class Dissolver {
  readonly logic: LutNetwork;
  readonly innerNames: Map<Net, string> = new Map();
  /** By old net. */
  readonly netOf: Int32Array;
  /** By old net that a box drove. */
  private readonly hidden: Map<Net, { name: string; box: BlackBox; lut: SmallLut }> = new Map();

  constructor(
    private readonly design: LutDesign,
    luts: Map<BlackBox, BoxLut>,
  ) {
    const old = design.logic;
    for (const [box, { pins, table }] of luts) {
      const wired = box.inputs.filter(({ pin }) => pins.includes(pin));
      const rowOf = (row: number): number =>
        wired.reduce((bits: number, { pin }, at) => bits | (((row >> at) & 1) << pins.indexOf(pin)), 0);
      const fanins = wired.map(({ sink }): Net => old.outputs[sink]);
      const lut = tabulate(fanins, (row) => Number(table.at(-1 - rowOf(row)) === "1"));
      for (const { name, source } of box.outputs) {
        // A marked net gets a LUT of its own, so that it is never the same net as its equals.
        const copies = isCut(box) && design.marks?.has(name) && old.isLut(fanins[0]);
        this.hidden.set(source, { name, box, lut: copies ? lutAt(old, fanins[0]) : lut });
      }
    }
    this.logic = new LutNetwork(old.inputCount - this.hidden.size, old.size);
    let sources = 0;
    this.netOf = new Int32Array(old.size).map((_, net) => (old.isLut(net) || this.hidden.has(net) ? NONE : sources++));
    for (const [net, { name }] of this.hidden) if (isKept(design.marks?.get(name))) this.build(net);
  }

  build(root: Net): Net {
    const { netOf, hidden } = this;
    for (const path = [root]; netOf[root] < 0; ) {
      const net = path[path.length - 1];
      const lut = hidden.get(net)?.lut ?? lutAt(this.design.logic, net);
      netOf[net] = ON_PATH;
      const waiting = lut.fanins.find((fanin) => netOf[fanin] < 0);
      if (waiting === undefined) netOf[path.pop() as Net] = this.add(net, lut);
      else if (netOf[waiting] === NONE) path.push(waiting);
      else {
        const { box } = hidden.get(path.findLast((it) => hidden.has(it)) as Net) as { box: BlackBox };
        throw new InputError(`the design has a combinational loop through the ${box.type} ${quote(box.name)}`);
      }
    }
    return netOf[root];
  }

  private add(net: Net, old: SmallLut): Net {
    const { logic, design, hidden } = this;
    const own = hidden.get(net);
    const name = own?.name ?? design.innerNames.get(net);
    const mark = own && design.marks?.get(own.name);
    const lut = { ...old, fanins: old.fanins.map((fanin) => this.netOf[fanin]) };
    const isFixed = (fanin: Net): boolean => logic.isLut(fanin) && logic.faninCounts[fanin] === 0 && !mark?.staysLut;
    const constants = lut.fanins.filter(isFixed).map((it): [Net, SmallLut] => [it, constant(logic.valueAt(it, 0))]);
    const { fanins, low, high } = composed(lut, new Map(constants), MAX_LUT_SIZE) as SmallLut;
    if (!mark && isBuffer({ fanins, low, high })) return fanins[0];
    const added = logic.addLut(fanins as Net[], fanins.length, low, high);
    if (name && (mark || name[0] !== "$")) this.innerNames.set(added, name);
    return added;
  }
}

/** Where buffers are only wires, no mark can keep one. */
function withoutBuffers({ logic, innerNames, marks }: LutDesign, arch: Arch, warn: Warn): Map<string, Mark> {
  const lost = [...innerNames].filter(([net, name]) => marks?.get(name)?.staysLut && isBuffer(lutAt(logic, net)));
  const names = lost.map(([, name]) => name);
  if (lost.length > 0)
    warn(`on ${arch.name} a buffer is a wire, even one that is to be kept: ${listSome(names, String)}`);
  const freed = names.map((name): [string, Mark] => [name, { ...(marks?.get(name) as Mark), staysLut: false }]);
  return new Map([...(marks ?? []), ...freed]);
}

/** `labels` follow their nets. A design with no such box is returned as it is. */
export async function dissolve({ design, labels }: Labelled, arch: Arch, warn: Warn): Promise<Labelled> {
  const target = await targetOf(arch);
  const lutOf = (box: BlackBox): BoxLut | undefined => (isCut(box) ? WIRE : target.lutOf?.(box));
  const luts = new Map(design.boxes.filter(lutOf).map((box) => [box, lutOf(box) as BoxLut]));
  if (luts.size === 0) return { design, labels };
  const dissolver = new Dissolver(design, luts);
  const { logic, innerNames, netOf } = dissolver;
  const sinks = new Map<Sink, Sink>();
  const sinkOf = (sink: Sink): Sink => {
    if (!sinks.has(sink)) sinks.set(sink, logic.outputs.push(dissolver.build(design.logic.outputs[sink])) - 1);
    return sinks.get(sink) as Sink;
  };
  const read = <Pin extends { sink: Sink }>(pin: Pin): Pin => ({ ...pin, sink: sinkOf(pin.sink) });
  const driven = <Pin extends { source: number }>(pin: Pin): Pin => ({ ...pin, source: netOf[pin.source] });
  const boxes = design.boxes.filter((box) => !luts.has(box));
  const after: LutDesign = {
    ...design,
    inputs: design.inputs.map(driven),
    outputs: design.outputs.map(read),
    registers: design.registers.map((register) => rewireRegister(register, netOf[register.source], sinkOf)),
    boxes: boxes.map((box) => ({ ...box, inputs: box.inputs.map(read), outputs: box.outputs.map(driven) })),
    logic,
    innerNames,
  };
  checkDissolved(design, after, netOf, lutOf);
  if (!target.placesBuffers) after.marks = withoutBuffers(after, arch, warn);
  const moved = new Int32Array(logic.size).fill(NONE);
  labels?.forEach((label, net) => {
    if (design.logic.isLut(net) && netOf[net] >= 0) moved[netOf[net]] = label;
  });
  return { design: after, labels: labels && moved };
}
