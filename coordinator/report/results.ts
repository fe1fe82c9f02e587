import { writeBlif } from "../../shared/formats/blif/writer.js";
import { writeYosysJson } from "../../shared/formats/json/writer.js";
import { writeVerilog } from "../../shared/formats/verilog/writer.js";
import type { LutDesign } from "../../shared/netlist/design.js";
import { CHECKPOINT_FILE, encodeCheckpoint } from "../checkpoint/checkpoint.js";
import type { Monitor } from "../monitor.js";
import type { OutputFolder } from "./output-folder.js";
import { surveyCells } from "./page/cells.js";
import { reportPage } from "./page/page.js";
import { type Outcome, type Report, reportOf } from "./report.js";

export const EXTRA_FORMATS = ["verilog", "json"] as const;
export type ExtraFormat = (typeof EXTRA_FORMATS)[number];

const WRITERS: Record<"blif" | ExtraFormat, { extension: string; write: (design: LutDesign) => Iterable<string> }> = {
  blif: { extension: "blif", write: writeBlif },
  verilog: { extension: "v", write: writeVerilog },
  json: { extension: "json", write: writeYosysJson },
};

/** The names of the files for one netlist. */
export function netlistFiles(stem: "mapped" | "final", emit: readonly ExtraFormat[] = []): string[] {
  return ["blif" as const, ...emit].map((format) => `${stem}.${WRITERS[format].extension}`);
}

export function writeResults(
  folder: OutputFolder,
  outcome: Outcome,
  monitor: Monitor,
  emit: readonly ExtraFormat[] = [],
): Report {
  const start = performance.now();
  const { mapped, source, synthesis, implementation } = outcome;
  const files = new Map<string, Iterable<string | Uint8Array>>();
  for (const { extension, write } of ["blif" as const, ...emit].map((format) => WRITERS[format])) {
    if (source) files.set(`mapped.${extension}`, write(mapped));
    if (implementation) files.set(`final.${extension}`, write(implementation.design));
  }
  if (outcome.blocks) files.set("blocks.json", outcome.blocks.text);
  if (implementation) files.set("final.fplace", implementation.placement);
  if (implementation) files.set(CHECKPOINT_FILE, encodeCheckpoint({ ...implementation.snapshot, mapped, source }));
  for (const [name, chunks] of implementation?.files ?? []) files.set(name, chunks);

  const cells =
    implementation &&
    surveyCells({ ...implementation, arch: implementation.snapshot.arch, partitions: synthesis?.partitions });
  const report = reportOf(outcome, monitor, [...files.keys(), "report.html", "report.json"]);
  // Made last, so that they can say how long the other files took.
  function* pageText(): Iterable<string> {
    report.stages.write = Math.round(performance.now() - start) / 1000;
    yield reportPage(report, mapped.logic, cells);
  }
  function* reportText(): Iterable<string> {
    yield `${JSON.stringify(report, null, 2)}\n`;
  }
  folder.write(files.set("report.html", pageText()).set("report.json", reportText()));
  return report;
}
