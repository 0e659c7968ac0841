import type { Transform } from 'node:stream';
import {
  createParseStream,
  type Envelope,
  file,
  type JsonError,
  type JsonNode,
  parseAsync,
  parseMany,
  parseStream,
  type RecordStream,
  type StreamOptions,
  schema,
} from 'jsonlane';
import { z } from 'zod';
import { exactly } from './exactly.js';

const Names = schema(['string']);
const source = file('a.ndjson', { start: 0 });
declare const options: StreamOptions;
declare const body: ReadableStream<Uint8Array>;

exactly<RecordStream<unknown>>()(parseStream(source));
exactly<RecordStream<unknown>>()(parseStream(process.stdin, options));
exactly<RecordStream<number>>()(parseStream<number>(body, { where: '@ > 1' }));
exactly<RecordStream<string[]>>()(parseStream(source, { schema: Names }));
exactly<RecordStream<Envelope<boolean>>>()(parseStream(source, { schema: z.boolean(), envelope: true }));
exactly<RecordStream<Envelope<number>>>()(parseStream<number>(source, { envelope: true }));
exactly<RecordStream<JsonNode>>()(parseStream(source, { lazy: true }));
exactly<RecordStream<Envelope<JsonNode>>>()(parseStream(source, { lazy: true, envelope: true }));
exactly<AsyncIterable<number[]>>()(parseStream<number>(source).batches());
exactly<Promise<number[]>>()(parseStream<number>(source).toArray());

exactly<Iterable<unknown>>()(parseMany(''));
exactly<Iterable<string[]>>()(parseMany('', { schema: Names, onError: 'skip' }));
exactly<Transform>()(createParseStream({ onError: (error) => exactly<JsonError>()(error) }));

exactly<Promise<unknown>>()(parseAsync(source));
exactly<Promise<number>>()(parseAsync<number>(new Blob([])));
exactly<Promise<string[]>>()(parseAsync(source, { schema: Names }));
exactly<Promise<JsonNode>>()(parseAsync(source, { lazy: true }));

// @ts-expect-error: parseMany takes only text that is at hand
parseMany(source);
// @ts-expect-error: not a file()
parseStream({ path: 'a.ndjson' });
// @ts-expect-error: no such framing
parseStream(source, { framing: 'ndjson' });
// @ts-expect-error: parseAsync reads one whole document
parseAsync(source, { path: '$[*]' });
