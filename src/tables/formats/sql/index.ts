// A script for PostgreSQL that creates and fills the tables in one transaction.
import type { Table, Vector } from '../../columns.js';
import { cellText, hexEscape, PIECE_LENGTH } from '../cell-text.js';
import type { Changes, Format, Output, Writer } from '../format.js';
import { refuseOtherOptions } from '../format-options.js';
import { layOut, type SqlTable } from './layout.js';

// No text in PostgreSQL holds NUL. The underscore of what would read as its escape is escaped too.
const NEEDS_HEX = /\0|_(?=x00(?:00|5F)[_\0])/g;
// On Windows, psql reads a script as text: it would drop a CR, and stop at a Ctrl-Z.
const BACKSLASHED: Readonly<Record<string, string>> = { '\\': '\\\\', '\r': '\\r', '\x1a': '\\032' };
// biome-ignore lint/suspicious/noControlCharactersInRegex: Ctrl-Z is meant
const NEEDS_BACKSLASH = /[\\\r\x1a]/g;

export const quoted = (name: string): string => `"${name.replaceAll('"', '""')}"`;

/** An E string means the same whatever `standard_conforming_strings` says. */
export function literal(text: string): string {
  const escaped = text.replace(NEEDS_BACKSLASH, (character) => BACKSLASHED[character]);
  return `${escaped.length === text.length ? '' : 'E'}'${escaped.replaceAll("'", "''")}'`;
}

function literalWriter(vector: Vector, changes: Changes): (row: number) => string {
  const textOf = cellText(vector);
  if (vector.type === 'boolean' || vector.type === 'int64') return textOf;
  // Without quotes, -0 is the integer 0.
  if (vector.type === 'double') return (row) => (Object.is(vector.values[row], -0) ? "'-0'" : textOf(row));
  if (vector.type !== 'text') return (row) => literal(textOf(row));
  return (row) => {
    const text = textOf(row);
    const allowed = text.replace(NEEDS_HEX, hexEscape);
    if (allowed.length !== text.length) changes.escaped(1);
    return literal(allowed);
  };
}

function creation(table: Table, { name, columns }: SqlTable): string {
  const lines = columns.map(
    ({ name, type, index }) => `  ${quoted(name)} ${type}${table.columns[index].isNullable ? '' : ' NOT NULL'}`,
  );
  return `\nCREATE TABLE ${quoted(name)} (\n${lines.join(',\n')}\n);\n`;
}

async function insert(table: Table, parts: readonly SqlTable[], output: Output, changes: Changes): Promise<void> {
  for await (const { rows, vectors } of table.batches()) {
    const literals = vectors.map((vector) => literalWriter(vector, changes));
    for (const { name, columns } of parts) {
      let text = '';
      for (let row = 0; row < rows; row++) {
        let before = text === '' ? `\nINSERT INTO ${quoted(name)} VALUES\n(` : '),\n(';
        for (const { index } of columns) {
          text += before + (vectors[index].present[row] ? literals[index](row) : 'NULL');
          before = ', ';
        }
        if (text.length < PIECE_LENGTH && row < rows - 1) continue;
        await output.write(Buffer.from(`${text});\n`));
        text = '';
      }
    }
  }
}

/** Keys come last: the rows load faster, and the server names each index so that it is no table's name. */
function keys(tables: readonly Table[], layout: readonly SqlTable[][]): string {
  const firstParts = new Map(tables.map((table, index) => [table, layout[index][0]]));
  const column = ({ columns }: SqlTable, wanted: number): string =>
    quoted(columns.find(({ index }) => index === wanted)?.name ?? '');
  const statements = tables.flatMap(({ idColumn, parent }, index) =>
    layout[index].map((part, number) => {
      const target = number > 0 ? layout[index][0] : parent && firstParts.get(parent.table);
      const own = column(part, number === 0 && parent ? parent.column : idColumn);
      const foreign = target ? `, ADD FOREIGN KEY (${own}) REFERENCES ${quoted(target.name)}` : '';
      return `ALTER TABLE ${quoted(part.name)} ADD PRIMARY KEY (${column(part, idColumn)})${foreign};\n`;
    }),
  );
  return statements.join('');
}

const write: Writer = async (tables, output, changes) => {
  const layout = await layOut(tables, changes);
  await output.write(Buffer.from("SET client_encoding = 'UTF8';\nBEGIN;\n"));
  for (const [index, table] of tables.entries()) {
    await output.write(Buffer.from(layout[index].map((part) => creation(table, part)).join('')));
    await insert(table, layout[index], output, changes);
  }
  await output.write(Buffer.from(`\n${keys(tables, layout)}\nCOMMIT;\n`));
};

export const sql: Format = {
  extension: 'sql',
  holdsAllTables: true,
  async prepare(formatOptions) {
    refuseOtherOptions('sql', formatOptions);
    return write;
  },
};
