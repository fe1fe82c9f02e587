import type { Arch } from "../../shared/device/arch.js";
import type { Placement } from "../../shared/device/placement.js";
import { middleRow } from "../../shared/device/tile-map.js";
import { inChunks } from "../../shared/formats/text/chunks.js";
import { type AtomId, NONE } from "../../shared/netlist/atoms/atom.js";
import type { AtomNetlist } from "../../shared/netlist/atoms/atom-netlist.js";
import type { WrittenAtoms } from "../../shared/netlist/atoms/to-design.js";
import { blifSpelling, designNames } from "../../shared/netlist/names.js";

function* lines(
  netlist: AtomNetlist,
  { design, netOf }: WrittenAtoms,
  placement: Placement,
  arch: Arch,
): Iterable<string> {
  const { grid, xs, ys, slots } = placement;
  const names = designNames(design);
  const line = (name: string, atom: AtomId): string => `${name} ${xs[atom]} ${ys[atom]} 0 ${slots[atom]}\n`;
  yield `# grid ${grid.width} ${grid.height}\n`;
  for (let atom = 0; atom < netlist.size; atom++) {
    if (netOf[atom] !== NONE && placement.isPlaced(atom) && !netlist.isCellPin(atom))
      yield line(names.nets[netOf[atom]], atom);
  }
  for (const [index, pad] of netlist.boundary.outputs.entries()) yield line(`out:${names.outputs[index]}`, pad);
  for (const [index, { box, inputs, outputs, mode }] of netlist.boundary.cells.entries()) {
    if (mode) {
      const [pin] = [...inputs, ...outputs];
      const tile = arch.hardTiles?.find(({ modes }) => modes.includes(mode));
      yield `${names.boxes[index]} ${xs[pin]} ${ys[pin] - (tile ? middleRow(tile) : 0)} 0 0\n`;
      continue;
    }
    for (const [pin, pad] of inputs.entries()) {
      yield line(`box:${names.boxes[index]}.${blifSpelling(box.inputs[pin].pin)}`, pad);
    }
  }
}

/** VPR's flat placement, with atoms named as the BLIF of `written.design` names them. It can be read many times. */
export function writeFlatPlacement(
  netlist: AtomNetlist,
  written: WrittenAtoms,
  placement: Placement,
  arch: Arch,
): Iterable<string> {
  return { [Symbol.iterator]: () => inChunks(lines(netlist, written, placement, arch))[Symbol.iterator]() };
}
