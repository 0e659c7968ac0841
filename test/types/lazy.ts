import { type JsonNode, parseLazy, schema } from 'jsonlane';
import { z } from 'zod';
import { exactly } from './exactly.js';

const doc = parseLazy('');
const Names = schema(['string']);

exactly<JsonNode[]>()(['1'].map(parseLazy));
exactly<JsonNode | undefined>()(doc.at('/a'));
exactly<JsonNode[]>()([...doc]);
exactly<[string, JsonNode][]>()([...doc.entries()]);
exactly<JsonNode[]>()(doc.queryNodes('$'));

exactly<unknown>()(doc.get('/a'));
exactly<number | undefined>()(doc.get<number>(0));
exactly<string[] | undefined>()(doc.get('/a', { schema: Names }));
exactly<unknown>()(doc.value({ bigInts: 'bigint' }));
exactly<string[]>()(doc.value({ schema: Names }));
exactly<boolean>()(doc.value({ schema: z.boolean() }));
exactly<unknown[]>()(doc.query('$'));
exactly<string[]>()(doc.query<string>('$'));

exactly<Float64Array<ArrayBuffer>>()(doc.toTypedArray(Float64Array));
exactly<BigInt64Array<ArrayBuffer>>()(doc.toTypedArray(BigInt64Array));

// With no type given, any read of the view compiles.
export const name: string = doc.view.users[0].name;

const typed = parseLazy<{ users: { name: string; age?: number }[] }>('');
exactly<{ readonly users: readonly { readonly name: string; readonly age?: number }[] }>()(typed.view);
export const untyped: JsonNode = typed;

// @ts-expect-error: parseLazy takes no schema
parseLazy('', { schema: Names });
// @ts-expect-error: the input has been read already
doc.value({ encoding: 'utf-16le' });
// @ts-expect-error: not a typed array
doc.toTypedArray(Array);
