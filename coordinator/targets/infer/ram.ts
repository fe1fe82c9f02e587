/** VTR's RAMs at any size, split to the device's modes or built from registers. A read gives the data from before any write. */

import type { Arch } from "../../../shared/device/arch.js";
import { type CellMode, modesFor } from "../../../shared/device/cells.js";
import { InputError } from "../../../shared/errors.js";
import { LIMITS, overLimit } from "../../../shared/formats/limits.js";
import { quote } from "../../../shared/formats/messages.js";
import type { Aig } from "../../../shared/logic/aig/aig.js";
import { FALSE, type Literal, TRUE } from "../../../shared/logic/aig/literal.js";
import type { BlackBox } from "../../../shared/netlist/design.js";
import type { Draft, Word } from "./draft.js";

/** By type: what follows the names of each port's pins. */
export const RAM_PORTS: Map<string, string[]> = new Map([
  ["single_port_ram", [""]],
  ["dual_port_ram", ["1", "2"]],
]);

export interface RamPort {
  address: Word;
  data: Word;
  write: Literal;
  /** By bit: whether anything reads this port's output. */
  isRead: boolean[];
}

export interface Ram {
  name: string;
  clock: Literal;
  ports: RamPort[];
}

export function addressBitsOf({ ports }: CellMode): number {
  return ports.find(({ name }) => name.startsWith("addr"))?.width ?? 0;
}

function selects(aig: Aig, address: Word, value: number): Literal {
  return address.reduce((all: Literal, bit, at) => aig.and(all, bit ^ 1 ^ ((value >> at) & 1)), TRUE);
}

function choose(aig: Aig, address: Word, choices: Word): Literal {
  let level = choices;
  for (const bit of address)
    level = level.slice(0, level.length / 2).map((_, at) => aig.mux(bit, level[2 * at + 1], level[2 * at]));
  return level[0];
}

/** The ports that are needed, and for each given one the index of that which serves it. */
function fewestPorts(aig: Aig, given: RamPort[]): [ports: RamPort[], served: number[]] {
  const [first, second] = given;
  const isIdle = ({ write, isRead }: RamPort): boolean => write === FALSE && !isRead.includes(true);
  if (!second || isIdle(second)) return [[first], [0, 0]];
  if (isIdle(first)) return [[second], [0, 0]];
  if (first.address.some((bit, at) => bit !== second.address[at])) return [given, [0, 1]];
  const data = first.data.map((bit, at) =>
    first.write === FALSE ? second.data[at] : aig.mux(second.write, second.data[at], bit),
  );
  const isRead = first.isRead.map((read, at) => read || second.isRead[at]);
  return [[{ address: first.address, data, write: aig.or(first.write, second.write), isRead }], [0, 0]];
}

function inRegisters(draft: Draft, { name, clock }: Ram, ports: RamPort[]): Word[] {
  const { aig } = draft;
  const words = 2 ** ports[0].address.length;
  const writes = ports.map(({ address, write }) =>
    Array.from({ length: words }, (_, word) => aig.and(write, selects(aig, address, word))),
  );
  const stored = ports[0].data.map((_, bit) =>
    Array.from({ length: words }, (__, word) =>
      draft.addRegister(`${name}[${word}][${bit}]`, clock, (value) =>
        ports.reduce((next: Literal, { data }, at) => aig.mux(writes[at][word], data[bit], next), value),
      ),
    ),
  );
  return ports.map(({ address }, at) =>
    stored.map((bits, bit) =>
      draft.addRegister(`${name}.out${at + 1}[${bit}]`, clock, () => choose(aig, address, bits)),
    ),
  );
}

/** A RAM deeper than the mode has several banks, and registers remember which one each port has read. */
function inBlocks(draft: Draft, { name, clock }: Ram, ports: RamPort[], mode: CellMode): Word[] {
  const { aig } = draft;
  const suffixes = RAM_PORTS.get(mode.model) as string[];
  const low = addressBitsOf(mode);
  const idle: RamPort = { address: [], data: [], write: FALSE, isRead: [] };
  const banks = Array.from({ length: 2 ** Math.max(0, ports[0].address.length - low) }, (_, bank) =>
    ports[0].data.map((__, bit) => {
      const inputs = suffixes.flatMap((suffix, at): [string, Literal][] => {
        const { address, data, write } = ports[at] ?? idle;
        return [
          ...Array.from({ length: low }, (___, pin): [string, Literal] => [
            `addr${suffix}[${pin}]`,
            address[pin] ?? FALSE,
          ]),
          [`data${suffix}`, write === FALSE ? FALSE : data[bit]],
          [`we${suffix}`, aig.and(write, selects(aig, address.slice(low), bank))],
        ];
      });
      const outputs = suffixes.map((suffix) => `out${suffix}`);
      return draft.addCell(`${name}~ram${bank}[${bit}]`, mode.model, [...inputs, ["clk", clock]], outputs, 0);
    }),
  );
  return ports.map(({ address, data }, at) => {
    const read = address
      .slice(low)
      .map((bit, index) => draft.addRegister(`${name}~bank${at + 1}[${index}]`, clock, () => bit));
    return data.map((_, bit) =>
      choose(
        aig,
        read,
        banks.map((slices) => slices[bit][at]),
      ),
    );
  });
}

/** The mode that takes the least area, and of those the one with the fewest banks. */
function modeFor({ hardTiles = [] }: Arch, ports: RamPort[]): CellMode | undefined {
  const bits = ports[0].data.filter((_, bit) => ports.some(({ isRead }) => isRead[bit])).length;
  const models = [...RAM_PORTS].filter(([, suffixes]) => suffixes.length >= ports.length);
  const choices = models
    .flatMap(([model]) => modesFor(hardTiles, model))
    .map(({ shape, area }) => {
      const banks = 2 ** Math.max(0, ports[0].address.length - addressBitsOf(shape));
      return { shape, banks, area: area * banks * Math.ceil(bits / shape.slices) };
    });
  return choices.sort((a, b) => a.area - b.area || a.banks - b.banks)[0]?.shape;
}

/** Returns each port's output. */
export function buildRam(draft: Draft, ram: Ram, arch: Arch): Word[] {
  const [needed, served] = fewestPorts(draft.aig, ram.ports);
  const varies = (bit: Literal, at: number): boolean => bit > TRUE || needed.some(({ address }) => address[at] !== bit);
  const ports = needed.map((port) => ({ ...port, address: port.address.filter(varies) }));
  const mode = modeFor(arch, ports);
  const parts = 2 ** Math.max(0, ports[0].address.length - (mode ? addressBitsOf(mode) : 0)) * ports[0].data.length;
  if (parts * (mode ? addressBitsOf(mode) : 1) > LIMITS.objects) {
    throw new InputError(
      `on ${arch.name} the RAM ${quote(ram.name)} takes ${overLimit(mode ? "pins" : "registers", LIMITS.objects)}`,
    );
  }
  const outputs = mode ? inBlocks(draft, ram, ports, mode) : inRegisters(draft, ram, ports);
  return ram.ports.map((_, at) => outputs[served[at]]);
}

/** The sink of a RAM's clock; undefined for any other cell. */
export function ramClockOf({ type, inputs }: BlackBox): number | undefined {
  return RAM_PORTS.has(type) ? inputs.find(({ pin }) => pin.startsWith("clk"))?.sink : undefined;
}

export function ramClocksOf(boxes: BlackBox[]): number[] {
  return boxes.flatMap((box) => ramClockOf(box) ?? []);
}
