/** A programmable logic block, and what it computes once configured. docs/blocks.md describes the file. */

export const CELL_TYPES = ["lut", "mux", "and", "or", "xor", "nand", "nor", "xnor"] as const;
export type CellType = (typeof CELL_TYPES)[number];

/** Wires 0 and 1 are the constants, the pins follow, and then the cells. */
export const FIRST_PIN = 2;

export interface Cell {
  name: string;
  type: CellType;
  /** Earlier wires. */
  inputs: number[];
}

/** Its output is that of its last cell. */
export interface Block {
  name: string;
  pins: string[];
  /** The pins that only another block can drive, and each block only one of them. */
  cascade: number[];
  cells: Cell[];
}

/** What a pin is tied to: 0, 1, or `FIRST_VARIABLE` + the number of a variable. */
export type Tie = number;
export const FIRST_VARIABLE = 2;

export interface Configuration {
  ties: Tie[];
  /** By cell: a LUT's value on each row, the one input that a multiplexer passes, and nothing for a gate. */
  settings: number[][];
}

/** A function's value on each row; variable i is bit i of the row. */
export type Rows = Uint8Array;

export function variablesOf(rows: Rows): number {
  return 31 - Math.clz32(rows.length);
}

export function rowsOfTable(variables: number, low: number, high: number): Rows {
  return new Uint8Array(1 << variables).map((_, row) => ((row < 32 ? low : high) >>> (row & 31)) & 1);
}

/** A gate's value when input i carries bit i of `row`. */
export function gateValue({ type, inputs }: Cell, row: number): number {
  const ones = inputs.filter((_, pin) => (row >> pin) & 1).length;
  const plain = type.endsWith("and") ? ones === inputs.length : type.startsWith("x") ? ones % 2 === 1 : ones > 0;
  return Number(plain !== (type === "nand" || type === "nor" || type === "xnor"));
}

export function blockValue({ cells }: Block, { ties, settings }: Configuration, row: number): number {
  const wires = [0, 1, ...ties.map((tie) => (tie < FIRST_VARIABLE ? tie : (row >> (tie - FIRST_VARIABLE)) & 1))];
  for (const [index, cell] of cells.entries()) {
    const bits = cell.inputs.reduce((sum, wire, pin) => sum | (wires[wire] << pin), 0);
    if (cell.type === "lut") wires.push(settings[index][bits]);
    else wires.push(cell.type === "mux" ? wires[cell.inputs[settings[index][0]]] : gateValue(cell, bits));
  }
  return wires[wires.length - 1];
}

export function computes(block: Block, configuration: Configuration, rows: Rows): boolean {
  return rows.every((value, row) => blockValue(block, configuration, row) === value);
}

/** For each pin, the cells that read it. The pins of a LUT take either polarity. */
export function fanoutsOfPins({ pins, cells }: Block): Cell[][] {
  return pins.map((_, pin) => cells.filter((cell) => cell.inputs.includes(FIRST_PIN + pin)));
}
