import type { Report } from "../coordinator/report/report.js";

/** The few lines that end a `compile`, `place` or `eco`. */
export function summaryOf(report: Report, folder: string): string {
  const { jobs, grid, periodPs } = report;
  const seconds = Object.values(report.stages).reduce((sum, stage) => sum + stage, 0);
  const units = report.block ? `${report.block.name} blocks` : "LUTs";
  const lines = [`${report.design}: ${report.luts} ${units}, depth ${report.depth}, ${report.registers} registers`];
  if (grid && periodPs !== null) {
    const speed = periodPs > 0 ? ` (${(1e6 / periodPs).toFixed(1)} MHz)` : "";
    lines.push(
      `${report.clusters} clusters on ${grid.width}x${grid.height}, wirelength ${report.wirelength}, period ${periodPs} ps${speed}`,
    );
  }
  const hardBlocks = Object.entries(report.physical?.hardBlocks ?? {}).filter(([, count]) => count > 0);
  if (hardBlocks.length > 0)
    lines.push(`hard blocks: ${hardBlocks.map(([name, count]) => `${count} ${name}`).join(", ")}`);
  if (report.block) {
    const { lutSize, luts, depth, cascades } = report.block;
    lines.push(`${cascades} cascades in use; plain ${lutSize}-LUTs take ${luts}, depth ${depth}`);
  }
  if (report.eco) {
    const { differing, lutsChanged, lutsAdded, lutsRemoved, recompiledCones, moved, atoms, periodBeforePs } =
      report.eco;
    const patch = recompiledCones > 0 ? `${recompiledCones} cones recompiled` : "a local patch";
    const how = report.eco.recompiledAll ? "compiled afresh" : patch;
    lines.push(
      `${differing.length} functions differ; ${how}, proved: ${lutsChanged} LUTs changed, ${lutsAdded} added, ${lutsRemoved} removed`,
      `${moved} of ${atoms} atoms moved or are new (${((100 * moved) / (atoms || 1)).toFixed(1)}%); period ${periodBeforePs} ps before, ${periodPs} ps after`,
    );
  }
  if (jobs.total > 0)
    lines.push(`${jobs.total} jobs: ${jobs.proved} proved, ${jobs.cached} cached, ${jobs.retried} retried`);
  lines.push(`${seconds.toFixed(1)} s; in ${folder}: ${report.files.join(", ")}`);
  return lines.join("\n");
}
