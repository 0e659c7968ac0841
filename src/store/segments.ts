// The log's files. Each is named by what comes before it: the count of bytes, and their CRC-32.
import { realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { hex, namesIn, padded } from './files.js';

export const LOG_FOLDER = 'log';

export interface Segment {
  readonly start: number;
  readonly crc: number;
}

export const FIRST_SEGMENT: Segment = { start: 0, crc: 0 };

export const segmentPath = (folder: string, { start, crc }: Segment): string =>
  join(folder, LOG_FOLDER, `${padded(start)}-${hex(crc)}.ndjson`);

/** In order. Those of an append that is under way or was cut short are among them. */
export function listSegments(folder: string): Segment[] {
  return namesIn(join(folder, LOG_FOLDER))
    .sort()
    .flatMap((name) => {
      const found = /^(\d{16})-([0-9a-f]{8})\.ndjson$/.exec(name);
      return found ? { start: Number(found[1]), crc: Number.parseInt(found[2], 16) } : [];
    });
}

/** Whether a file that exists is in this store's log, by whatever path. */
export function isInLog(folder: string, path: string): boolean {
  try {
    return dirname(realpathSync(path)) === realpathSync(join(folder, LOG_FOLDER));
  } catch {
    return false;
  }
}
