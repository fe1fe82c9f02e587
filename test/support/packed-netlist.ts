/** Reads `final.net` back and checks it against `arch.xml`, `final.blif` and `final.place`, with none of parlut's code. */
import { XMLParser } from "fast-xml-parser";

const parser = new XMLParser({
  ignoreAttributes: false,
  attributeNamePrefix: "$",
  alwaysCreateTextNode: true,
  parseTagValue: false,
  isArray: (_name, _path, _isLeaf, isAttribute) => !isAttribute,
});

function demand(holds, fault) {
  if (!holds) throw new Error(fault);
}

const words = (text = "") => text.split(/\s+/).filter(Boolean);
const pinName = (pin) => (pin.includes("[") ? pin : `${pin}[0]`);

/** By the net that it drives first: an atom's model, and the net on each pin. Buffers are wires. */
function atomsOf(blif) {
  const lines = blif.split("\n.end")[0].replaceAll("\\\n", " ").split("\n");
  const [atoms, wires] = [[], new Map()];
  for (const [index, line] of lines.entries()) {
    const [head, ...rest] = words(line);
    const add = (name, model, pins) => atoms.push({ name, model, pins });
    if (head === ".outputs") for (const name of rest) add(`out:${name}`, ".output", [["outpad[0]", name]]);
    if (head === ".inputs") for (const name of rest) add(name, ".input", [["inpad[0]", name]]);
    if (head === ".latch")
      add(rest[1], head, [
        ["D[0]", rest[0]],
        ["Q[0]", rest[1]],
        ["clk[0]", rest[3]],
      ]);
    if (head === ".names" && rest.length === 2 && lines[index + 1] === "1 1") wires.set(rest[1], rest[0]);
    else if (head === ".names")
      add(
        rest.at(-1),
        head,
        rest.map((net, at) => [at + 1 < rest.length ? `in[${at}]` : "out[0]", net]),
      );
    if (head === ".subckt") {
      const pins = rest
        .slice(1)
        .map((word) => word.split("="))
        .map(([pin, net]) => [pinName(pin), net]);
      add(words(lines[index + 1])[1], `.subckt ${rest[0]}`, pins);
    }
  }
  const through = (net) => (wires.has(net) ? through(wires.get(net)) : net);
  for (const atom of atoms) atom.pins = atom.pins.map(([pin, net]) => [pin, through(net)]);
  return { atoms: new Map(atoms.map((atom) => [atom.name, atom])), through };
}

/** The pins that a list such as `a[1:0].in[2] b.out` names, as groups in order. */
function pinsIn(list, types) {
  const range = (high, low, count) => {
    const [first, last] = high === undefined ? [0, count - 1] : [high, low ?? high].map(Number).sort((a, b) => a - b);
    return Array.from({ length: last - first + 1 }, (_, at) => first + at);
  };
  return words(list).map((word) => {
    const [, name, high, low, port, top, bottom] =
      /^(\w+)(?:\[(\d+)(?::(\d+))?\])?\.(\w+)(?:\[(\d+)(?::(\d+))?\])?$/.exec(word);
    const { type, count } = types.get(name);
    const { $num_pins } = [...(type.input ?? []), ...(type.output ?? []), ...(type.clock ?? [])].find(
      (it) => it.$name === port,
    );
    return range(high, low, count).flatMap((index) =>
      range(top, bottom, $num_pins).map((bit) => `${name}[${index}].${port}[${bit}]`),
    );
  });
}

function joins(mode, types, wire, from, to) {
  return ["direct", "mux", "complete"].some((tag) =>
    (mode.interconnect[0][tag] ?? []).some(({ $name, $input, $output }) => {
      if ($name !== wire) return false;
      const [inputs, outputs] = [pinsIn($input, types), pinsIn($output, types).flat()];
      if (tag === "complete") return inputs.flat().includes(from) && outputs.includes(to);
      return (tag === "mux" ? inputs : [inputs.flat()]).some((group) => group[outputs.indexOf(to)] === from);
    }),
  );
}

class Block {
  constructor(node, type, parent) {
    [, this.kind, this.index] = /^(\w+)\[(\d+)\]$/.exec(node.$instance);
    Object.assign(this, { node, type, parent, pins: new Map() });
    for (const side of ["inputs", "outputs", "clocks"]) {
      for (const port of node[side]?.[0].port ?? []) {
        for (const [bit, word] of words(port["#text"]).entries()) {
          if (word !== "open") this.pins.set(`${port.$name}[${bit}]`, { word, isOutput: side === "outputs" });
        }
      }
    }
    // A LUT's or a memory's own children are VPR's, and are not in the architecture.
    const isComposite = type && !type.$blif_model && node.$mode;
    this.mode = isComposite && (type.mode ? type.mode.find(({ $name }) => $name === node.$mode) : type);
    demand(!isComposite || this.mode, `${this.kind} has no mode ${node.$mode}`);
    this.children = (node.block ?? []).map((child) => {
      const [name, index] = child.$instance.split(/[[\]]/);
      const own = this.mode?.pb_type?.find(({ $name }) => $name === name);
      demand(!this.mode || Number(index) < Number(own?.$num_pb), `${this.kind} has no ${child.$instance}`);
      return new Block(child, own, this);
    });
  }

  netOn(pin) {
    demand(this.pins.has(pin), `${pin} of ${this.node.$name} is open`);
    const { word, isOutput } = this.pins.get(pin);
    const [, name, index, port, wire] = /^(\w+)(?:\[(\d+)\])?\.(\w+\[\d+\])->(.+)$/.exec(word) ?? [];
    if (!wire) {
      demand(isOutput ? this.children.length === 0 : !this.parent, `${pin} of ${this.node.$name} has no wire`);
      return word;
    }
    const owner = isOutput ? this : this.parent;
    const driver = index === undefined ? owner : owner.children.find((it) => it.kind === name && it.index === index);
    if (owner.mode) {
      const types = new Map(owner.mode.pb_type.map((type) => [type.$name, { type, count: type.$num_pb }]));
      types.set(owner.kind, { type: owner.type, count: 1 });
      const nameOf = (block, own) => `${block.kind}[${block === owner ? 0 : block.index}].${own}`;
      demand(
        joins(owner.mode, types, wire, nameOf(driver, port), nameOf(this, pin)),
        `${wire} cannot bring ${word} to ${pin}`,
      );
    }
    return driver.netOn(port);
  }

  leaves() {
    return this.children.length > 0
      ? this.children.flatMap((child) => child.leaves())
      : this.node.$name === "open"
        ? []
        : [this];
  }
}

function checkAtom(leaf, atom, through) {
  demand(
    atom && (leaf.type ?? leaf.parent.type).$blif_model === atom.model,
    `${leaf.node.$name} cannot be in a ${leaf.kind}`,
  );
  const rotation = leaf.node.inputs[0].port_rotation_map?.[0]["#text"];
  const placeOf = (pin) =>
    rotation && pin.startsWith("in[") ? `in[${words(rotation).indexOf(pin.slice(3, -1))}]` : pin;
  for (const [pin, net] of atom.pins)
    demand(through(leaf.netOn(placeOf(pin))) === net, `${pin} of ${atom.name} is not on ${net}`);
}

/** Throws at the first fault. Returns how many sites of each type are used. */
export function checkPacked(read) {
  const [arch] = parser.parse(read("arch.xml")).architecture;
  const { atoms, through } = atomsOf(read("final.blif"));
  const rows = read("final.place")
    .split("\n")
    .slice(2)
    .filter((line) => /^[^#]/.test(line))
    .map(words);
  const places = new Map(rows.map(([name, x, y, slot]) => [name, { x: Number(x), y: Number(y), slot }]));
  demand(new Set(rows.map((row) => `${row.slice(1, 4)}`)).size === rows.length, "two blocks share a site");
  const sites = parser.parse(read("final.net")).block[0].block.map((node) => {
    return new Block(
      node,
      arch.complexblocklist[0].pb_type.find(({ $name }) => node.$instance.startsWith(`${$name}[`)),
    );
  });

  const [unpacked, drivers, counts] = [new Set(atoms.keys()), new Map(), {}];
  for (const site of sites) {
    counts[site.kind] = (counts[site.kind] ?? 0) + 1;
    demand(places.has(site.node.$name), `${site.node.$name} is not placed`);
    for (const leaf of site.leaves()) {
      demand(unpacked.delete(leaf.node.$name), `${leaf.node.$name} is packed twice, or is no atom`);
      checkAtom(leaf, atoms.get(leaf.node.$name), through);
    }
    for (const [pin, { isOutput }] of site.pins) if (isOutput) drivers.set(site.netOn(pin), { site, pin });
  }
  for (const name of unpacked) demand(atoms.get(name).model === ".input", `${name} is not packed`);
  const link = arch.directlist?.[0].direct[0];
  for (const site of sites) {
    for (const [pin, { word, isOutput }] of site.pins) {
      if (isOutput) continue;
      demand(drivers.has(word), `${word} does not leave its block`);
      const [from, to] = [drivers.get(word).site, site].map(({ node }) => places.get(node.$name));
      const [leaves, enters] = [
        `${drivers.get(word).site.kind}.${drivers.get(word).pin}` === `${link?.$from_pin}[0]`,
        `${site.kind}.${pin}` === `${link?.$to_pin}[0]`,
      ];
      demand(
        leaves === enters && (!enters || (to.x === from.x && to.y - from.y === Number(link.$y_offset))),
        `the carry ${word} has no link`,
      );
    }
  }
  const layout = arch.layout[0].fixed_layout.find(({ $name }) => $name === "parlut");
  for (const { kind, node } of sites) {
    const { x, y } = places.get(node.$name);
    const isRing = x % (layout.$width - 1) === 0 || y % (layout.$height - 1) === 0;
    const column = layout.col?.find((it) => it.$type !== "EMPTY" && x % it.$repeatx === Number(it.$startx));
    const tile = isRing ? layout.perimeter[0].$type : (column ?? layout.fill[0]).$type;
    const height = Number(arch.tiles[0].tile.find(({ $name }) => $name === tile).$height ?? 1);
    demand(
      tile === kind && (isRing || ((y - 1) % height === 0 && y + height < layout.$height)),
      `there is no ${kind} at ${x},${y}`,
    );
  }
  return counts;
}
