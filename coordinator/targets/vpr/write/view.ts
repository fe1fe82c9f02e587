/** A written netlist as VPR has it once it has cleaned it up: it absorbs buffers, and drops what nothing reads. */
import { quote } from "../../../../shared/formats/messages.js";
import { isPlainRegister } from "../../../../shared/formats/register-cell.js";
import type { AtomNetlist } from "../../../../shared/netlist/atoms/atom-netlist.js";
import type { LutDesign } from "../../../../shared/netlist/design.js";
import { type DesignNames, designNames } from "../../../../shared/netlist/names.js";

export interface VprView {
  names: DesignNames;
  /** By net. A net that reaches an output only through a buffer takes that output's name, and its driver keeps its own. */
  netNames: string[];
  /** By net: whether anything that is kept reads it. */
  isRead: Uint8Array;
  /** By box. */
  isBoxKept: boolean[];
}

/** To VPR these mean "not connected". */
const RESERVED = ["open", "unconn"];

/** Names of inner nets give way, so that VPR does not misread them. */
export function avoidReservedNames(netlist: AtomNetlist): void {
  for (const [atom, name] of netlist.names.entries()) {
    if (name !== undefined && RESERVED.includes(name) && !netlist.isPad(atom)) netlist.setName(atom, `${name}_`);
  }
}

/** Why VPR cannot take the design, if it cannot. */
export function obstacleIn(design: LutDesign, { boundary }: AtomNetlist): string | undefined {
  const siteless = boundary.cells.find(({ mode }) => !mode);
  if (siteless) return `it has no site for ${quote(siteless.box.name)}, a ${siteless.box.type}`;
  const register = design.registers.find((it) => it.trigger !== "rising" || !isPlainRegister(it));
  if (register) {
    const isLatch = register.trigger === "high" || register.trigger === "low";
    return `VPR takes only plain rising-edge flip-flops, and ${quote(register.name)} is ${isLatch ? "a latch" : "none; compile --plain-registers rebuilds it"}`;
  }
  const named = [...design.inputs, ...design.outputs, ...design.boxes].find(({ name }) => RESERVED.includes(name));
  return named && `VPR reads the name ${quote(named.name)} as "not connected"; rename it`;
}

function withoutUnread({ logic, outputs, registers, boxes }: LutDesign): Pick<VprView, "isRead" | "isBoxKept"> {
  const uses = new Int32Array(logic.size);
  /** By net: what its driver reads, and for a box how many of its outputs are still read. */
  const drivers = new Map<number, { sinks: number[]; outputs: number }>();
  const parts = boxes.map(({ inputs, outputs: pins }) => {
    const part = { sinks: inputs.map(({ sink }) => sink), outputs: pins.length };
    for (const { source } of pins) drivers.set(source, part);
    return part;
  });
  for (const { source, data, clock } of registers) drivers.set(source, { sinks: [data, clock as number], outputs: 1 });
  for (const { sinks } of new Set(drivers.values())) for (const sink of sinks) uses[logic.outputs[sink]]++;
  for (const { sink } of outputs) uses[logic.outputs[sink]]++;
  for (let net = logic.inputCount; net < logic.size; net++) {
    for (let pin = 0; pin < logic.faninCounts[net]; pin++) uses[logic.fanin(net, pin)]++;
  }
  const unread = [...uses.keys()].filter((net) => uses[net] === 0);
  const release = (net: number): unknown => --uses[net] === 0 && unread.push(net);
  for (const net of unread) {
    const driver = drivers.get(net);
    if (driver && --driver.outputs === 0) for (const sink of driver.sinks) release(logic.outputs[sink]);
    for (let pin = 0; pin < logic.faninCounts[net]; pin++) release(logic.fanin(net, pin));
  }
  return {
    isRead: Uint8Array.from(uses, (count) => Number(count > 0)),
    isBoxKept: parts.map((part) => part.outputs > 0),
  };
}

export function viewOf(design: LutDesign): VprView {
  const names = designNames(design);
  const netNames = [...names.nets];
  const netOfOutput = design.outputs.map(({ sink }) => design.logic.outputs[sink]);
  const isPort = new Set([
    ...design.inputs.map(({ source }) => source),
    ...netOfOutput.filter((net, index) => netNames[net] === names.outputs[index]),
  ]);
  for (const [index, net] of netOfOutput.entries()) {
    if (!isPort.has(net)) netNames[net] = names.outputs[index];
    isPort.add(net);
  }
  return { names, netNames, ...withoutUnread(design) };
}
