/** Reads the fields of a job or a result. By hand, since a schema library would slow the start of every thread. */
import { CheckError } from "../errors.js";

export type Fields = Record<string, unknown>;

export function malformed(cause: string): never {
  throw new CheckError(`malformed message: ${cause}`);
}

export function fieldsOf(value: unknown, what: string): Fields {
  return typeof value === "object" && value !== null ? (value as Fields) : malformed(`expected ${what}`);
}

export function integerIn(fields: Fields, name: string, least: number, most: number): number {
  const value = fields[name];
  if (typeof value === "number" && Number.isInteger(value) && value >= least && value <= most) return value;
  return malformed(`${name} is not a whole number from ${least} to ${most}`);
}

export function integersIn(fields: Fields, name: string, length?: number): Int32Array {
  const value = fields[name];
  if (!(value instanceof Int32Array)) return malformed(`${name} is not a column of integers`);
  return length === undefined || value.length === length ? value : malformed(`${name} has the wrong length`);
}

export function listIn(fields: Fields, name: string): unknown[] {
  const value = fields[name];
  return Array.isArray(value) ? value : malformed(`${name} is not a list`);
}

export function oneOf<Name extends string>(value: unknown, names: readonly Name[]): Name {
  return names.includes(value as Name) ? (value as Name) : malformed(`expected one of ${names.join(", ")}`);
}
