// Checks a config against its JSON Schema. No message quotes a value, since one may be a password.
import { type OutputUnit, type Schema, Validator } from '@cfworker/json-schema';
import { kindOf } from '../../input/bytes.js';
import { configError, keyOf, unstorable } from '../errors.js';
import type { LoadConfig } from './types.js';

const SCHEMA: Schema = require('../../../load-config.schema.json');

/** These only announce the faults that follow them. */
const HEADINGS = ['properties', 'additionalProperties', 'items'];
const DEEPEST = 16;
const NOUNS: Record<string, string> = {
  object: 'an object',
  array: 'a list',
  string: 'a string',
  integer: 'a whole number',
  boolean: 'true or false',
};

const stepsOf = (pointer: string): string[] =>
  pointer
    .split('/')
    .slice(1)
    .map((step) => decodeURI(step).replaceAll('~1', '/').replaceAll('~0', '~'));

/** A copy that is nothing but JSON, with no prototypes. A member that is undefined is left out. */
function plain(value: unknown, key: string, depth: number): unknown {
  if (depth > DEEPEST) throw configError(key, 'is nested too deeply');
  if (value === null || ['string', 'number', 'boolean'].includes(typeof value)) return value;
  if (typeof value !== 'object') throw configError(key, `must be a JSON value, but it is ${kindOf(value)}`);
  if (key === 'database.ssl' && !Array.isArray(value)) return {};
  if (Array.isArray(value)) return Array.from(value, (item, at) => plain(item, keyOf(key, at), depth + 1));
  const copy = Object.create(null);
  for (const [name, member] of Object.entries(value)) {
    const reason = unstorable(name);
    if (reason) throw configError(keyOf(key, name), reason);
    if (member !== undefined) copy[name] = plain(member, keyOf(key, name), depth + 1);
  }
  return copy;
}

function errorOf({ keyword, instanceLocation }: OutputUnit, config: unknown): Error {
  let [key, value, schema, parent] = ['', config, SCHEMA, SCHEMA];
  for (const step of stepsOf(instanceLocation)) {
    key = keyOf(key, Array.isArray(value) ? Number(step) : step);
    parent = schema;
    const { items, properties = {}, additionalProperties } = schema;
    const member = Object.hasOwn(properties, step) ? properties[step] : additionalProperties;
    schema = (Array.isArray(value) ? items : member) as Schema;
    value = (value as Record<string, unknown>)[step];
  }
  if (!schema)
    return configError(key, `is unknown. The keys here are: ${Object.keys(parent.properties ?? {}).join(', ')}`);
  switch (keyword) {
    case 'required': {
      const given = Object.keys(value as object);
      const known = Object.keys(schema.properties ?? {});
      const missing = schema.required?.find((name) => !given.includes(name)) ?? '';
      const stray = given.find((name) => !known.includes(name));
      return configError(
        keyOf(key, missing),
        `is missing${stray === undefined ? '' : `, and \`${stray}\` is unknown`}`,
      );
    }
    case 'type': {
      const wanted = [schema.type ?? []].flat().map((type) => NOUNS[type]);
      return configError(key, `must be ${wanted.join(' or ')}, but it is ${kindOf(value)}`);
    }
    case 'enum':
      return configError(key, `must be one of: ${schema.enum?.join(', ')}`);
    case 'pattern':
      return configError(key, 'must be string, number, boolean, any, or a list of names');
    case 'minimum':
      return configError(key, `must be at least ${schema.minimum}`);
    default:
      return configError(key, keyword === 'uniqueItems' ? 'has the same item twice' : 'must not be empty');
  }
}

export function checkConfig(given: unknown): LoadConfig {
  const config = plain(given, '', 0) as LoadConfig;
  const { errors } = new Validator(SCHEMA, '7').validate(config);
  const fault = errors.find(({ keyword }) => !HEADINGS.includes(keyword));
  if (fault) throw errorOf(fault, config);
  return { ...config, database: (given as LoadConfig).database };
}
