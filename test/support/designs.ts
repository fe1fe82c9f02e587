/** An accumulator: its carry ripples, so both depth and retiming have something to win. */
export function accumulator(width) {
  const bits = Array.from({ length: width }, (_, bit) => bit);
  const stage = (bit) =>
    `.latch s${bit} q${bit} ${bit % 3 === 0 ? 1 : 0}\n.names a${bit} q${bit} c${bit} s${bit}\n100 1\n010 1\n001 1\n111 1\n` +
    `.names a${bit} q${bit} c${bit} c${bit + 1}\n11- 1\n1-1 1\n-11 1\n`;
  const list = (prefix) => bits.map((bit) => prefix + bit).join(" ");
  return `.model acc\n.inputs c0 ${list("a")}\n.outputs ${list("q")}\n${bits.map(stage).join("")}.end\n`;
}
