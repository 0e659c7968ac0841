// The data of an append, which is read as that of tables is.
import { viewOf } from '../input/bytes.js';
import { WideIntegers } from '../native/shredder.js';
import { readOptions } from '../parse/settings.js';
import { STREAM_OPTIONS } from '../stream/settings.js';
import { TABLE_OPTIONS, TableSettings } from '../tables/settings.js';
import { isInLog } from './segments.js';

const APPEND_OPTIONS = new Map(
  [...TABLE_OPTIONS].filter(([name]) => STREAM_OPTIONS.has(name) || name === 'inputOptions'),
);

export function appendSettings(options: unknown): TableSettings {
  const settings = readOptions(options, APPEND_OPTIONS, new TableSettings());
  // The log's readers will not know of these two options, so the records are built under them and written anew.
  if (settings.firstKeyWins || settings.wideIntegers === WideIntegers.Text) settings.callsUser = true;
  return settings;
}

/** It would grow while it is read. */
export function refuseOwnLog(folder: string, path: string): void {
  if (isInLog(folder, path)) throw new TypeError(`${path} is a part of the log that it would be appended to`);
}

/** Whether reading it waits for nothing. */
export function isAtHand(data: unknown, settings: TableSettings): boolean {
  if (settings.standard) return false;
  if (typeof data === 'string' || Array.isArray(data) || viewOf(data) !== undefined) return true;
  return Object.getPrototypeOf(data) === Object.prototype && !(Symbol.asyncIterator in (data as object));
}
