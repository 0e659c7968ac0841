import { type Envelope, file, type JsonNode, type RecordStream, schema } from 'jsonlane';
import { type AppendReport, openStore, type Store } from 'jsonlane/store';
import { exactly } from './exactly.js';

const Names = schema(['string']);
declare const store: Store;

exactly<Promise<Store>>()(openStore(new URL('file:///events'), { readOnly: true }));
exactly<Promise<AppendReport>>()(store.append(file('a.ndjson'), { onError: 'skip' }));
exactly<Promise<AppendReport>>()(store.append([{ id: 1n }]));
exactly<RecordStream<unknown>>()(store.lookup('slow'));
exactly<RecordStream<number>>()(store.lookup<number>('byId', { key: 1n }));
exactly<RecordStream<string[]>>()(store.lookup('byId', { key: null, schema: Names }));
exactly<RecordStream<Envelope<JsonNode>>>()(store.lookup('byId', { key: 'a', lazy: true, envelope: true }));
exactly<RecordStream<Envelope<string[]>>>()(store.scan({ schema: Names, envelope: true }));

// @ts-expect-error
store.scan({ key: 1 });
// @ts-expect-error
store.append([], { lazy: true });
