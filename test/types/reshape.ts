import { clean, flatten, type ReshapeOptions, reshapeMany, reshapeStream, unflatten } from 'jsonlane/reshape';
import { exactly } from './exactly.js';

const options: ReshapeOptions = { replaceKeys: [[/a/g, 'b']], convertTypes: { decimal: ',' } };

exactly<string>()(flatten('{}', options));
exactly<Buffer>()(unflatten(new Uint8Array()));
exactly<Record<string, unknown>>()(flatten({ a: [1] }));
exactly<{ a: number }>()(clean<{ a: number }>({ a: '1' }, options));
exactly<Promise<string[]>>()(reshapeMany(['{}'], 'clean'));
exactly<Promise<unknown[]>>()(reshapeMany([{}, '{}'], 'clean'));
exactly<AsyncIterable<Buffer>>()(reshapeStream('{}', 'flatten', { path: '$[*]' }));

// @ts-expect-error: only streams have a path
flatten('{}', { path: '$' });
