import { type Infer, type JsonError, type ParseOptions, parse, type Schema, schema, tryParse } from 'jsonlane';
import * as v from 'valibot';
import { z } from 'zod';
import { exactly } from './exactly.js';

const Customer = schema({ name: 'string' });
const Order = schema({
  id: 'bigint',
  total: 'number',
  paid: 'boolean',
  'note?': 'string',
  'sure\\?': 'boolean',
  'really\\??': 'boolean',
  coupon: schema.nullable('string'),
  stock: schema.record(schema.nullable({ left: 'number' })),
  customer: Customer,
  items: [{ sku: 'string', sizes: [['number']] }],
  meta: 'unknown',
  payload: 'raw',
});
type Order = {
  id: bigint;
  total: number;
  paid: boolean;
  note?: string;
  'sure?': boolean;
  'really?'?: boolean;
  coupon: string | null;
  stock: Record<string, { left: number } | null>;
  customer: { name: string };
  items: { sku: string; sizes: number[][] }[];
  meta: unknown;
  payload: string;
};

declare const order: Infer<typeof Order>;
exactly<Order>()(order);
exactly<Order>()(parse('', { schema: Order }));
exactly<Order>()(parse(Buffer.alloc(0), { schema: Order, duplicateKeys: 'error' }));
exactly<number[]>()(parse('', { schema: schema(['number']) }));
exactly<Schema<string>>()(schema('raw'));

const result = tryParse('', { schema: Customer });
if (result.ok) exactly<{ name: string }>()(result.value);
else exactly<JsonError>()(result.error);

// A Standard Schema gives the type of its output, not of its input.
const Zod = z.object({ size: z.string().transform(Number) });
const Valibot = v.pipe(v.string(), v.transform(Number));
declare const sized: Infer<typeof Zod>;
exactly<{ size: number }>()(sized);
exactly<{ size: number }>()(parse('', { schema: Zod }));
exactly<number>()(parse('', { schema: Valibot }));

// Without a schema, the type is the caller's word.
declare const options: ParseOptions;
exactly<unknown>()(parse(''));
exactly<unknown>()(parse('', options));
exactly<unknown>()(parse('', (_key, value) => value));
exactly<unknown[]>()(['1'].map(parse));
exactly<number[]>()(parse<number[]>('', { bigInts: 'error' }));

// @ts-expect-error: not a type
schema({ id: 'int' });
// @ts-expect-error: an array holds one type
schema(['string', 'number']);
// @ts-expect-error: a Standard Schema cannot be part of one
schema({ size: Zod });
// @ts-expect-error: a description is not a schema
parse('', { schema: { id: 'number' } });
// @ts-expect-error: a schema is not the options
parse('', Order);
// @ts-expect-error: the result is not of whatever type it is assigned to
export const wrong: string = parse('', { schema: Customer });
