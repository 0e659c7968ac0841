export type { LoadConfig } from './config/types.js';
export { loadTables, runLoad } from './load.js';
export type { Database, LoadReport, LoadTablesOptions, RunLoadOptions } from './options.js';
