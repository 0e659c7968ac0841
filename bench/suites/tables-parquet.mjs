import { literal, raceTables } from '../tables-race.mjs';

const preparePeer = (_values, duckdb) => (from, to) =>
  duckdb.run(`COPY (FROM read_json(${literal(from)})) TO ${literal(to)} (FORMAT parquet)`);

export async function run() {
  const rows = await raceTables({ format: 'parquet', rounds: 3, separator: '.', preparePeer });
  return [{ job: 'writeTables to parquet', beside: 'DuckDB on one thread', target: { mean: 0.5, worst: 0.5 }, rows }];
}
