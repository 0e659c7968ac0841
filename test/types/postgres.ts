import { file } from 'jsonlane';
import { type LoadConfig, loadTables, runLoad } from 'jsonlane/postgres';
import type { Client, Pool } from 'pg';

declare const client: Client;
declare const pool: Pool;

for (const database of [client, pool, 'postgres://db/shop', { host: 'db' }, { embedded: 'db' }])
  loadTables([{ id: 1 }], { database, ifExists: 'append', name: 'orders' });
runLoad(file('load.json'), { transforms: { cents: (price: number) => 100 * price } });

// @ts-expect-error: there is no such choice
loadTables([], { ifExists: 'drop' });
// @ts-expect-error: a column needs a type
export const config: LoadConfig = { dataSources: {}, tables: { t: { columns: [{ name: 'a' }] } } };
