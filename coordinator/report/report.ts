import type { Grid } from "../../shared/device/arch.js";
import type { Aig } from "../../shared/logic/aig/aig.js";
import type { LutDesign } from "../../shared/netlist/design.js";
import { VERSION } from "../../shared/version.js";
import type { Dispatcher, JobCounts, JobRecord } from "../dispatch/dispatcher.js";
import type { Implementation, PhysicalStatistics } from "../implement.js";
import type { Monitor } from "../monitor.js";
import type { BlockReport } from "../synthesis/blocks/map-blocks.js";
import type { EngineReport } from "../synthesis/rounds/job-runner.js";
import type { Figures } from "../synthesis/rounds/plan.js";
import type { RoundReport } from "../synthesis/rounds/rounds.js";
import type { Synthesis } from "../synthesis/synthesise.js";

/** Goes up when a field changes its meaning or leaves; new fields may come at any time. */
const FORMAT = 1;

/** What an engineering change did. */
export interface EcoReport {
  /** The outputs, register pins and black-box pins whose functions differ, or that are new. */
  differing: string[];
  /** In mapped.blif. */
  lutsChanged: number;
  lutsAdded: number;
  lutsRemoved: number;
  /** Cones that had no local patch, and were mapped afresh. */
  recompiledCones: number;
  /** Whether the patch did not fit the grid, so that the whole design was compiled afresh. */
  recompiledAll: boolean;
  /** The atoms in final.fplace, and those of them that are new or on another site. */
  atoms: number;
  moved: number;
  periodBeforePs: number;
}

/** What report.json holds. */
export interface Report {
  /** Of parlut. */
  version: string;
  format: number;
  design: string;
  /** These three describe the last netlist written. */
  luts: number;
  depth: number;
  registers: number;
  /** These four are null if the run stopped before placement. */
  periodPs: number | null;
  wirelength: number | null;
  clusters: number | null;
  grid: Grid | null;
  /** Seconds by stage. */
  stages: Record<string, number>;
  /** `dropped` counts better results that were not used because their proofs ran out of conflicts. */
  jobs: JobCounts & { proved: number; dropped: number };
  /** Absent if the input was mapped already. */
  synthesis?: { cover: Figures; mapped: Figures; rounds: RoundReport[]; engines: EngineReport[] };
  /** Absent if the run stopped before placement. */
  physical?: PhysicalStatistics;
  /** Only after `eco`. */
  eco?: EcoReport;
  /** Only with `block`; `luts` and `depth` then count blocks. */
  block?: BlockReport;
  timeline: JobRecord[];
  warnings: string[];
  /** The files that the run wrote. */
  files: string[];
}

export interface Outcome {
  mapped: LutDesign;
  /** The logic that was mapped; absent if the input was mapped already. */
  source?: Aig;
  blocks?: { report: BlockReport; text: Iterable<string> };
  eco?: EcoReport;
  synthesis?: Synthesis & Pick<Dispatcher, "counts" | "records">;
  implementation?: Implementation;
}

export function reportOf(outcome: Outcome, monitor: Monitor, files: string[]): Report {
  const { mapped, synthesis, implementation, eco } = outcome;
  const { logic, registers, name } = implementation?.design ?? mapped;
  const counts = synthesis?.counts ?? { total: 0, cached: 0, retried: 0 };
  return {
    version: VERSION,
    format: FORMAT,
    design: name,
    luts: logic.lutCount(),
    depth: logic.depth(),
    registers: registers.length,
    periodPs: implementation?.periodPs ?? null,
    wirelength: implementation?.wirelength ?? null,
    clusters: implementation?.clusters ?? null,
    grid: implementation?.grid ?? null,
    stages: Object.fromEntries([...monitor.seconds].map(([stage, seconds]) => [stage, Number(seconds.toFixed(3))])),
    jobs: { ...counts, proved: synthesis?.proved ?? 0, dropped: synthesis?.dropped ?? 0 },
    synthesis: synthesis && {
      cover: synthesis.cover,
      mapped: { luts: mapped.logic.lutCount(), depth: mapped.logic.depth() },
      rounds: synthesis.rounds,
      engines: synthesis.engines,
    },
    physical: implementation?.statistics,
    eco,
    block: outcome.blocks?.report,
    timeline: synthesis?.records ?? [],
    warnings: monitor.warnings,
    files,
  };
}
