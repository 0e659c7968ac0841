// Checks the `database` option. No message here quotes a value, since any of them may hold a password.
import { fileURLToPath } from 'node:url';
import type { PGlite } from '@electric-sql/pglite';
import type { Client, ClientConfig, Pool } from 'pg';
import { shortened } from '../../errors/printable.js';
import { kindOf } from '../../input/bytes.js';
import { expand } from '../variables.js';
import { holdsDatabase, lentEmbedded, ownFolder } from './embedded.js';
import { lentClient, lentPool, ownServer } from './server.js';
import type { Session } from './session.js';

export interface Target {
  open(): Promise<Session>;
  /**
   * Whether to open it before the input is read, so that a wrong call fails soon. The user's own client may be what
   * feeds the input, and a new folder is better not made for input that turns out bad.
   */
  readonly opensEarly: boolean;
}

/** Makes the error for a key under `database`, or with '' for the whole. */
export type Refuse = (key: string, reason: string) => Error;

const FIELDS = ['host', 'port', 'dbname', 'database', 'user', 'password', 'ssl', 'options'];
const NAMING_VARIABLES = ['PGHOST', 'PGPORT', 'PGDATABASE', 'PGUSER', 'PGHOSTADDR', 'PGSERVICE'];
const KEYWORD = /\s*(\w+)\s*=\s*(?:'((?:[^'\\]|\\.)*)'|((?:[^\s'\\]|\\.)+))\s*/gy;

export const refuseOption: Refuse = (key, reason) => new TypeError(`The \`database${key}\` option ${reason}`);

export const environmentNamesDatabase = (): boolean => NAMING_VARIABLES.some((name) => process.env[name]);

/** libpq's other form, `host=db user=me`, as a URL. */
function urlOfKeywords(text: string, refuse: Refuse): string {
  const pairs = [...text.matchAll(KEYWORD)];
  if (pairs.length === 0 || pairs.map(([whole]) => whole).join('') !== text) {
    const hint = text.includes('=')
      ? "A value with spaces goes in single quotes, with \\ before a ' in it"
      : 'A folder for an embedded database is `{ embedded: folder }`';
    throw refuse('', `is no connection string such as postgres://user@host/name. ${hint}`);
  }
  const fields = new URLSearchParams(
    pairs.map(([, key, quoted, bare]): [string, string] => [key, (quoted ?? bare).replace(/\\(.)/g, '$1')]),
  );
  if (fields.has('hostaddr')) fields.set('host', fields.get('hostaddr') as string);
  return `postgres:///${encodeURI(fields.get('dbname') ?? '')}?${fields}`;
}

function fromString(text: string, refuse: Refuse): ClientConfig {
  const url = /^postgres(ql)?:\/\//i.test(text) ? text : urlOfKeywords(text, refuse);
  // A bare / ? or # in a password would make its start the host, and show it in the message.
  const rest = url.replace(/^\w+:\/\/[^/?#]*/, '').replace(/[?&](user|password|options|ssl\w+)=[^&]*/g, '');
  if (rest.includes('@') || !URL.canParse(url.replace('@/', '@host/')))
    throw refuse('', 'is not a valid URL. In a password, write / ? # and @ as %2F %3F %23 and %40');
  if (/[?&]service=/.test(url)) throw refuse('', 'names a service, but pg does not read pg_service.conf');
  return { connectionString: url };
}

function fromFields(fields: Record<string, unknown>, refuse: Refuse): ClientConfig {
  const config: Record<string, unknown> = {};
  for (const [name, given] of Object.entries(fields)) {
    const key = `.${shortened(name, 40)}`;
    if (!FIELDS.includes(name)) throw refuse(key, `is unknown. The fields are: ${FIELDS.join(', ')}; or else embedded`);
    if (given === undefined) continue;
    const value = typeof given === 'string' ? expand(given, (reason) => refuse(key, reason)) : given;
    if (name === 'port') {
      if (!/^\d+$/.test(String(value)) || Number(value) < 1 || Number(value) > 65_535)
        throw refuse(key, 'must be a whole number from 1 to 65535');
    } else if (name === 'ssl') {
      if (typeof value !== 'boolean' && kindOf(value) !== 'an object')
        throw refuse(key, 'must be true, false or the options of tls.connect');
    } else if (typeof value !== 'string' || value.includes('\0')) throw refuse(key, 'must be a string without NUL');
    if (name === 'host' && /@|:\/\//.test(value as string))
      throw refuse(key, 'must be a name or an address. A connection string takes the place of all the fields');
    config[name === 'dbname' ? 'database' : name] = value;
  }
  if (fields.dbname !== undefined && fields.database !== undefined)
    throw refuse('.database', 'is another name for dbname; give one of them');
  const unread = ['PGSERVICE', 'PGHOSTADDR'].find((name) => process.env[name]);
  if (unread && !config.host && !process.env.PGHOST) throw refuse('', `needs a host, as pg does not read ${unread}`);
  return config;
}

function folderOf({ embedded, ...others }: Record<string, unknown>, refuse: Refuse): string {
  const [other] = Object.keys(others);
  if (other !== undefined) throw refuse(`.${shortened(other, 40)}`, 'does not combine with embedded');
  if (embedded instanceof URL) return fileURLToPath(embedded);
  if (typeof embedded !== 'string' || embedded === '') throw refuse('.embedded', 'must be the path of a folder');
  return embedded;
}

/** Loads the packages that it needs. Nothing is opened yet. */
export function targetOf(database: unknown, refuse: Refuse): Target {
  const early = (open: Target['open']): Target => ({ open, opensEarly: true });
  if (database === undefined) {
    if (environmentNamesDatabase()) return early(ownServer(fromFields({}, refuse)));
    throw refuse('', 'is missing: give a connection string or { embedded: folder }, or set PGHOST or PGDATABASE');
  }
  if (typeof database === 'string' || database instanceof URL) {
    const text = expand(String(database), (reason) => refuse('', reason));
    return early(ownServer(fromString(text, refuse)));
  }
  if (typeof database !== 'object' || database === null || Array.isArray(database) || database instanceof Promise) {
    const wanted = 'a connection string, connection fields, a client, a pool or { embedded: folder }';
    throw refuse('', `must be ${wanted}, but it is ${kindOf(database)}`);
  }
  if ('query' in database) {
    if ('execProtocol' in database) return { open: lentEmbedded(database as PGlite), opensEarly: false };
    if ('totalCount' in database) return { open: lentPool(database as Pool), opensEarly: false };
    if ('connection' in database) return { open: lentClient(database as Client), opensEarly: false };
    throw refuse('', 'is a client of another kind than pg (not pg-native) or PGlite');
  }
  const fields = database as Record<string, unknown>;
  if (!('embedded' in fields)) return early(ownServer(fromFields(fields, refuse)));
  const folder = folderOf(fields, refuse);
  return { open: ownFolder(folder), opensEarly: holdsDatabase(folder) };
}
