/** Lays out rows in columns, a line each. The first `textColumns` are flush left, the others flush right. */
export function formatTable(rows: string[][], textColumns = 1): string[] {
  const width = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  const pad = (cell: string, column: number): string =>
    column < textColumns ? cell.padEnd(width(column)) : cell.padStart(width(column));
  return rows.map((row) => `  ${row.map(pad).join('   ')}`.trimEnd());
}
