import type { DesignNames } from "../netlist/names.js";

/** A port of a format that has vectors: one bit, or bits named `name[offset]` and upwards. */
export interface Bus {
  name: string;
  /** Absent for a single bit. */
  offset?: number;
  /** The index of each bit in the list that was grouped, lowest bit first; −1 where that list has none. */
  members: number[];
}

/** A pin numbered past this is not taken for part of a vector, since the gaps below it would all be written. */
const WIDEST_PIN = 2 ** 16;

function splitBit(name: string): [base: string, bit: number] | undefined {
  const open = name.lastIndexOf("[");
  const isBit = open > 0 && /^\[(0|[1-9]\d{0,8})\]$/.test(name.slice(open));
  return isBit ? [name.slice(0, open), Number(name.slice(open + 1, -1))] : undefined;
}

/** Makes a vector of each run such as `a[0] a[1] a[2]`, unless `a` names something else. The order is kept. */
export function groupPorts(ports: string[], names: DesignNames): Bus[] {
  const buses: Bus[] = [];
  for (let first = 0, end = 1; first < ports.length; first = end++) {
    const [name, offset] = splitBit(ports[first]) ?? ["", 0];
    while (name !== "" && ports[end] === `${name}[${offset + end - first}]`) end++;
    const members = Array.from({ length: end - first }, (_, bit) => first + bit);
    if (members.length > 1 && names.claim(name) === name) buses.push({ name, offset, members });
    else for (const member of members) buses.push({ name: ports[member], members: [member] });
  }
  return buses;
}

/** Makes vectors, from bit 0, of a box's pins in any order. `others` are its pins of the other direction. */
export function groupPins(pins: string[], others: string[]): Bus[] {
  const barred = new Set([...pins, ...others.map((pin) => splitBit(pin)?.[0] ?? pin)]);
  const buses = new Map<string, Bus>();
  for (const [index, pin] of pins.entries()) {
    const [name, bit] = splitBit(pin) ?? [pin, 0];
    if (barred.has(name) || bit >= WIDEST_PIN) {
      buses.set(pin, { name: pin, members: [index] });
      continue;
    }
    const bus = buses.get(name) ?? { name, offset: 0, members: [] };
    while (bus.members.length <= bit) bus.members.push(-1);
    bus.members[bit] = index;
    buses.set(name, bus);
  }
  return [...buses.values()];
}
