// <table name="data"><row><column>value</column>…</row>…</table>, which pandas and Spark read as it is.
import { cellText, hexEscape, PIECE_LENGTH } from './cell-text.js';
import type { Format, Writer } from './format.js';
import { refuseOtherOptions } from './format-options.js';
import { columnNames, type NameRules } from './legal-names.js';
import { XML_DECLARATION, xmlAttribute, xmlContent } from './xml-text.js';

// The commonest scripts among those that XML 1.0 allowed before its fifth edition, which expat and Xerces still follow.
const LETTERS =
  'A-Za-z_À-ÖØ-öø-ıĴ-ľŁ-ňŊ-žΆΈ-ΊΌΎ-ΡΣ-ώЁ-ЌЎ-яё-ќў-ҁҐ-ӄ\u05d0-\u05ea\u0621-\u063a\u0641-\u064a\u0905-\u0939\u0e01-\u0e2eẠ-ỹぁ-ゔァ-ヺ一-龥가-힣';
const NOT_IN_A_NAME = new RegExp(`^[^${LETTERS}]|[^${LETTERS}0-9.ー々-]|_(?=x[0-9A-Fa-f]{4})`, 'gu');

const NAMES: NameRules = { legal: (name) => name.replace(NOT_IN_A_NAME, hexEscape) || '_', isCaseBlind: false };

const write: Writer = async ([table], output, changes) => {
  const names = columnNames(table, NAMES, changes);
  const countEscape = (): void => changes.escaped(1);
  let text = `${XML_DECLARATION}<table name="${xmlAttribute(table.name)}">\n`;
  for await (const { rows, vectors } of table.batches()) {
    const cells = vectors.map(cellText);
    for (let row = 0; row < rows; row++) {
      text += '  <row>';
      for (let column = 0; column < names.length; column++) {
        if (!vectors[column].present[row]) continue;
        text += `<${names[column]}>${xmlContent(cells[column](row), countEscape)}</${names[column]}>`;
      }
      text += '</row>\n';
      if (text.length < PIECE_LENGTH) continue;
      await output.write(Buffer.from(text));
      text = '';
    }
  }
  await output.write(Buffer.from(`${text}</table>\n`));
};

export const xml: Format = {
  extension: 'xml',
  holdsAllTables: false,
  async prepare(formatOptions) {
    refuseOtherOptions('xml', formatOptions);
    return write;
  },
};
