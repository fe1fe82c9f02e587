import type { Arch } from "../../shared/device/arch.js";
import { InputError } from "../../shared/errors.js";
import { listSome } from "../../shared/formats/messages.js";
import { LUT, REMOVED } from "../../shared/netlist/atoms/atom.js";
import type { AtomNetlist } from "../../shared/netlist/atoms/atom-netlist.js";
import { atomsOf } from "../../shared/netlist/atoms/from-design.js";
import { designOf } from "../../shared/netlist/atoms/to-design.js";
import type { LutDesign } from "../../shared/netlist/design.js";
import { isKept } from "../../shared/netlist/marks.js";
import { netNames } from "../../shared/netlist/names.js";
import type { Monitor } from "../monitor.js";

function requireLutsFit(netlist: AtomNetlist, arch: Arch): void {
  const wide = netlist.faninCounts.findIndex((count, atom) => netlist.kinds[atom] === LUT && count > arch.lutSize);
  if (wide < 0) return;
  const { design, netOf } = designOf(netlist);
  throw new InputError(
    `the LUT ${netNames(design)[netOf[wide]]} has ${netlist.faninCounts[wide]} inputs, and those of ${arch.name} ` +
      `have ${arch.lutSize}; parlut compile maps a design to them`,
  );
}

/** The atoms to place for a design. It says what was left out, and what the architecture has no site for. */
export function prepareAtoms(design: LutDesign, arch: Arch, monitor: Monitor, atomOf?: Int32Array): AtomNetlist {
  const netlist = atomsOf(design, arch, atomOf);
  requireLutsFit(netlist, arch);
  const unread = design.registers.length - netlist.registerTypes.size;
  if (unread > 0) monitor.notice(`Registers left out of the placement because no output depends on them: ${unread}.`);
  const lost = [...netlist.boundary.marks].filter(([atom, mark]) => isKept(mark) && netlist.kinds[atom] === REMOVED);
  if (lost.length > 0) {
    const names = listSome(lost, ([, { aliases }]) => aliases[0]);
    monitor.warn(`VPR takes nothing that no output depends on, so these cannot be kept: ${names}`);
  }
  const siteless = netlist.boundary.cells.filter(({ mode }) => !mode);
  if (siteless.length > 0) {
    const types = [...new Set(siteless.map(({ box }) => box.type))].join(", ");
    monitor.warn(`${arch.name} has no site for a black box (${types}): each pin takes a pad, and ends timing paths`);
  }
  const unusual = [...netlist.registerTypes.values()].filter(
    ({ trigger, controls }) => trigger === "high" || trigger === "low" || Object.keys(controls).length > 0,
  );
  if (unusual.length > 0 && !arch.registerControls) {
    monitor.warn(
      `${arch.name} has only plain flip-flops: latches and registers with controls (${unusual.length}) ` +
        "are placed and timed as if its flip-flops had those features",
    );
  }
  return netlist;
}
