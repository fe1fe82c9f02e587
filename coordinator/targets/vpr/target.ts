/** VPR's architectures, and the built-in and JSON ones of the same kind. */

import type { Arch } from "../../../shared/device/arch.js";
import type { AtomNetlist } from "../../../shared/netlist/atoms/atom-netlist.js";
import type { WrittenAtoms } from "../../../shared/netlist/atoms/to-design.js";
import { checkPlacement } from "../../check/check-placement.js";
import type { Circuit } from "../../physical/circuit.js";
import { CrossbarRules } from "../../placement/pack/cluster-rules.js";
import type { HandOff, Target, TargetOptions, Warn } from "../target.js";
import { withFixedLayout } from "./fixed-layout.js";
import { recipeFor } from "./recipe.js";
import { avoidReservedNames, obstacleIn } from "./write/view.js";

export const VPR: Target = {
  canPatch: true,
  recipe: recipeFor,
  async handOff(circuit: Circuit, written: WrittenAtoms, { arch }: TargetOptions, warn: Warn): Promise<HandOff> {
    const { netlist, placement } = circuit;
    const rules = new CrossbarRules(netlist, arch);
    checkPlacement(netlist, placement, arch, (atoms) => rules.pairsIn(atoms));
    if (arch.vprXml === undefined) return { files: new Map() };
    const files = new Map([["arch.xml", [withFixedLayout(arch.vprXml, placement.grid)]]]);
    const obstacle = arch.outlineFault ?? obstacleIn(written.design, netlist);
    if (obstacle) warn(`there is no final.net or final.place for ${arch.name}: ${obstacle}`);
    else
      for (const [name, chunks] of (await import("./write/packed.js")).packedFiles(circuit, written, arch))
        files.set(name, chunks);
    return { files };
  },
  beforeWriting(netlist: AtomNetlist, { vprXml }: Arch): void {
    if (vprXml !== undefined) avoidReservedNames(netlist);
  },
};
