import { NameTable } from "../text/name-table.js";

/** A sum of products over a gate's pins. */
export interface Cover {
  /** Each cube lists its literals in rising order: twice the pin, plus one if complemented. */
  cubes: number[][];
  /** The cubes say where the gate is 0. */
  isOffSet: boolean;
}

/** In a stored cover each row is its `0`, `1` and `-` bytes, closed by one of these for its output. */
export const ROW_ON = "T".charCodeAt(0);
export const ROW_OFF = "F".charCodeAt(0);

export const ZERO = "0".charCodeAt(0);
export const ONE = "1".charCodeAt(0);
export const DASH = "-".charCodeAt(0);

/** A wider truth table would have millions of rows. */
const WIDEST_TABLE = 20;

/** The distinct covers of a design. Most designs repeat a few, so each is factored once. */
export class CoverTable extends NameTable {
  readonly zero: number = this.of([]);
  readonly one: number = this.of([""]);
  readonly buffer: number = this.of(["1"]);

  /** The id of the cover with these rows, as BLIF spells their input part. */
  of(rows: readonly string[], isOffSet: boolean = false): number {
    const close = String.fromCharCode(isOffSet ? ROW_OFF : ROW_ON);
    return this.internText(rows.map((row) => row + close).join(""));
  }

  cover(id: number): Cover {
    const bytes = this.bytesOf(id);
    const cubes: number[][] = [];
    let cube: number[] = [];
    for (let at = 0, pin = 0; at < bytes.length; at++, pin++) {
      if (bytes[at] === ZERO || bytes[at] === ONE) cube.push(2 * pin + ONE - bytes[at]);
      else if (bytes[at] !== DASH) {
        cubes.push(cube);
        cube = [];
        pin = -1;
      }
    }
    return { cubes, isOffSet: bytes.at(-1) === ROW_OFF };
  }
}

/** One row for each "1" in a truth table, which lists its first row first. Gives nothing if the table is too long. */
export function rowsOfTable(table: string[], width: number): string[] | undefined {
  if (table.lastIndexOf("1") >= 2 ** width || width > WIDEST_TABLE) return undefined;
  const rows: string[] = [];
  for (let row = table.indexOf("1"); row >= 0; row = table.indexOf("1", row + 1)) {
    rows.push(Array.from({ length: width }, (_, pin) => (row >> pin) & 1).join(""));
  }
  return rows;
}
