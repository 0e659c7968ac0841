// One workbook, with a sheet for each table, and more for a table that has too many rows for one.
import type { Format, Writer } from '../format.js';
import { refuseOtherOptions } from '../format-options.js';
import { type NameRules, partNames } from '../legal-names.js';
import { SHEET_END, sheetRows, sheetStart } from './sheet.js';
import { type Survey, survey } from './survey.js';
import { sheetPath, workbookParts } from './workbook.js';
import { ZipWriter } from './zip.js';

const SHEET_NAMES: NameRules = {
  legal: (name) => name.replace(/[[\]:*?/\\\p{Cc}\p{Cs}\ufffe\uffff]|^'|'$/gu, '_').replace(/^(history|)$/i, '$1_'),
  isCaseBlind: true,
  limit: { most: 31, sizeOf: (text) => text.length },
};

async function* sheetText(start: string, rows: AsyncIterator<string | null, void>): AsyncGenerator<string> {
  yield start;
  for (let step = await rows.next(); typeof step.value === 'string'; step = await rows.next()) yield step.value;
  yield SHEET_END;
}

const write: Writer = async (tables, output, changes) => {
  const surveys: Survey[] = [];
  for (const table of tables) surveys.push(await survey(table));
  const counts = surveys.map(({ sheetBytes }) => sheetBytes.length);
  const names = partNames(tables, counts, SHEET_NAMES, changes).flat();
  const zip = new ZipWriter(output);
  for (const [path, xml] of workbookParts(names)) await zip.add(path, [xml]);
  let written = 0;
  for (const [index, table] of tables.entries()) {
    const { widths, sheetBytes } = surveys[index];
    const rows = sheetRows(table, changes);
    try {
      for (const [sheet, bytes] of sheetBytes.entries()) {
        const start = sheetStart(table, sheet, widths);
        await zip.add(`xl/${sheetPath(written++)}`, sheetText(start, rows), Buffer.byteLength(start) + bytes);
      }
    } finally {
      await rows.return();
    }
  }
  await zip.end();
};

export const xlsx: Format = {
  extension: 'xlsx',
  holdsAllTables: true,
  async prepare(formatOptions) {
    refuseOtherOptions('xlsx', formatOptions);
    return write;
  },
};
