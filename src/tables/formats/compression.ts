// The compression of Parquet, ORC and Avro, and the `formatOptions` that choose it.
import * as zlib from 'node:zlib';
import { failure } from '../../errors/failure.js';
import { oneOf } from '../../parse/settings.js';
import { refuseOtherOptions } from './format-options.js';

export type Compress = (bytes: Uint8Array) => Uint8Array;

/** On columns, zlib's default of 6 takes far longer and saves little more. */
export const DEFLATE_LEVEL = 3;

function snappy(): Compress {
  const { snappyCompressor }: typeof import('hysnappy') = require('hysnappy');
  return snappyCompressor();
}

function zstd(): Compress {
  const { zstdCompressSync } = zlib as { zstdCompressSync?: Compress };
  if (zstdCompressSync) return zstdCompressSync;
  throw failure(
    'JSONLANE_NO_ZSTD',
    `Node ${process.versions.node} cannot write zstd. Use Node 22.15 or later, or another compression`,
  );
}

const COMPRESSORS = {
  none: (): Compress => (bytes) => bytes,
  deflate: (): Compress => (bytes) => zlib.deflateRawSync(bytes, { level: DEFLATE_LEVEL }),
  gzip: (): Compress => (bytes) => zlib.gzipSync(bytes, { level: DEFLATE_LEVEL }),
  snappy,
  zstd,
};

/** For each name that a format accepts, how it compresses and how the file says so. The first is the default. */
export type Codecs<Id> = Readonly<Record<string, readonly [method: keyof typeof COMPRESSORS, id: Id]>>;

export interface Codec<Id> {
  readonly id: Id;
  readonly compress: Compress;
}

/** Reads a format's options, of which `compression` is the only one. `codec`, Avro's word for it, means the same. */
export function chooseCodec<Id>(
  format: string,
  options: Readonly<Record<string, unknown>>,
  codecs: Codecs<Id>,
): Codec<Id> {
  refuseOtherOptions(format, options, ['compression', 'codec']);
  if (options.compression !== undefined && options.codec !== undefined) {
    throw new TypeError('`formatOptions.compression` and `formatOptions.codec` mean the same; give only one');
  }
  const option = options.codec === undefined ? 'compression' : 'codec';
  const names = Object.keys(codecs);
  const given = options[option] === undefined ? names[0] : options[option];
  const [method, id] = codecs[oneOf(`formatOptions.${option}`, given, names)];
  return { id, compress: COMPRESSORS[method]() };
}
