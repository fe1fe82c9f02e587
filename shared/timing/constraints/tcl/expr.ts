/** Tcl's `expr`. It is parsed whole before it is worked out, so that `&&`, `||` and `?:` can skip an operand. */
import { applyFunction, isTrue, numeric, OPERATORS, textOf, type Value, valueOfText, whole } from "./numbers.js";
import type { Part, Scanner } from "./syntax.js";

/** An operand as it was written: `eq` must tell 1 from 1.0. */
type Term = () => Value;

export interface Substituter {
  join(parts: Part[]): string;
  list(text: string): string[];
  plain(value: string): string;
}

/** The operators that group to the left, loosest first. */
const LEVELS = [
  /\|\|/y,
  /&&/y,
  /\|(?!\|)/y,
  /\^/y,
  /&(?!&)/y,
  /in\b|ni\b/y,
  /eq\b|ne\b/y,
  /==|!=/y,
  /<=|>=|<(?!<)|>(?!>)/y,
  /<<|>>/y,
  /[-+]/y,
  /\*(?!\*)|[/%]/y,
];
const LITERAL = /0[xbo][\da-f]+|(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|(?:true|false|yes|no|on|off)\b/iy;

function read(term: Term): Value {
  const value = term();
  return typeof value === "string" ? valueOfText(value) : value;
}

class Expression {
  constructor(
    private readonly scanner: Scanner,
    private readonly tcl: Substituter,
  ) {}

  all(): Term {
    const term = this.choice();
    this.need(/$/y);
    return term;
  }

  private choice(): Term {
    return this.scanner.nested((): Term => {
      const condition = this.binary(0);
      if (!this.take(/\?/y)) return condition;
      const first = this.choice();
      this.need(/:/y);
      const second = this.choice();
      return () => (isTrue(read(condition)) ? first() : second());
    });
  }

  private binary(level: number): Term {
    if (level === LEVELS.length) return this.power();
    const first = this.binary(level + 1);
    const rest: [string, Term][] = [];
    for (let sign = this.take(LEVELS[level]); sign; sign = this.take(LEVELS[level]))
      rest.push([sign, this.binary(level + 1)]);
    return () => rest.reduce((left, [sign, right]) => this.apply(sign, () => left, right), first());
  }

  private apply(sign: string, left: Term, right: Term): Value {
    const operator = OPERATORS.get(sign);
    if (operator) return operator(read(left), read(right));
    if (sign === "&&") return BigInt(isTrue(read(left)) && isTrue(read(right)));
    if (sign === "||") return BigInt(isTrue(read(left)) || isTrue(read(right)));
    const [a, b] = [textOf(left()), textOf(right())];
    if (sign === "eq" || sign === "ne") return BigInt((a === b) === (sign === "eq"));
    return BigInt(this.tcl.list(b).includes(a) === (sign === "in"));
  }

  private power(): Term {
    const base = this.unary();
    if (!this.take(/\*\*/y)) return base;
    const exponent = this.scanner.nested(() => this.power());
    return () => this.apply("**", base, exponent);
  }

  private unary(): Term {
    const sign = this.take(/[-+!~]/y);
    if (!sign) return this.operand();
    const term = this.scanner.nested(() => this.unary());
    if (sign === "!") return () => BigInt(!isTrue(read(term)));
    if (sign === "~") return () => ~whole(read(term));
    return () => (sign === "-" ? -numeric(read(term)) : numeric(read(term)));
  }

  private operand(): Term {
    const literal = this.take(LITERAL);
    if (literal) return () => literal;
    const call = this.take(/\w*\s*\(/y);
    if (call) {
      const terms = [this.choice()];
      while (call !== "(" && this.take(/,/y)) terms.push(this.choice());
      this.need(/\)/y);
      return call === "(" ? terms[0] : () => applyFunction(call.slice(0, -1).trim(), terms.map(read));
    }
    const part = this.scanner.substitution();
    const parts = part ? [part] : (this.scanner.delimited() ?? this.refuse());
    return () => this.tcl.plain(this.tcl.join(parts));
  }

  private take(pattern: RegExp): string | undefined {
    this.scanner.skip(/(?:\s|\\\n)+/y);
    return this.scanner.skip(pattern)?.[0];
  }

  private need(pattern: RegExp): void {
    if (this.take(pattern) === undefined) this.refuse();
  }

  private refuse(): never {
    throw new RangeError("it is not an expression");
  }
}

/** Throws a RangeError with the cause if the expression has no value. */
export function evaluate(scanner: Scanner, tcl: Substituter): Value {
  return read(new Expression(scanner, tcl).all());
}
