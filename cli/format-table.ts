/** Lines of aligned columns. A column of numbers is set to the right. */
export function formatTable(header: string[], rows: string[][]): string {
  const widths = header.map((title, column) => Math.max(title.length, ...rows.map((row) => row[column].length)));
  const numeric = header.map((_, column) => rows.every((row) => /^([+-]?[\d./]+ ?[%×s]?|-)?$/.test(row[column])));
  const pad = (cell: string, column: number): string =>
    numeric[column] ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return [header, ...rows].map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}
