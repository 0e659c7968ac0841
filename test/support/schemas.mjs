// A plain reading of typed parsing, over JSON.parse's value. A *model* is a description as `schema` takes it, but with
// `nullable` and `record` from here, which can be looked into.
import fc from 'fast-check';
import { schema } from 'jsonlane';
import { pointerStep, typeOf } from './lazy.mjs';

class Wrapped {
  constructor(how, inner) {
    this.how = how;
    this.inner = inner;
  }
}

export const nullable = (inner) => new Wrapped('nullable', inner);
export const record = (inner) => new Wrapped('record', inner);

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));

function describe(model) {
  if (typeof model === 'string') return model;
  if (model instanceof Wrapped) return schema[model.how](describe(model.inner));
  return Array.isArray(model) ? model.map(describe) : mapValues(model, describe);
}

export const schemaOf = (model) => schema(describe(model));

function fieldsOf(model) {
  return Object.entries(model).map(([key, inner]) => {
    const [, name, mark] = /^(.*?)((?<!\\)\?)?$/s.exec(key);
    return { name: name.replace(/\\\?$/, '?'), isOptional: Boolean(mark), inner };
  });
}

/** What `project` throws. */
export class Mismatch {
  constructor(pointer) {
    this.pointer = pointer;
  }
}

/** What parsing `JSON.stringify(value)` with the model gives. Throws the Mismatch that comes first in that text. */
export function project(model, value, pointer = '') {
  const need = (holds) => {
    if (!holds) throw new Mismatch(pointer);
  };
  const inside = (inner, key) => project(inner, value[key], pointer + pointerStep(key));
  if (model === 'unknown') return value;
  if (model === 'raw') return JSON.stringify(value);
  if (model === 'bigint') {
    need(/^-?\d+$/.test(JSON.stringify(value)));
    return BigInt(JSON.stringify(value));
  }
  if (typeof model === 'string') {
    need(typeOf(value) === model);
    return value;
  }
  if (Array.isArray(model)) {
    need(Array.isArray(value));
    return value.map((_, index) => inside(model[0], index));
  }
  if (model instanceof Wrapped && model.how === 'nullable') {
    return value === null ? null : project(model.inner, value, pointer);
  }
  need(typeOf(value) === 'object');
  if (model instanceof Wrapped) return mapValues(value, (_, key) => inside(model.inner, key));

  const fields = new Map(fieldsOf(model).map((field) => [field.name, field]));
  const listed = Object.keys(value).filter((key) => fields.has(key));
  const found = new Map(listed.map((key) => [key, inside(fields.get(key).inner, key)]));
  const missing = [...fields.values()].find(({ name, isOptional }) => !isOptional && !found.has(name));
  if (missing) throw new Mismatch(pointer + pointerStep(missing.name));
  return Object.fromEntries(
    [...fields.keys()].filter((name) => found.has(name)).map((name) => [name, found.get(name)]),
  );
}

const NAMES = [
  'a',
  'b',
  'ab',
  'ba',
  '',
  '0',
  '7',
  'é',
  '😀',
  '\ud800',
  'a/~',
  'q"\n',
  'ok?',
  '__proto__',
  'toString',
].concat(['constructor', `${'k'.repeat(31)}1`, `${'k'.repeat(70)}1`, `${'k'.repeat(70)}2`]);

/** A fast-check arbitrary. */
export const anyModel = fc.letrec((tie) => ({
  model: fc.oneof(
    { maxDepth: 3, depthSize: 'max' },
    fc.constantFrom('string', 'number', 'boolean', 'bigint', 'unknown', 'raw'),
    fc.tuple(tie('model')),
    tie('model').map(nullable),
    tie('model').map(record),
    { weight: 2, arbitrary: tie('shape') },
  ),
  shape: fc
    .uniqueArray(fc.tuple(fc.constantFrom(...NAMES), fc.constantFrom('', '?'), tie('model')), {
      maxLength: 5,
      selector: ([name]) => name,
    })
    .map((fields) =>
      Object.fromEntries(fields.map(([name, mark, inner]) => [name.replace(/\?$/, '\\?') + mark, inner])),
    ),
})).model;

const SAMPLES = {
  string: ['', 'a', 'é€😀', 'a longer string, with "quotes"\n', '\udc00'],
  number: [0, -7, 1.5, 2 ** 31, 2 ** 60, 1e21, 5e-324],
  boolean: [true, false],
  bigint: [0, -1, 2 ** 29, 2 ** 60],
};
const ANYTHING = [null, [], {}, [1, [{ a: 'x' }]], { a: { b: [null] }, 0: 1.5 }, ...Object.values(SAMPLES).flat()];

/** A value that fits the model, with fields out of order and others among them. `slips` says where it is not to. */
export function sample(model, random, slips = () => false) {
  const { between, pick } = random;
  const of = (inner) => sample(inner, random, slips);
  const some = (make) => Array.from({ length: between(0, 3) }, make);
  if (slips() || model === 'unknown' || model === 'raw') return pick(ANYTHING);
  if (typeof model === 'string') return pick(SAMPLES[model]);
  if (Array.isArray(model)) return some(() => of(model[0]));
  if (model instanceof Wrapped) {
    if (model.how === 'nullable') return between(0, 2) ? of(model.inner) : null;
    return Object.fromEntries(some(() => [pick(NAMES), of(model.inner)]));
  }
  const fields = fieldsOf(model);
  const members = some(() => [pick(NAMES), pick(ANYTHING)]).filter(([key]) => fields.every(({ name }) => name !== key));
  for (const { name, isOptional, inner } of fields) {
    if (isOptional ? between(0, 2) : !slips()) members.splice(between(0, members.length), 0, [name, of(inner)]);
  }
  return Object.fromEntries(members);
}
