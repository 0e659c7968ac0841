// The errors of a load. Like JsonError, a message holds names but no values; those are in `detail`, which is hidden.
import { failure } from '../errors/failure.js';
import { hide } from '../errors/json-error.js';
import { printable, shortened } from '../errors/printable.js';
import type { ServerError } from './connection/session.js';

/** Where a row came from. */
export interface Origin {
  /** Unless there is only one, and it has no name. */
  readonly source: string | undefined;
  readonly record: number;
  readonly line: number;
}

export interface Culprit extends Origin {
  readonly table: string;
  /** Several, for a constraint that spans them. */
  readonly columns: readonly string[];
}

export const named = (name: string): string => `"${shortened(name, 80)}"`;

/** `reason` has to be printable. */
export function rowError(
  code: `JSONLANE_${string}`,
  reason: string,
  { source, record, line, table, columns }: Culprit,
  { detail, cause }: { detail?: string | undefined; cause?: unknown } = {},
): Error {
  const from = `record ${record} (line ${line})${source === undefined ? '' : ` of ${shortened(source)}`}`;
  const part = columns.length === 0 ? '' : `, column${columns.length > 1 ? 's' : ''} ${columns.map(named).join(', ')}`;
  const error = failure(code, `Cannot load ${from} into table ${named(table)}${part}: ${reason}`, cause);
  if (detail !== undefined && detail !== reason) hide(error, 'detail', shortened(detail, 400));
  return Object.assign(error, { source, record, line, table, column: columns.at(0) });
}

/** The server quotes the value that a type refuses. */
export function reasonOf({ code, message }: ServerError): string {
  return shortened(code.startsWith('22') ? message.replace(/:? ?["«»].*["«»]/s, '') : message, 400);
}

export const detailOf = ({ code, message, detail }: ServerError): string | undefined =>
  code.startsWith('22') ? [message, detail ?? []].flat().join(': ') : detail;

/** For what no record is to blame for. */
export function databaseError(cause: ServerError): Error {
  // This detail names what depends on a table, and holds no values.
  const dependents = cause.code === '2BP01' || cause.code === '0A000' ? cause.detail : undefined;
  const reason = reasonOf(cause) + (dependents ? `: ${printable(dependents.replaceAll('\n', '; '))}` : '');
  const error = failure('JSONLANE_DATABASE', `The database refused the load: ${reason}`);
  if (!dependents) hide(error, 'detail', detailOf(cause));
  return Object.assign(error, { sqlState: cause.code });
}

/** `key` is the way to what is at fault, such as `tables.parts.columns[1].type`. */
export function configError(key: string, reason: string): Error {
  const subject = key === '' ? 'The config' : `The config's \`${shortened(key)}\``;
  return Object.assign(failure('JSONLANE_BAD_CONFIG', `${subject} ${printable(reason)}`), { key });
}

/** The way to a member or an item of what `parent` leads to. */
export function keyOf(parent: string, step: string | number): string {
  if (typeof step === 'string' && /^[\p{L}_$][\p{L}\d_$-]*$/u.test(step))
    return parent === '' ? step : `${parent}.${step}`;
  return `${parent}[${JSON.stringify(step)}]`;
}

/** Why no column of text can hold this, if that is so. */
export function unstorable(text: string): string | undefined {
  if (text.includes('\0')) return 'has the character \\u0000, which PostgreSQL cannot store';
  return /\p{Cs}/u.test(text) ? 'has a lone surrogate (\\ud800 to \\udfff), which UTF-8 cannot hold' : undefined;
}
