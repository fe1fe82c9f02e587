/** The last resort, for a change that cannot be patched in: the changed design is compiled from the start. */

import type { AigDesign, LutDesign } from "../../shared/netlist/design.js";
import { recoverNames } from "../../shared/netlist/recover-names.js";
import { openDispatcher } from "../dispatch/open.js";
import { type Implementation, type ImplementOptions, implement } from "../implement.js";
import type { Monitor } from "../monitor.js";
import { synthesisOptionsOf } from "../options.js";
import { cellTimingOf } from "../synthesis/cell-timing.js";
import { dissolve } from "../synthesis/dissolve.js";
import { synthesise } from "../synthesis/synthesise.js";

export async function compileAfresh(
  design: AigDesign,
  options: ImplementOptions,
  monitor: Monitor,
): Promise<{ mapped: LutDesign; implementation: Implementation }> {
  const synthesisOptions = synthesisOptionsOf({ seed: options.seed }, options.arch);
  const dispatcher = await openDispatcher({ cache: false }, monitor);
  const { network } = await synthesise(
    design.logic,
    { ...synthesisOptions, cells: cellTimingOf(design, options.arch) },
    dispatcher,
    monitor,
  ).finally(() => dispatcher.close());
  const withCuts = { ...design, logic: network, innerNames: recoverNames(design, network) };
  const { design: mapped } = await dissolve({ design: withCuts }, options.arch, (message) => monitor.warn(message));
  return { mapped, implementation: await implement(mapped, options, monitor) };
}
