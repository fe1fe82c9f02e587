/** Names as constraints spell them: with wildcards, and with any tool's separator between the levels of a hierarchy. */

/** What a file of constraints names, so that reading keeps those things and their names. All are `plainPath`s. */
export interface NamedObjects {
  /** Starts and ends of paths: a register among them is merged with no other. */
  registers: string[];
  /** Sources of clocks, and points inside paths: these nets outlive synthesis. */
  nets: string[];
  /** Registers, nets and cells that are to be left alone. */
  untouchable: string[];
}

/** A name or a pattern with `/` for every separator. */
export function plainPath(name: string): string {
  return name.replace(/[.|]/g, "/");
}

/** The paths that a net answers to: its own and its bus's, and for a register also those that Vivado and Quartus make up. */
export function pathsOf(name: string, isRegister: boolean): string[] {
  const [, bus, bit] = /^(.*?)(\[\d+\]|)$/s.exec(plainPath(name)) as RegExpExecArray;
  const paths = [bus + bit, bus];
  if (isRegister) paths.push(`${bus}_reg${bit}`, `${bus}_reg`, `${bus}${bit}~reg0`);
  return [...new Set(paths)];
}

/** Glob matching that backs up only to the last `*`, so that no pattern takes exponential time. */
export function matches(pattern: string, name: string): boolean {
  let [at, star, resume] = [0, -1, 0];
  for (let position = 0; position < name.length; ) {
    if (pattern[at] === "*") [star, resume] = [++at, position];
    else if (pattern[at] === name[position] || pattern[at] === "?") [at, position] = [at + 1, position + 1];
    else if (star < 0) return false;
    else [at, position] = [star, ++resume];
  }
  return /^\**$/.test(pattern.slice(at));
}
