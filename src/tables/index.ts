export { toArrow, toTables, writeTables } from './convert.js';
export type { ArrowTable } from './formats/arrow-table.js';
export type { InputOptions } from './inputs/index.js';
export type { FormatOptions, Row, TableData, TableFormat, TableOptions, WriteOptions, WriteReport } from './options.js';
