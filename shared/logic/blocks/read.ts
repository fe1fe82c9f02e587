import { readFileSync } from "node:fs";
import { parse } from "node:path";
import { z } from "zod";
import { InputError, messageOf } from "../../errors.js";
import { type Block, CELL_TYPES, FIRST_PIN } from "./block.js";

/** A cone's truth table is simulated row by row, which is slow beyond this. */
const MAX_PINS = 12;
const MAX_CELLS = 32;
const MAX_CELL_INPUTS = 6;

const name = z.string().min(1);
const schema = z.strictObject({
  version: z.literal(1, "this parlut reads blocks of version 1"),
  name: name.optional(),
  pins: z.array(name).min(1).max(MAX_PINS),
  cascade: z.array(name).default([]),
  cells: z
    .array(z.strictObject({ name, type: z.enum(CELL_TYPES), inputs: z.array(name).min(1).max(MAX_CELL_INPUTS) }))
    .min(1)
    .max(MAX_CELLS),
});

export function readBlock(file: string): Block {
  const refuse = (cause: string): never => {
    throw new InputError(cause, { file });
  };
  let json: unknown;
  try {
    json = JSON.parse(readFileSync(file, "utf8"));
  } catch (error) {
    refuse(`cannot be read as JSON: ${messageOf(error).replace(/\s+/g, " ")}`);
  }
  const { data, error } = schema.safeParse(json);
  if (!data) return refuse(`${error.issues[0].path.join(".") || "the block"}: ${error.issues[0].message}`);
  const wires = ["0", "1"];
  const declare = (wire: string): number =>
    wires.includes(wire) ? refuse(`the name ${wire} is taken`) : wires.push(wire);
  data.pins.forEach(declare);
  const cascade = [...new Set(data.cascade)].map((pin) =>
    data.pins.includes(pin) ? wires.indexOf(pin) - FIRST_PIN : refuse(`the cascade pin ${pin} is not among the pins`),
  );
  const cells = data.cells.map((cell) => {
    const inputs = cell.inputs.map((wire) =>
      wires.includes(wire)
        ? wires.indexOf(wire)
        : refuse(`${cell.name} reads ${wire}, which is no pin or earlier cell`),
    );
    declare(cell.name);
    return { ...cell, inputs };
  });
  return { name: data.name ?? parse(file).name, pins: data.pins, cascade, cells };
}
