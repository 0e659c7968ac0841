// Large files of varied records, in a temporary folder.
import { closeSync, mkdtempSync, openSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { variedDocuments } from './varied-documents.mjs';

/** This much is all different, and then it repeats: far more than any cache of ours or of V8's holds. */
const DISTINCT_BYTES = 20e6;
const ADDED_BYTES = 45;

/** Records of about `size` bytes. Each has a `seq`, a `grade` and a `ms`; one in a hundred has the grade 'error'. */
export function records(size) {
  return variedDocuments(size - ADDED_BYTES, Math.ceil(DISTINCT_BYTES / size)).map((bytes, seq) => {
    const grade = (seq * 37) % 100 === 0 ? 'error' : 'info';
    return `{"seq":${seq},"grade":"${grade}",${bytes.toString().slice(1, -1)},"ms":${((seq * 7919) % 10_000) / 8}}`;
  });
}

/** Calls `use` with a file of at least `least` bytes of the records, as NDJSON or as one array, and its size. */
export async function withRecordFile(texts, { least, asArray }, use) {
  const folder = mkdtempSync(join(tmpdir(), 'jsonlane-bench-'));
  try {
    const path = join(folder, 'records.json');
    const separator = asArray ? ',' : '\n';
    const block = Buffer.from(texts.join(separator));
    const handle = openSync(path, 'w');
    let size = writeSync(handle, asArray ? '[' : '') + writeSync(handle, block);
    while (size < least) size += writeSync(handle, separator) + writeSync(handle, block);
    size += writeSync(handle, asArray ? ']' : '\n');
    closeSync(handle);
    return await use(path, size);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
