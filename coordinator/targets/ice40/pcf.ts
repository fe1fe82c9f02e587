/** Pin constraints, in the PCF that the IceStorm tools read. */
import type { Arch, Pin } from "../../../shared/device/arch.js";
import { InputError } from "../../../shared/errors.js";
import { quote } from "../../../shared/formats/messages.js";
import { openInput, readWhole } from "../../../shared/formats/text/input-file.js";

export interface PinConstraint {
  pin: Pin;
  pullsUp: boolean;
  /** `file:line`, for the warning if the design has no such port; absent after `-nowarn`. */
  where?: string;
}

/** By port. */
export type PinConstraints = Map<string, PinConstraint>;

export async function readPcf(path: string, arch: Arch, warn: (message: string) => void): Promise<PinConstraints> {
  const input = await openInput(path);
  const text = await readWhole(input).finally(() => input.close());
  const constraints: PinConstraints = new Map();
  const ports = new Map<Pin, string>();
  for (const [index, line] of text
    .toString("utf8")
    .split(/\r\n?|\n/)
    .entries()) {
    const where = `${input.name}:${index + 1}`;
    const fail = (cause: string): never => {
      throw new InputError(cause, { file: input.name, line: index + 1 });
    };
    const [command, ...words] = line.replace(/#.*/, "").trim().split(/\s+/);
    if (command === "set_frequency") warn(`${where}: set_frequency is not used: give clocks with --sdc`);
    if (command === "" || command === "set_frequency") continue;
    if (command !== "set_io") fail(`${quote(command)} is no PCF command: there are set_io and set_frequency`);
    let [pullsUp, warns] = [false, true];
    while (words[0]?.startsWith("-")) {
      const option = words.shift() as string;
      if (option === "-nowarn" || option === "--warn-no-port") warns = option !== "-nowarn";
      else if (option !== "-pullup") fail(`set_io has no option ${quote(option)} on ${arch.name}`);
      else if (/^(yes|no|[01])$/.test(words[0] ?? "")) pullsUp = /yes|1/.test(words.shift() as string);
      else fail("-pullup takes yes or no");
    }
    if (words.length !== 2) fail("set_io takes a port and a pin");
    const [port, ball] = words;
    const pin = arch.package?.pins.find(({ name }) => name === ball) ?? fail(`${arch.name} has no pin ${quote(ball)}`);
    if (constraints.has(port)) fail(`port ${quote(port)} has a pin already`);
    if (ports.has(pin)) fail(`pin ${ball} is taken by ${quote(ports.get(pin) as string)}`);
    ports.set(pin, port);
    constraints.set(port, { pin, pullsUp, where: warns ? where : undefined });
  }
  return constraints;
}
