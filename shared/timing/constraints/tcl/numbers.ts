/** Tcl's values in arithmetic: a bigint is a whole number, a number is a double, and the rest is text. */

export type Value = bigint | number | string;

/** Whole numbers have no limit in Tcl; this one keeps a mistake from taking all the memory. */
const MAX_BITS = 1024n;

export function valueOfText(text: string): Value {
  const [, sign, digits] = /^([-+]?)(.*)$/s.exec(text.trim()) as RegExpExecArray;
  if (/^(\d+|0x[\da-f]+|0b[01]+|0o[0-7]+)$/i.test(digits)) return sign === "-" ? -BigInt(digits) : BigInt(digits);
  return /^(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(digits) ? Number(text) : text;
}

export function textOf(value: Value): string {
  return typeof value === "number" && /^-?\d+$/.test(String(value)) ? `${value}.0` : String(value);
}

export function numeric(value: Value): bigint | number {
  if (typeof value === "string") throw new RangeError(`"${value}" is not a number`);
  if (typeof value === "number" && !Number.isFinite(value)) throw new RangeError("the result is not a finite number");
  if (typeof value === "bigint" && (value < 0n ? -value : value) >> MAX_BITS > 0n) tooLarge();
  return value;
}

export function whole(value: Value): bigint {
  if (typeof value !== "bigint") throw new RangeError(`"${textOf(value)}" is not a whole number`);
  return value;
}

export function isTrue(value: Value): boolean {
  if (typeof value === "string" && /^(true|yes|on|false|no|off)$/i.test(value)) return /^(t|y|on)/i.test(value);
  return Number(numeric(value)) !== 0;
}

function tooLarge(): never {
  throw new RangeError("the number is too large");
}

function exponent(value: Value): bigint {
  return whole(value) > MAX_BITS ? tooLarge() : whole(value);
}

/** Tcl rounds a quotient down, so a remainder has the divisor's sign. */
function remainder(a: bigint, b: bigint): bigint {
  if (b === 0n) throw new RangeError("division by zero");
  return ((a % b) + b) % b;
}

type Operator = (a: Value, b: Value) => Value;

function arithmetic(onWholes: (a: bigint, b: bigint) => bigint, onDoubles: (a: number, b: number) => number): Operator {
  return (a, b) =>
    numeric(
      typeof a === "bigint" && typeof b === "bigint"
        ? onWholes(a, b)
        : onDoubles(Number(numeric(a)), Number(numeric(b))),
    );
}

function comparison(holds: (order: number) => boolean): Operator {
  return (a, b) => {
    const [x, y] = typeof a === "string" || typeof b === "string" ? [textOf(a), textOf(b)] : [a, b];
    return BigInt(holds(x < y ? -1 : x > y ? 1 : 0));
  };
}

export const OPERATORS: Map<string, Operator> = new Map<string, Operator>([
  ["**", arithmetic((a, b) => (b >= 0n ? a ** exponent(b) : BigInt(Math.trunc(Number(a) ** Number(b)))), Math.pow)],
  [
    "*",
    arithmetic(
      (a, b) => a * b,
      (a, b) => a * b,
    ),
  ],
  [
    "/",
    arithmetic(
      (a, b) => (a - remainder(a, b)) / b,
      (a, b) => a / b,
    ),
  ],
  [
    "+",
    arithmetic(
      (a, b) => a + b,
      (a, b) => a + b,
    ),
  ],
  [
    "-",
    arithmetic(
      (a, b) => a - b,
      (a, b) => a - b,
    ),
  ],
  ["%", (a, b) => remainder(whole(a), whole(b))],
  ["<<", (a, b) => numeric(whole(a) << exponent(b))],
  [">>", (a, b) => whole(a) >> whole(b)],
  ["&", (a, b) => whole(a) & whole(b)],
  ["^", (a, b) => whole(a) ^ whole(b)],
  ["|", (a, b) => whole(a) | whole(b)],
  ["<", comparison((order) => order < 0)],
  ["<=", comparison((order) => order <= 0)],
  [">", comparison((order) => order > 0)],
  [">=", comparison((order) => order >= 0)],
  ["==", comparison((order) => order === 0)],
  ["!=", comparison((order) => order !== 0)],
]);

const ON_DOUBLES = "ceil floor sqrt exp log log10 pow hypot sin cos tan asin acos atan atan2".split(" ") as "pow"[];

export function applyFunction(name: string, values: Value[]): Value {
  const all = values.map(numeric);
  const [first] = all;
  const [x, y] = all.map(Number);
  const count = /^(min|max)$/.test(name) ? Math.max(1, all.length) : /^(pow|hypot|atan2|fmod)$/.test(name) ? 2 : 1;
  if (all.length !== count) throw new RangeError(`${name}() has the wrong number of arguments`);
  if (name === "min" || name === "max") return all.reduce((a, b) => ((name === "min" ? b < a : b > a) ? b : a));
  if (name === "abs") return first < 0 ? -first : first;
  if (name === "double") return x;
  if (name === "fmod") return numeric(x % y);
  if (name === "round") return BigInt(Math.sign(x) * Math.round(Math.abs(x)));
  if (/^(int|wide|entier)$/.test(name)) return typeof first === "bigint" ? first : BigInt(Math.trunc(x));
  const known = ON_DOUBLES.find((it) => it === name);
  if (!known) throw new RangeError(`${name}() is not a supported function`);
  return numeric(Math[known](x, y));
}

/** Tcl's `format`, for text, whole numbers and fixed-point ones. */
export function format(template: string, values: string[]): string {
  let next = 0;
  return template.replace(/%([-0]?)(\d{0,3})(?:\.(\d{1,2}))?(.?)/g, (_, flag, width, digits = "6", type): string => {
    if (type === "%") return type;
    if (!/[sdixfg]/.test(type)) throw new RangeError(`%${type} is not supported`);
    if (next === values.length) throw new RangeError("there are too few values");
    let text = values[next++];
    if (/[dix]/.test(type)) text = whole(valueOfText(text)).toString(type === "x" ? 16 : 10);
    if (type === "f") text = Number(numeric(valueOfText(text))).toFixed(Number(digits));
    if (type === "g") text = String(Number(Number(numeric(valueOfText(text))).toPrecision(Number(digits) || 1)));
    return flag === "-" ? text.padEnd(Number(width)) : text.padStart(Number(width), flag || " ");
  });
}
